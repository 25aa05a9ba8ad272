// Named values. Each is computed once for a key and a period, under the rules of that period.

import { evaluate } from "./evaluate.mjs";
import { fold } from "./items.mjs";
import { blockScope, keyedName } from "./scope.mjs";
import { keyText } from "./tables.mjs";
import { Missing } from "./timelines.mjs";
import { commonType } from "./types.mjs";
/** @import { Books } from "./books.mjs" */
/** @import { Period } from "./calendar.mjs" */
/** @import { Definition } from "./formulas.mjs" */
/** @import { Digest } from "./items.mjs" */
/** @import { Scope, Step } from "./scope.mjs" */

/** @typedef {{ definition: Definition, key: string[], period: Period }} Instance */

export const NO_VERSION = new Missing("a rule has no such value at a time for which it is needed");
const OTHER_MEANING = new Missing("a value has other keys or another type in an earlier version");
const MAX_EVALUATION_DEPTH = 300;

/** Unwinds the stack, so that a value which lies too deep is computed first, from the top. */
class TooDeep extends Error {
  /** @param {Instance} instance */
  constructor(instance) {
    super();
    this.instance = instance;
  }
}

/**
 * The same value in the version that holds in a period, if it has the same keys and type there. A steady value
 * can stand for a varying one, and a bare 0 for any number, but neither the other way round.
 * @param {Books} books
 * @param {Definition} named
 * @param {Period} period
 */
export function definitionIn(books, named, period) {
  const found = books.rulebook(period.day).rule(named.block.rule.name)?.values.get(named.name);
  if (!found) return NO_VERSION;
  const isAlike =
    found.block.grain === named.block.grain &&
    keyText(found.block.keys) === keyText(named.block.keys) &&
    (named.formula.varies || !found.formula.varies) &&
    (Boolean(named.formula.type.unit) || !found.formula.type.unit) &&
    found.formula.type.kind === named.formula.type.kind &&
    commonType(found.formula.type, named.formula.type) !== null;
  return isAlike ? found : OTHER_MEANING;
}

/**
 * A value, its items, and their fold with its rule.
 * @param {Instance} instance
 * @param {Pick<Scope, "books" | "depth">} from
 */
export function resultOf(instance, { books, depth }) {
  const { definition, key, period } = instance;
  return books.remember(definition, `${period.hour} ${keyText(key)}`, () => {
    if (depth > MAX_EVALUATION_DEPTH) throw new TooDeep(instance);
    const scope = blockScope(books, definition.block, key, period, depth);
    const timeline = evaluate(definition.formula, scope);
    const { rule, grain } = definition.block;
    const items = grain === "hour" ? [...scope.items] : [fold(scope.items, rule, books.budget)];
    /** @type {Digest | undefined} */
    let folded;
    return { timeline, items, folded: () => (folded ??= fold(items, rule, books.budget)) };
  });
}

/**
 * Runs an evaluation from the top of the stack, however far back its carried values go.
 * @template T
 * @param {Books} books
 * @param {() => T} run Which may be run again.
 */
export function fromTheTop(books, run) {
  /** @type {Instance[]} */
  const waiting = [];
  for (;;) {
    try {
      const instance = waiting.at(-1);
      if (!instance) return run();
      resultOf(instance, { books, depth: 0 });
      waiting.pop();
    } catch (error) {
      if (!(error instanceof TooDeep)) throw error;
      waiting.push(error.instance);
    }
  }
}

/**
 * @param {Books} books
 * @param {Instance} instance
 * @param {Scope} [from] What names it, whose own key and time go without saying.
 * @returns {Step}
 */
export function valueStep(books, { definition, key, period }, from) {
  const { name, block, formula, remarks } = definition;
  const qualified = from && from.block.rule.name !== block.rule.name ? `${block.rule.name}.${name}` : name;
  const isOwnKey = !from || keyText(from.key) === keyText(key);
  const isOwnTime = !from || (from.period.grain === period.grain && from.period.hour === period.hour);
  const label =
    keyedName(qualified, isOwnKey ? [] : key) +
    (isOwnTime ? "" : ` for ${books.calendar.periodText(period)}`);
  return { label, formula, remarks, scope: blockScope(books, block, key, period) };
}

/**
 * @param {Instance} instance
 * @param {Scope} scope
 */
export const traceValue = (instance, scope) =>
  scope.trace?.steps.push(valueStep(scope.books, instance, scope));
