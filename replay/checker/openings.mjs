// Carried values that an invoice signed, in place of the periods before: "Openings" in docs/formats.md.

import { joinBytes, u64, utf8 } from "./bytes.mjs";
import { dateText, FIRST_DAY, LAST_DAY, parseDate } from "./dates.mjs";
import { Fraction, gcd } from "./fractions.mjs";
import { Missing } from "./timelines.mjs";
import { demand } from "./verdicts.mjs";
/** @import { BundleFile } from "./bundle_file.mjs" */
/** @import { Value } from "./timelines.mjs" */
/** @import { Type } from "./types.mjs" */

/** @typedef {BundleFile["openings"][number]} Opening */

const MISSING_BEFORE = new Missing("a carried value was missing in the period before");
const MAX_OPENING_DIGITS = 36;

/**
 * What no two openings share. As texts, these sort within an hour as openings do.
 * @param {Pick<Opening, "start" | "value" | "key">} opening
 */
export const openingPlace = ({ start, value, key }) => `${start} ${value}\0${key}`;

/** @param {Opening} opening */
export const openingRecord = ({ start, digest, value, key, text }) =>
  joinBytes([u64(start).subarray(4), u64(0), digest, utf8(`opening ${value}\n${key}\n${text}\n`)]);

/** @param {string} text */
function plainestNumber(text) {
  const [, whole, decimals = "", divisor] =
    /^(-?(?:0|[1-9]\d*))(?:\.(\d*[1-9]))?(?:\/([1-9]\d*))?$/.exec(text) ?? [];
  if (!whole || text === "-0") return undefined;
  if (Math.max(whole.replace("-", "").length + decimals.length, divisor?.length ?? 0) > MAX_OPENING_DIGITS)
    return undefined;
  const number = new Fraction(BigInt(whole + decimals), decimals.length, BigInt(divisor ?? 1));
  return divisor !== "1" && gcd(10n * number.units, number.divisor) === 1n ? number : undefined;
}

/**
 * @param {string} text
 * @param {Type["kind"]} kind
 * @returns {Value | undefined}
 */
function valueWritten(text, kind) {
  if (text === "none") return null;
  if (text === "missing") return MISSING_BEFORE;
  if (kind === "number") return plainestNumber(text);
  if (kind === "text" && text.startsWith('"')) return text.slice(1);
  if (kind === "flag" && (text === "true" || text === "false")) return text === "true";
  const day = kind === "date" ? parseDate(text) : null;
  if (day !== null && dateText(day) === text) return day;
  const hour = kind === "hour" && /^(0|-?[1-9]\d*)$/.test(text) ? Number(text) : NaN;
  return hour >= FIRST_DAY * 24 && hour <= LAST_DAY * 24 ? hour : undefined;
}

/**
 * @param {Opening} opening
 * @param {Type} type
 */
export function openingValue({ text, value: name }, { kind }) {
  const value = valueWritten(text, kind);
  demand(value !== undefined, `the opening of ${name} is not a value that it can have`);
  return value;
}
