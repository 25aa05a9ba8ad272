// Tables, and which of their inputs hold in a period: "Inputs" in docs/formats.md.

import { compareTexts } from "./bytes.mjs";
import { readCells } from "./cells.mjs";
import { monthStart, quarterStart } from "./dates.mjs";
import { readInput } from "./events.mjs";
import { memo } from "./memo.mjs";
/** @import { Budget } from "./budget.mjs" */
/** @import { Period } from "./calendar.mjs" */
/** @import { Column, LedgerEvent, TableDefinition } from "./events.mjs" */

const MAX_COLUMNS = 200;

/** @typedef {ReturnType<typeof decodeInput>} Input */
/** @typedef {Input["rows"][number]} Row */

/**
 * What a table has for one key in one period.
 * @typedef {object} Entry
 * @property {string[]} key
 * @property {Input | null} input Null if the key has no row then.
 * @property {number[]} retractions The positions of its standing retractions.
 */

/**
 * A key as one text, which has the key's own order.
 * @param {string[]} key
 */
export const keyText = (key) => key.join("\0");

/**
 * @param {LedgerEvent} event
 * @param {TableDefinition} definition
 */
export function decodeInput(event, definition) {
  const { row, time, source, cells } = readInput(event);
  return { event, definition, row, time, source, ...readCells(cells, definition) };
}

/**
 * Why a definition is not one of a table, or "" if it is.
 * @param {TableDefinition} definition
 */
export function definitionFault({ grain, columns }) {
  const special = columns
    .filter(({ role }) => role !== "plain")
    .map(({ role, kind }) => `${grain} ${kind} ${role}`);
  const isOutOfPlace = (/** @type {Column} */ { key, kind }, /** @type {number} */ i) =>
    key && (kind !== "text" || columns[i - 1]?.key === false);
  if (columns.length === 0 || columns.length > MAX_COLUMNS) return "a table has no columns, or too many";
  if (columns.some(isOutOfPlace)) return "a table's keys must be texts, and come first";
  return ["", "effective date lastDay", "interval flag continuation"].includes(special.join())
    ? ""
    : "a column does not suit its table";
}

/**
 * Whether a definition is an earlier one with, at most, optional columns added at the end.
 * @param {TableDefinition} later
 * @param {TableDefinition} earlier
 */
export const extendsDefinition = (later, earlier) =>
  later.grain === earlier.grain &&
  JSON.stringify(later.columns.slice(0, earlier.columns.length)) === JSON.stringify(earlier.columns) &&
  later.columns.slice(earlier.columns.length).every((column) => column.optional);

export class Table {
  /** @type {Map<number, Map<string, Input>>} The last input for each time and key. */
  #inputs = new Map();
  /** @type {Map<number, Map<string, Entry>>} */
  #entries = new Map();

  /** @param {TableDefinition} definition The latest, which replaces this one if it is extended. */
  constructor(definition) {
    this.definition = definition;
    this.name = definition.name;
    this.grain = definition.grain;
    this.keys = definition.columns.filter((column) => column.key).map((column) => column.name);
  }

  /**
   * Inputs are added in the order of their positions, and all before any is asked for.
   * @param {Input} input
   */
  add(input) {
    memo(this.#inputs, input.time, () => new Map()).set(keyText(input.key), input);
  }

  /** @param {string} name */
  columnIndex(name) {
    return this.definition.columns.findIndex((column) => column.name === name);
  }

  /** @param {"lastDay" | "continuation"} role */
  roleIndex(role) {
    return this.definition.columns.findIndex((column) => column.role === role);
  }

  /**
   * The entries at the period's start, in the order of their keys.
   * @param {Period} period
   * @param {Budget} budget
   */
  entriesAt({ day, hour }, budget) {
    let time = this.grain === "interval" || this.grain === "hour" ? hour : day;
    if (this.grain === "month") time = monthStart(day);
    if (this.grain === "quarter") time = quarterStart(day);
    return memo(this.#entries, time, () => {
      const isEffective = this.grain === "effective";
      const times = isEffective ? [...this.#inputs.keys()].filter((from) => from <= day) : [time];
      /** @type {Map<string, Entry>} */
      const entries = new Map();
      budget.spend(isEffective ? this.#inputs.size : 1);
      for (const from of times.sort((a, b) => a - b)) {
        for (const [text, input] of this.#inputs.get(from) ?? []) {
          budget.spend(1);
          const { key, rows, event } = input;
          if (rows.length > 0) entries.set(text, { key, input, retractions: [] });
          else
            memo(entries, text, () => ({ key, input: null, retractions: [] })).retractions.push(
              event.position,
            );
        }
      }
      if (isEffective) this.#dropExpired(entries.values(), day);
      return new Map([...entries].sort(([a], [b]) => compareTexts(a, b)));
    });
  }

  /**
   * A row that is past its last day counts as a standing retraction.
   * @param {Iterable<Entry>} entries
   * @param {number} day
   */
  #dropExpired(entries, day) {
    const column = this.roleIndex("lastDay");
    for (const entry of entries) {
      const lastDay = entry.input?.rows[0].cells[column];
      if (!entry.input || typeof lastDay !== "number" || lastDay >= day) continue;
      entry.retractions.push(entry.input.event.position);
      entry.input = null;
    }
  }
}
