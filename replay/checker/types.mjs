// The types of the rule language, and their units.

/** @import { Column } from "./events.mjs" */
/** @import { Table } from "./tables.mjs" */

/**
 * The powers of $, MW, h, kW and month.
 * @typedef {number[]} Unit
 */

/**
 * @typedef {object} Type
 * @property {"number" | "text" | "flag" | "date" | "hour" | "none" | "row"} kind
 * @property {Unit | null} unit A number's. It is null for a bare 0, which fits any unit.
 * @property {Table} [table] A row's.
 */

/** @type {Record<string, Unit>} */
export const UNITS = {
  "": [0, 0, 0, 0, 0],
  $: [1, 0, 0, 0, 0],
  MW: [0, 1, 0, 0, 0],
  h: [0, 0, 1, 0, 0],
  kW: [0, 0, 0, 1, 0],
  month: [0, 0, 0, 0, 1],
  MWh: [0, 1, 1, 0, 0],
  kWh: [0, 0, 1, 1, 0],
  "MW-month": [0, 1, 0, 0, 1],
  "kW-month": [0, 0, 0, 1, 1],
};
export const MAX_UNIT_POWER = 8;

/**
 * @param {Unit} a
 * @param {Unit} b
 * @param {1 | -1} power
 */
export const unitTimes = (a, b, power) => a.map((own, i) => own + power * b[i]);

/** @param {string} text As $/kW-month. */
export const parseUnit = (text) =>
  text
    .split("/")
    .map((part) => UNITS[part])
    .reduce((unit, part) => unitTimes(unit, part, -1));

/** @param {Unit} unit */
export function unitText(unit) {
  const [above, below] = [1, -1].map((sign) =>
    ["$", "MW", "kW", "h", "month"]
      .flatMap((name) => Array(Math.max(sign * unit[UNITS[name].indexOf(1)], 0)).fill(name))
      .join("-")
      .replace("W-h", "Wh"),
  );
  return below ? `${above || "1"}/${below}` : above;
}

/**
 * @param {Unit | null} unit
 * @returns {Type}
 */
export const numberType = (unit) => ({ kind: "number", unit });

/**
 * @param {Type["kind"]} kind
 * @returns {Type}
 */
export const plainType = (kind) => ({ kind, unit: kind === "number" ? UNITS[""] : null });

/** @param {Column} column */
export const columnType = ({ kind, unit }) => (kind === "number" ? numberType(unit) : plainType(kind));

/** @param {Type} type */
export function typeText({ kind, unit, table }) {
  if (kind === "number" && unit) return unitText(unit) ? `a number in ${unitText(unit)}` : "a plain number";
  return table ? `a row of ${table.name}` : ({ none: "none", hour: "an hour" }[String(kind)] ?? `a ${kind}`);
}

/**
 * The type that fits both, or null. None fits any type.
 * @param {Type} a
 * @param {Type} b
 */
export function commonType(a, b) {
  if (a.kind === "none" || b.kind === "none") return a.kind === "none" ? b : a;
  if (a.kind !== b.kind || a.table !== b.table) return null;
  if (!a.unit || !b.unit) return a.unit ? a : b;
  return a.unit.join() === b.unit.join() ? a : null;
}
