// Exact numbers. No operation here rounds unless it is `rounded`. The form in which a number is held decides
// only whether a result is too large, as "Numbers" in docs/evaluation.md sets out.

/** The number `units` ÷ 10^`scale` ÷ `divisor`. The divisor is positive. */
export class Fraction {
  /** @param {bigint} units */
  constructor(units, scale = 0, divisor = 1n) {
    this.units = units;
    this.scale = scale;
    this.divisor = divisor;
  }
}

/** Thrown by an operation whose result cannot be held. */
export const TOO_LARGE = new RangeError("a result is too large to hold exactly");
export const ZERO = new Fraction(0n);

const MAX_DIGITS = 36;
const TENS = Array.from({ length: 2 * MAX_DIGITS + 1 }, (_, power) => 10n ** BigInt(power));
const WORKING_LIMIT = 2n ** 127n;

/** @param {bigint} n */
const magnitude = (n) => (n < 0n ? -n : n);

/**
 * @param {bigint} a
 * @param {bigint} b
 */
export function gcd(a, b) {
  while (b !== 0n) [a, b] = [b, a % b];
  return magnitude(a);
}

/** @param {bigint} n An intermediate result. */
function working(n) {
  if (magnitude(n) >= WORKING_LIMIT) throw TOO_LARGE;
  return n;
}

/**
 * Drops zeros after the point only as far as it must to hold the number.
 * @param {bigint} units
 * @param {number} scale
 */
function held(units, scale, divisor = 1n) {
  while (magnitude(units) >= TENS[MAX_DIGITS] || scale > MAX_DIGITS) {
    if (scale === 0 || units % 10n !== 0n) throw TOO_LARGE;
    [units, scale] = [units / 10n, scale - 1];
  }
  if (divisor >= TENS[MAX_DIGITS]) throw TOO_LARGE;
  return new Fraction(units, scale, divisor);
}

/** @param {Fraction} number */
function trimmed({ units, scale, divisor }) {
  while (scale > 0 && units % 10n === 0n) [units, scale] = [units / 10n, scale - 1];
  return new Fraction(units, scale, divisor);
}

/** @param {Fraction} number */
function reduced(number) {
  const { units, scale, divisor } = trimmed(number);
  const common = gcd(units, divisor);
  return new Fraction(units / common, scale, divisor / common);
}

/**
 * The operation, which is tried once more on shortened operands if its result is too large.
 * @template T
 * @param {(number: Fraction) => Fraction} shorten
 * @param {(a: Fraction, b: Fraction) => T} operation
 * @returns {(a: Fraction, b: Fraction) => T}
 */
const retried = (shorten, operation) => (a, b) => {
  try {
    return operation(a, b);
  } catch {
    return operation(shorten(a), shorten(b));
  }
};

// These two leave out their operands' divisors.
const decimalProduct = retried(trimmed, (a, b) => held(working(a.units * b.units), a.scale + b.scale));
const decimalSum = retried(trimmed, (a, b) => {
  const scale = Math.max(a.scale, b.scale);
  return held(
    working(working(a.units * TENS[scale - a.scale]) + working(b.units * TENS[scale - b.scale])),
    scale,
  );
});

/**
 * @param {Fraction} number
 * @param {bigint} factor
 */
const numeratorTimes = (number, factor) => decimalProduct(number, new Fraction(factor));

export const add = retried(reduced, (a, b) => {
  const common = gcd(a.divisor, b.divisor);
  const sum = decimalSum(numeratorTimes(a, b.divisor / common), numeratorTimes(b, a.divisor / common));
  return held(sum.units, sum.scale, (a.divisor / common) * b.divisor);
});

export const multiply = retried(reduced, (a, b) => {
  const product = decimalProduct(a, b);
  return held(product.units, product.scale, a.divisor * b.divisor);
});

/** The second operand is not zero. */
export const divide = retried(reduced, (a, b) => {
  const common = a.divisor === b.divisor ? a.divisor : 1n;
  const { units, scale } = numeratorTimes(a, (b.units < 0n ? -b.divisor : b.divisor) / common);
  const shift = Math.max(b.scale - scale, 0);
  return held(units * TENS[shift], scale + shift - b.scale, (a.divisor / common) * magnitude(b.units));
});

/** Negative, zero or positive, as the first is less, equal or greater. */
export const compareNumbers = retried(reduced, (a, b) => {
  if (a.divisor !== b.divisor) [a, b] = [numeratorTimes(a, b.divisor), numeratorTimes(b, a.divisor)];
  const difference = a.units * TENS[b.scale] - b.units * TENS[a.scale];
  return difference < 0n ? -1 : difference > 0n ? 1 : 0;
});

/** @param {Fraction} number */
export const negate = ({ units, scale, divisor }) => new Fraction(-units, scale, divisor);

/** @param {Fraction} number */
export const denominatorOf = ({ scale, divisor }) => TENS[scale] * divisor;

/**
 * The number times 10^decimals, to the nearest whole one, with halves away from zero.
 * @param {Fraction} number
 * @param {number} decimals
 */
export function roundedUnits(number, decimals) {
  const denominator = denominatorOf(number);
  const units = (2n * magnitude(number.units) * TENS[decimals] + denominator) / (2n * denominator);
  return number.units < 0n ? -units : units;
}

/**
 * @param {Fraction} number
 * @param {number} decimals
 */
export function rounded(number, decimals) {
  if (number.divisor === 1n && number.scale <= decimals) return number;
  return held(roundedUnits(number, decimals), decimals);
}

/** @param {number} integer */
export const wholeNumber = (integer) => new Fraction(BigInt(integer));

/**
 * Null if the number is not whole.
 * @param {Fraction} number
 */
export const asInteger = (number) =>
  number.units % denominatorOf(number) === 0n ? Number(number.units / denominatorOf(number)) : null;

/** @param {string} text Digits, perhaps with a minus sign and a point. */
export function parseDecimal(text) {
  const [whole, decimals = ""] = text.split(".");
  return trimmed(new Fraction(BigInt(whole + decimals), decimals.length));
}

/**
 * Rounded to `most` decimals, and written with no trailing zero beyond `least` of them.
 * @param {Fraction} number
 * @param {number} most
 */
export function decimalText(number, most, least = 0) {
  const units = roundedUnits(number, most);
  const digits = String(magnitude(units)).padStart(most + 1, "0");
  const point = digits.length - most;
  const decimals = digits.slice(point).replace(/0+$/, "").padEnd(least, "0");
  return (units < 0n ? "-" : "") + digits.slice(0, point) + (decimals && `.${decimals}`);
}
