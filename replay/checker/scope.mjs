// Where a formula is evaluated: its subject, its time, and what collects the items that it uses.

import { throughout } from "./timelines.mjs";
/** @import { Books } from "./books.mjs" */
/** @import { Period } from "./calendar.mjs" */
/** @import { Block, Definition, Formula } from "./formulas.mjs" */
/** @import { Item } from "./items.mjs" */
/** @import { Input } from "./tables.mjs" */
/** @import { Timeline } from "./timelines.mjs" */

/**
 * @typedef {object} Scope
 * @property {Books} books
 * @property {Block} block
 * @property {string[]} key
 * @property {Period} home The block's own period.
 * @property {Period} period The same, except under `on` or `for each`.
 * @property {Period | null} outer The period P of the check for holes.
 * @property {Map<string, { timeline: Timeline, items: Item[] }>} variables The keys, and the rows of aggregates.
 * @property {Set<Item>} items
 * @property {number} depth How many evaluations are under way around this one.
 * @property {Trace | null} trace
 */

/**
 * A formula in a scope, which the reader of a line can open.
 * @typedef {{ label: string, formula: Formula, scope: Scope, remarks?: Definition["remarks"] }} Step
 */

/**
 * What the evaluation of one step met, for showing it.
 * @typedef {object} Trace
 * @property {Map<Formula, Timeline>} values Those of its parts that were reached.
 * @property {Step[]} steps
 * @property {{ label: string, input: Input | null, isOpening?: boolean }[]} rows
 */

/**
 * @param {Books} books
 * @param {Block} block
 * @param {string[]} key
 * @param {Period} period
 * @returns {Scope}
 */
export function blockScope(books, block, key, period, depth = 0) {
  const variables = new Map(block.keys.map((name, i) => [name, { timeline: throughout(key[i]), items: [] }]));
  return {
    books,
    block,
    key,
    home: period,
    period,
    outer: null,
    variables,
    items: new Set(),
    depth,
    trace: null,
  };
}

/**
 * @param {Scope} scope
 * @param {Iterable<Item>} items
 */
export function useItems(scope, items) {
  for (const item of items) {
    scope.books.budget.spend(1);
    scope.items.add(item);
  }
}

/**
 * @param {string} name
 * @param {string[]} key
 */
export const keyedName = (name, key) => (key.length > 0 ? `${name}[${key.join(":")}]` : name);
