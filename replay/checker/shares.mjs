// Divides a cost among a block's subjects, to the cent.

import { evaluate, evaluateStep } from "./evaluate.mjs";
import { denominatorOf, Fraction, gcd, roundedUnits, ZERO } from "./fractions.mjs";
import { fold } from "./items.mjs";
import { memo } from "./memo.mjs";
import { DIVISION_BY_ZERO, operate, OVERFLOW } from "./operations.mjs";
import { blockScope } from "./scope.mjs";
import { keyText } from "./tables.mjs";
import { Missing, needed } from "./timelines.mjs";
/** @import { FormulaOf } from "./formulas.mjs" */
/** @import { Item } from "./items.mjs" */
/** @import { Scope } from "./scope.mjs" */
/** @import { Value } from "./timelines.mjs" */

/** @typedef {{ key: string[], cost: Value, weight: Value, group: Value, items: Item[] }} Sharer */

const MAX_COMMON_DENOMINATOR = 10n ** 100n;
const UNEQUAL_COSTS = new Missing("the subjects that share a cost give different costs");

/**
 * Each one's share, in their order.
 * @param {Sharer[]} sharers
 * @returns {Fraction[] | Missing}
 */
function divideCost(sharers) {
  const fault = sharers
    .flatMap(({ cost, weight }) => [cost, weight])
    .find((value) => value instanceof Missing);
  if (fault) return fault;
  if (sharers.some(({ cost }) => operate("==", [cost, sharers[0].cost]) !== true)) return UNEQUAL_COSTS;
  const cents = roundedUnits(/** @type {Fraction} */ (sharers[0].cost), 2);
  if (cents === 0n) return sharers.map(() => ZERO);

  const weights = sharers.map(({ weight }) => /** @type {Fraction} */ (weight));
  let denominator = 1n;
  for (const own of weights.map(denominatorOf)) {
    denominator *= own / gcd(denominator, own);
    if (denominator > MAX_COMMON_DENOMINATOR) return OVERFLOW;
  }
  const numerators = weights.map((weight) => (weight.units * denominator) / denominatorOf(weight));
  const total = numerators.reduce((sum, numerator) => sum + numerator);
  if (total === 0n) return DIVISION_BY_ZERO;

  // A credit is divided as the same cost would be.
  const [sign, totalSign] = [cents < 0n ? -1n : 1n, total < 0n ? -1n : 1n];
  const [size, whole] = [sign * cents, totalSign * total];
  const parts = numerators.map((numerator) => {
    const product = size * totalSign * numerator;
    const remainder = ((product % whole) + whole) % whole;
    return { cents: (product - remainder) / whole, remainder };
  });
  const left = parts.reduce((rest, part) => rest - part.cents, size);
  const byRemainder = [...parts].sort((a, b) => Number(b.remainder - a.remainder));
  for (const part of byRemainder.slice(0, Number(left))) part.cents++;
  return parts.map((part) => new Fraction(sign * part.cents, 2));
}

/**
 * Every subject's share, with its group and that group's digest.
 * @param {FormulaOf<"share">} formula
 * @param {Scope} scope
 */
function allShares({ cost, weight, group }, { books, block, period, depth }) {
  /** @type {Map<Value, Sharer[]>} */
  const groups = new Map();
  for (const { key, subjectRow } of books.subjects(block, period).values()) {
    const own = blockScope(books, block, key, period, depth);
    const [c, w, g] = [cost, weight, group].map((part) => (part ? needed(evaluate(part, own)[0].value) : ""));
    memo(groups, g, () => []).push({
      key,
      cost: c,
      weight: w,
      group: g,
      items: [...own.items, ...subjectRow],
    });
  }
  const unknownGroup = [...groups.keys()].find((name) => name instanceof Missing);
  return new Map(
    [...groups.values()].flatMap((sharers) => {
      const shares = unknownGroup ?? divideCost(sharers);
      const digest = fold(
        sharers.flatMap(({ items }) => items),
        block.rule,
        books.budget,
      );
      return sharers.map(({ key }, i) => [
        keyText(key),
        { value: shares instanceof Missing ? shares : shares[i], sharers, digest },
      ]);
    }),
  );
}

/**
 * @param {FormulaOf<"share">} formula
 * @param {Scope} scope
 * @returns {Value}
 */
export function share(formula, scope) {
  const { books, block, period } = scope;
  const own = books
    .remember(formula, String(period.hour), () => allShares(formula, scope))
    .get(keyText(scope.key));
  if (!own) return null;
  evaluateStep(scope, () => "the cost", formula.cost);
  evaluateStep(scope, () => "its weight", formula.weight);
  scope.items.add(own.digest);
  for (const { key } of scope.trace
    ? own.sharers.filter(({ key }) => keyText(key) !== keyText(scope.key))
    : []) {
    const label = `the weight of ${key.join(":")}`;
    scope.trace?.steps.push({ label, formula: formula.weight, scope: blockScope(books, block, key, period) });
  }
  return own.value;
}
