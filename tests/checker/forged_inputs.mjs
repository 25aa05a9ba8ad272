// Forged inputs, tables and calendars.

import { cells, varint } from "./forge.mjs";
import { all, append, assign, insert, PASSES, set } from "./forgeries.mjs";
import { DAY, honestPlan, HOUR, meterRow } from "./plans.mjs";

const otherRow = (bytes, changes) => set("other", { isHidden: false, cells: bytes, ...changes });
const [SITE, MWH] = honestPlan().get("table").columns;
const table = (changes) =>
  append("rules", { kind: "table", name: "more", grain: 1, columns: [SITE, MWH], ...changes });
const calendar = (changes) => set("calendar", changes);

export const INPUTS = [
  ["another party's row, shown", PASSES, otherRow(cells("Other", [7]))],
  ["a changed input", "not on the invoice", set("mill", { cells: cells("Mill", [11]) })],
  [
    "an input swapped for an equal one",
    "not on the invoice",
    all(set("mill", { isHidden: true }), otherRow(cells("Mill", [10]))),
  ],
  ["an input that is left out", "give no line", set("mill", { isHidden: true })],
  [
    "a correction that is left out",
    PASSES,
    all(
      insert("inputs", "meterer", meterRow("x", "Mill", 1, { isHidden: true })),
      assign({ asOf: "after inputs" }),
    ),
  ],
  [
    "a correction that is shown",
    "not on the invoice",
    all(
      insert("inputs", "meterer", meterRow("x", "Mill", 1), { kind: "source", number: 1, name: "x" }),
      assign({ asOf: "after inputs" }),
    ),
  ],
  [
    "a correction after asOf",
    PASSES,
    insert("inputs", "meterer", meterRow("x", "Mill", 1), { kind: "source", number: 1, name: "x" }),
  ],
  ["a retracted input", "give no line", otherRow(cells("Mill", null), { source: 0, row: 0 })],
  ["a retraction with a file", PASSES, otherRow(cells("Other", null))],
  ["an input that follows no definition", "definition of its table", set("mill", { definition: "rule" })],
  ["a definition that is left out", "definition of its table", set("table", { isHidden: true })],
  [
    "a number with a trailing zero",
    "do not fit",
    set("mill", { cells: cells("Mill", [varint(16 * 200 + 1)]) }),
  ],
  ["a padded varint", "do not fit", set("mill", { cells: cells("Mill", [[0xc0, 0x82, 0]]) })],
  ["an empty cell that is not optional", "do not fit", set("mill", { cells: cells("Mill", [[15]]) })],
  ["bytes after the cells", "do not fit", set("mill", { cells: cells("Mill", [10, 10]) })],
  [
    "a number of 16 digits in another row",
    "not fit its table",
    otherRow(cells("Other", [varint(32n * 10n ** 15n)])),
  ],
  ["a bad number in another hour", "not fit its table", otherRow(cells("Other", [[15]]), { time: HOUR + 1 })],
  ["a key with too many parts", "do not fit", otherRow(cells("a\0b", [1]))],
  ["a key with a control character", "not fit its table", otherRow(cells("a\nb", [1]))],
  ["a long key", PASSES, otherRow(cells("a".repeat(2000), [1]))],
  ["an hour outside the calendar in another row", PASSES, otherRow(cells("Other", [1]), { time: -5 })],
  [
    "a monthly row in mid-month",
    PASSES,
    all(
      table({ id: "more", grain: 3 }),
      set("inputs", { signer: "root" }),
      append("inputs", meterRow("x", "A", 1, { stream: "more", definition: "more", time: DAY })),
    ),
  ],
  [
    "a table that gains an optional column",
    PASSES,
    table({ name: "meters", columns: [SITE, MWH, { name: "x", optional: true }] }),
  ],
  ["a table that is defined twice alike", PASSES, table({ name: "meters" })],
  [
    "a table that changes a unit",
    "changes its meaning",
    table({ name: "meters", columns: [SITE, { name: "mwh" }] }),
  ],
  [
    "a table that gains a needed column",
    "changes its meaning",
    table({ name: "meters", columns: [SITE, MWH, { name: "x" }] }),
  ],
  ["a table with no columns", "table has no columns", table({ columns: [] })],
  ["a table with its key last", "keys must be texts", table({ columns: [MWH, SITE] })],
  ["a table with a column twice", PASSES, table({ columns: [SITE, MWH, MWH] })],
  ["a table with a column hour", PASSES, table({ columns: [SITE, { name: "hour" }] })],
  ["a table with a number as its key", "keys must be texts", table({ columns: [{ ...MWH, key: true }] })],
  ["a table with an optional key", PASSES, table({ columns: [{ ...SITE, optional: true }] })],
  ["a table with a text in MW", PASSES, table({ columns: [{ ...SITE, unit: [0, 1] }] })],
  ["a table with a high power", PASSES, table({ columns: [{ ...MWH, unit: [0, 100] }] })],
  ["a table with choices of a number", PASSES, table({ columns: [{ ...MWH, choices: ["a"] }] })],
  [
    "a table with a misplaced last day",
    "not suit its table",
    table({ format: 2, columns: [{ name: "x", kind: 3, role: 1 }] }),
  ],
  [
    "a table whose last day is a number",
    "not suit its table",
    table({ format: 2, grain: 5, columns: [{ name: "x", role: 1 }] }),
  ],
  ["a table in format 1 with a role", PASSES, table({ columns: [{ name: "x", kind: 3, role: 1 }] })],
  ["a table with an odd name", PASSES, table({ name: "a b" })],
  ["a table with an odd column", PASSES, table({ columns: [{ name: "a b" }] })],
  ["a table of an unknown grain", "grain, kind or role", table({ grain: 9 })],
  ["a table of an unknown kind", "grain, kind or role", table({ columns: [{ name: "x", kind: 9 }] })],
  [
    "a table of an unknown role",
    "grain, kind or role",
    table({ format: 2, columns: [{ name: "x", role: 9 }] }),
  ],
  ["no calendar", "no calendar", set("calendar", { isHidden: true })],
  [
    "a later calendar that is shown",
    "not on the invoice",
    append("rules", { ...honestPlan().get("calendar"), id: "x" }),
  ],
  ["a calendar with no changes", "calendar", calendar({ changes: [] })],
  [
    "a calendar out of order",
    "calendar",
    calendar({
      changes: [
        [3600, -18000],
        [0, -18000],
      ],
    }),
  ],
  ["a calendar in half hours", "whole hours in order", calendar({ changes: [[0, -16200]] })],
  [
    "a calendar that changes in mid-hour",
    "whole hours in order",
    calendar({
      changes: [
        [0, -14400],
        [1800, -18000],
      ],
    }),
  ],
  ["a calendar that starts in mid-hour", "whole hours in order", calendar({ changes: [[1, -18000]] })],
  ["a calendar that is 15 hours off", "whole hours in order", calendar({ changes: [[0, -54000]] })],
  [
    "a calendar that changes twice in 95 hours",
    "whole hours in order",
    calendar({
      changes: [
        [0, -14400],
        [95 * 3600, -18000],
      ],
    }),
  ],
  [
    "a calendar that changes twice in 96",
    PASSES,
    calendar({
      changes: [
        [0, -14400],
        [96 * 3600, -18000],
      ],
    }),
  ],
  [
    "a calendar that ends within the line's day",
    "is outside the calendar",
    calendar({ end: (HOUR + 13) * 3600 }),
  ],
  ["a calendar that ends with the line's day", PASSES, calendar({ end: (HOUR + 14) * 3600 })],
  [
    "a calendar that starts with the line's day",
    "is outside the calendar",
    calendar({ changes: [[(HOUR - 10) * 3600, -18000]] }),
  ],
  [
    "a calendar that ends before the line",
    "is outside the calendar",
    calendar({ changes: [[0, -18000]], end: 3600 }),
  ],
  [
    "a calendar that starts after the line",
    "is outside the calendar",
    calendar({ changes: [[1.44e9, -18000]] }),
  ],
  ["a calendar that ends before it starts", "whole hours in order", calendar({ end: -3600 })],
];
