// What each operator and function gives for its operands at one moment. Types were checked with the rule, so
// each may take its operands to be of its own types.

import { compareTexts } from "./bytes.mjs";
import { addMonths, civilDate, FIRST_DAY, LAST_DAY, monthStart, quarterStart, weekdayOf } from "./dates.mjs";
import { add, asInteger, compareNumbers, divide, Fraction, multiply, negate, rounded } from "./fractions.mjs";
import { TOO_LARGE, wholeNumber, ZERO } from "./fractions.mjs";
import { Missing, needed } from "./timelines.mjs";
/** @import { Value } from "./timelines.mjs" */

export const OVERFLOW = new Missing(TOO_LARGE.message);
export const DIVISION_BY_ZERO = new Missing("it divides by zero");
const NO_SUCH_DATE = new Missing("there is no such date");

/**
 * @param {Value} a
 * @param {Value} b
 */
function compareValues(a, b) {
  if (a instanceof Fraction && b instanceof Fraction) return compareNumbers(a, b);
  return typeof a === "string" && typeof b === "string" ? compareTexts(a, b) : Number(a) - Number(b);
}

/**
 * @param {Fraction} count
 * @param {(count: number) => number} move
 */
function movedDate(count, move) {
  const whole = asInteger(count);
  const day = whole !== null && Math.abs(whole) <= LAST_DAY - FIRST_DAY ? move(whole) : null;
  return day !== null && FIRST_DAY <= day && day <= LAST_DAY ? day : NO_SUCH_DATE;
}

/**
 * The operations whose result is missing if any operand is none or missing.
 * @type {Record<string, (...operands: never[]) => Value>}
 */
const STRICT_OPERATIONS = {
  "+": add,
  "-": (a, b) => add(a, negate(b)),
  "*": multiply,
  "/": (a, /** @type {Fraction} */ b) => (b.units === 0n ? DIVISION_BY_ZERO : divide(a, b)),
  "unary -": negate,
  abs: (/** @type {Fraction} */ a) => (a.units < 0n ? negate(a) : a),
  round: (a, decimals) => rounded(a, Number(asInteger(decimals))),
  "==": (a, b) => compareValues(a, b) === 0,
  "!=": (a, b) => compareValues(a, b) !== 0,
  "<": (a, b) => compareValues(a, b) < 0,
  "<=": (a, b) => compareValues(a, b) <= 0,
  ">": (a, b) => compareValues(a, b) > 0,
  ">=": (a, b) => compareValues(a, b) >= 0,
  min: (...all) => all.reduce((a, b) => (compareValues(b, a) < 0 ? b : a)),
  max: (...all) => all.reduce((a, b) => (compareValues(b, a) > 0 ? b : a)),
  not: (a) => !a,
  upper: (/** @type {string} */ text) => text.replace(/[a-z]+/g, (letters) => letters.toUpperCase()),
  joined: (/** @type {string} */ a, /** @type {string} */ b) => (a && b ? `${a}; ${b}` : a + b),
  year: (day) => wholeNumber(civilDate(day).year),
  month: (day) => wholeNumber(civilDate(day).month),
  day_of_month: (day) => wholeNumber(civilDate(day).dayOfMonth),
  weekday: (day) => wholeNumber(weekdayOf(day)),
  month_start: monthStart,
  quarter_start: quarterStart,
  add_days: (day, days) => movedDate(days, (count) => day + count),
  add_months: (day, months) => movedDate(months, (count) => addMonths(day, count)),
};

/**
 * @param {string} name
 * @param {Value[]} operands
 * @returns {Value}
 */
export function operate(name, operands) {
  const [a, b, c] = operands;
  switch (name) {
    case "if":
      return a === true ? b : a === false ? c : needed(a);
    case "otherwise":
      return a ?? b;
    case "exists":
      return a instanceof Missing ? a : a !== null;
    case "sparse":
      return a;
    case "and":
    case "or": {
      const deciding = name === "or";
      return a === deciding || b === deciding ? deciding : needed(a === !deciding ? b : a);
    }
    case "in":
      return operands
        .slice(1)
        .reduce((found, item) => operate("or", [found, operate("==", [a, item])]), false);
  }
  const fault = operands.find((operand) => operand === null || operand instanceof Missing);
  if (fault !== undefined) return needed(fault);
  try {
    return STRICT_OPERATIONS[name](.../** @type {never[]} */ (operands));
  } catch (error) {
    if (error === TOO_LARGE) return OVERFLOW;
    throw error;
  }
}

/**
 * For each aggregate, the operation that takes in one more term, and the result over no terms.
 * @type {Record<string, { operation: string, empty: Value }>}
 */
export const AGGREGATES = {
  sum: { operation: "+", empty: ZERO },
  min: { operation: "min", empty: null },
  max: { operation: "max", empty: null },
  any: { operation: "or", empty: false },
  all: { operation: "and", empty: true },
  joined: { operation: "joined", empty: "" },
};

/**
 * An aggregate's result so far, with one more term.
 * @param {string} name
 * @param {Value} result
 * @param {Value} term
 */
export const accumulate = (name, result, term) =>
  result === null ? needed(term) : operate(AGGREGATES[name].operation, [result, term]);
