// Writes out a step of a line: its formula, the same with its numbers, and what it rests on. The step is
// evaluated again by the code that checked the line, so what is shown is what was checked.

import { dateText } from "./dates.mjs";
import { evaluate } from "./evaluate.mjs";
import { decimalText, denominatorOf, Fraction } from "./fractions.mjs";
import { combined, isEver, Missing, valueBefore } from "./timelines.mjs";
import { unitText } from "./types.mjs";
import { fromTheTop } from "./values.mjs";
/** @import { Calendar } from "./calendar.mjs" */
/** @import { Span } from "./expression_parser.mjs" */
/** @import { Formula } from "./formulas.mjs" */
/** @import { Scope, Step, Trace } from "./scope.mjs" */
/** @import { Value } from "./timelines.mjs" */
/** @import { Type } from "./types.mjs" */

const SHOWN_DECIMALS = 9;

/**
 * @param {Formula} formula
 * @param {Scope} scope
 */
export function traced(formula, scope) {
  return fromTheTop(scope.books, () => {
    /** @type {Trace} */
    const trace = { values: new Map(), steps: [], rows: [] };
    return { trace, timeline: evaluate(formula, { ...scope, items: new Set(), depth: 0, trace }) };
  });
}

/**
 * A number with more decimals than are shown is cut, not rounded, and ends in "…".
 * @param {Fraction} number
 * @param {number} least
 */
function numberText(number, least) {
  const [scaled, denominator] = [number.units * 10n ** BigInt(SHOWN_DECIMALS), denominatorOf(number)];
  if (scaled % denominator === 0n) return decimalText(number, SHOWN_DECIMALS, least);
  const cut = new Fraction((scaled < 0n ? -scaled : scaled) / denominator, SHOWN_DECIMALS);
  return `${scaled < 0n ? "-" : ""}${decimalText(cut, SHOWN_DECIMALS, SHOWN_DECIMALS)}…`;
}

/**
 * @param {Value} value
 * @param {Type} type
 * @param {Calendar} calendar
 */
export function valueText(value, { kind, unit }, calendar, withUnit = true) {
  if (value === null) return "none";
  if (value instanceof Missing) return "missing";
  if (value instanceof Fraction) {
    const name = unit ? unitText(unit) : "";
    const digits = numberText(value, name === "$" ? 2 : 0);
    if (!withUnit || !name) return digits;
    return name === "$" ? digits.replace(/\d/, "$$$&") : `${digits} ${name}`;
  }
  if (typeof value === "number") return kind === "hour" ? calendar.hourText(value) : dateText(value);
  return typeof value === "string" ? `"${value}"` : typeof value === "boolean" ? String(value) : "a row";
}

/**
 * @param {Span} span
 * @param {Map<number, { to: number, text: string }>} replaced Texts for runs of its tokens, by their first.
 */
function spanText({ tokens, from, to }, replaced = new Map()) {
  let text = "";
  for (let at = from; at < to; at = replaced.get(at)?.to ?? at + 1) {
    text += (at > from && tokens[at].spaced ? " " : "") + (replaced.get(at)?.text ?? tokens[at].source);
  }
  return text.replace(/\s*\n\s*/g, " ");
}

/**
 * The formula with a value in place of each name and aggregate, and "…" for what was not reached.
 * @param {Formula} formula
 * @param {Trace} trace
 * @param {number} second The end of the piece of the hour.
 * @param {Calendar} calendar
 */
function withNumbers(formula, { values }, second, calendar) {
  const replaced = new Map();
  /** @param {Formula} part */
  const replace = (part) => {
    const timeline = values.get(part);
    if (timeline && part.form === "apply")
      return part.operands.slice(0, part.name === "in" ? 1 : undefined).forEach(replace);
    if (timeline && part.form === "overHour" && !part.operand.varies) return replace(part.operand);
    const text = timeline ? valueText(valueBefore(timeline, second), part.type, calendar, false) : "…";
    replaced.set(part.span.from, {
      to: part.span.to,
      text: text.startsWith("-") && part !== formula ? `(${text})` : text,
    });
  };
  replace(formula);
  return spanText(formula.span, replaced);
}

/**
 * A time into the hour, which must not look like one on the clock.
 * @param {number} second
 */
export const minuteText = (second) =>
  `${Math.floor(second / 60)} min${second % 60 > 0 ? ` ${second % 60} s` : ""}`;

/**
 * @template {{ label: string }} T
 * @param {T[]} things
 * @param {(thing: T) => unknown} identity What tells things with one label apart.
 */
function withoutRepeats(things, identity) {
  const seen = new Map();
  return things.filter((thing) => {
    const labels = seen.get(identity(thing)) ?? new Set();
    seen.set(identity(thing), labels);
    return !labels.has(thing.label) && labels.add(thing.label);
  });
}

/** @param {Step} step */
export function explainStep({ formula, scope, remarks = [] }) {
  const { calendar } = scope.books;
  const { trace, timeline } = traced(formula, scope);
  const varying = formula.varies
    ? [...trace.values].filter(([part]) => part.varies).map(([, values]) => values)
    : [];
  const pieces = combined([timeline, ...varying], ([value]) => value).map(({ end, value }, i, all) => ({
    span: formula.varies ? `${minuteText(all[i - 1]?.end ?? 0)} to ${minuteText(end)}` : "",
    numbers: withNumbers(formula, trace, end, calendar),
    result: valueText(value, formula.type, calendar),
  }));
  return {
    formula: spanText(formula.span),
    pieces,
    remarks: remarks.filter(({ when }) => !when || isEver(traced(when, scope).timeline, true)),
    steps: withoutRepeats(trace.steps, (step) => step.formula),
    rows: withoutRepeats(trace.rows, (row) => row.input),
  };
}
