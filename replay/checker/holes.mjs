// Language 2's check for holes: "What a line uses" in docs/formats.md.

import { HOUR_SECONDS, periodKey } from "./calendar.mjs";
import { memo } from "./memo.mjs";
import { useItems } from "./scope.mjs";
import { keyText } from "./tables.mjs";
import { Missing, throughout } from "./timelines.mjs";
/** @import { Books } from "./books.mjs" */
/** @import { Period } from "./calendar.mjs" */
/** @import { Cell } from "./cells.mjs" */
/** @import { Item } from "./items.mjs" */
/** @import { Scope } from "./scope.mjs" */
/** @import { Input, Table } from "./tables.mjs" */
/** @import { Timeline } from "./timelines.mjs" */

export const HOLE = new Missing("a table lacks a row that it has elsewhere in the period");

/**
 * What `billed` asks of the payer and payee. `mismatch` gives the items that show that the subject of a table's key
 * has others in a period, and null if it does not have others.
 * @typedef {{ label: string, mismatch: (table: Table, key: string[], period: Period) => Item[] | null }} Parties
 */

/**
 * @param {Table} table
 * @param {Cell[]} cells A row's, or only its key's.
 * @param {Map<string, string>} asked Texts by the names of their columns.
 */
export function hasTexts(table, cells, asked) {
  for (const [name, text] of asked) if (cells[table.columnIndex(name)] !== text) return false;
  return true;
}

/** @param {Input} input */
const coversHour = ({ rows }) =>
  rows.reduce((seconds, { start, end }) => seconds + end - start, 0) === HOUR_SECONDS;

/**
 * For each key, the table's earliest input in the period that has no gap.
 * @param {Books} books
 * @param {Table} table
 * @param {Period} period
 */
const wholeInputs = (books, table, period) =>
  books.remember(table.keys, periodKey(period), () => {
    /** @type {Map<string, Input>} */
    const found = new Map();
    for (const input of books.inputsDuring(table, period).filter(coversHour))
      memo(found, keyText(input.key), () => input);
    return found;
  });

/**
 * The table keys that have a row of the kind asked for, anywhere in the period P.
 * @param {Table[]} tables
 * @param {Map<string, string>} asked
 * @param {Scope} scope
 * @param {Parties | null} parties
 */
function expectedKeys(tables, asked, { books, period, outer }, parties) {
  const whole = /** @type {Period} */ (outer);
  const label = JSON.stringify([
    periodKey(whole),
    period.grain,
    tables.map(({ name }) => name),
    [...asked],
    parties?.label,
  ]);
  return books.remember(expectedKeys, label, () => {
    /** @type {Map<string, { table: Table, key: string[] }>} */
    const keys = new Map();
    for (const table of tables) {
      for (const then of parties ? books.calendar.partsOf(whole, period.grain) : [whole]) {
        for (const { key, rows } of books.inputsDuring(table, then)) {
          books.budget.spend(1);
          if (!hasTexts(table, rows[0].cells, asked) || parties?.mismatch(table, key, then)) continue;
          memo(keys, keyText(key), () => ({ table, key }));
        }
      }
    }
    return keys;
  });
}

/**
 * Adds the rows that show that there is no hole now, or says that there is one.
 * @param {Table[]} tables
 * @param {Map<string, string>} asked
 * @param {Scope} scope
 * @param {Parties | null} parties
 */
function hasHole(tables, asked, scope, parties) {
  const { books, period } = scope;
  const expected = expectedKeys(tables, asked, scope, parties);
  let hole = expected.size === 0;
  for (const [text, { table, key }] of expected) {
    books.budget.spend(tables.length);
    const input = tables.flatMap((one) => {
      const found = wholeInputs(books, one, period).get(text);
      // Where two tables have their keys in different orders, the same parts can be another subject's.
      const isOwn = found && (tables.length === 1 || hasTexts(one, found.key, asked));
      return isOwn && !parties?.mismatch(one, found.key, period) ? [found] : [];
    })[0];
    const excuse = !input && parties?.mismatch(table, key, period);
    if (input) scope.items.add(input.event.position);
    else if (excuse) useItems(scope, excuse);
    else hole = true;
  }
  return hole;
}

/**
 * The result, or missing if there is a hole. One that has no value at any moment is not checked.
 * @param {Timeline} result
 * @param {Table[]} tables
 * @param {Map<string, string>} asked
 * @param {Scope} scope
 * @param {Parties | null} parties
 */
export const unlessHole = (result, tables, asked, scope, parties = null) =>
  result.some(({ value }) => value !== null && !(value instanceof Missing)) &&
  hasHole(tables, asked, scope, parties)
    ? throughout(HOLE)
    : result;
