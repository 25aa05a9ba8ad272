// Evaluates a formula, and collects the items that it uses: "Evaluation" in docs/evaluation.md, and "What a
// line uses" in docs/formats.md.

import { overHour, overList, overRows, overSubjects, overTime } from "./aggregates.mjs";
import { wholeNumber } from "./fractions.mjs";
import { unlessHole } from "./holes.mjs";
import { fold } from "./items.mjs";
import { operate } from "./operations.mjs";
import { previous } from "./previous.mjs";
import { keyedName, useItems } from "./scope.mjs";
import { share } from "./shares.mjs";
import { keyText } from "./tables.mjs";
import { combined, isEver, Missing, needed, rowsTimeline, throughout } from "./timelines.mjs";
import { definitionIn, resultOf, traceValue } from "./values.mjs";
/** @import { Formula, FormulaOf } from "./formulas.mjs" */
/** @import { Scope } from "./scope.mjs" */
/** @import { Row } from "./tables.mjs" */
/** @import { Timeline, Value } from "./timelines.mjs" */

const NOT_REACHED = throughout(null);

/**
 * Evaluates a formula in a scope of its own, which a trace shows as a step.
 * @param {Scope} scope
 * @param {() => string} label
 * @param {Formula} formula
 * @param {Partial<Scope>} changes
 */
export function evaluateStep(scope, label, formula, changes = {}) {
  const inner = { ...scope, ...changes, trace: null };
  scope.trace?.steps.push({ label: label(), formula, scope: inner });
  return evaluate(formula, inner);
}

/**
 * Steady texts, such as a key's parts. If any is none or missing, so are all.
 * @param {Formula[]} formulas
 * @param {Scope} scope
 * @returns {string[] | Missing}
 */
export function evaluateTexts(formulas, scope) {
  const values = formulas.map((formula) => needed(evaluate(formula, scope)[0].value));
  return values.find((value) => value instanceof Missing) ?? values.map(String);
}

/**
 * @param {string} name
 * @param {Timeline[]} operands
 * @param {Scope} scope
 */
export function operateThroughout(name, operands, { books }) {
  const result = combined(operands, (values) => operate(name, values));
  books.budget.spend(result.length * operands.length);
  return result;
}

/**
 * Whether an operand after the first is reached at any moment.
 * @param {string} name
 * @param {Timeline} first
 * @param {number} index
 */
export function isReached(name, first, index) {
  if (name === "if") return isEver(first, index === 1);
  if (name === "otherwise") return isEver(first, null);
  if (name === "and" || name === "or") return first.some(({ value }) => value !== (name === "or"));
  return true;
}

/**
 * @param {FormulaOf<"apply">} formula
 * @param {Scope} scope
 */
function applied({ name, operands }, scope) {
  const timelines = [evaluate(operands[0], scope)];
  for (let i = 1; i < operands.length; i++) {
    timelines.push(isReached(name, timelines[0], i) ? evaluate(operands[i], scope) : NOT_REACHED);
  }
  return operateThroughout(name, timelines, scope);
}

/**
 * @param {FormulaOf<"row">} formula
 * @param {Scope} scope
 */
function tableRow({ table, keys }, scope) {
  const key = evaluateTexts(keys, scope);
  if (key instanceof Missing) return throughout(key);
  const entry = table.entriesAt(scope.period, scope.books.budget).get(keyText(key));
  if (entry?.input) scope.items.add(entry.input.event.position);
  useItems(scope, entry?.retractions ?? []);
  scope.trace?.rows.push({ label: keyedName(table.name, key), input: entry?.input ?? null });
  return rowsTimeline(entry?.input);
}

/**
 * A key column is steady: it is there all hour if the row is there at all.
 * @param {FormulaOf<"column">} formula
 * @param {Scope} scope
 */
function rowColumn({ row, index, isKey }, scope) {
  const cells = evaluate(row, scope).map(({ end, value }) => ({
    end,
    value:
      value === null || value instanceof Missing ? value : (/** @type {Row} */ (value).cells[index] ?? null),
  }));
  return isKey ? throughout(cells.find(({ value }) => value !== null)?.value ?? null) : cells;
}

/**
 * @param {FormulaOf<"value">} formula
 * @param {Scope} scope
 */
function valueByName({ definition: named, keys, checked }, scope) {
  const key = evaluateTexts(keys, scope);
  if (key instanceof Missing) return throughout(key);
  const { books, block, home } = scope;
  const period = books.calendar.periodAt(named.block.grain, scope.period.hour);
  const definition = definitionIn(books, named, period);
  if (definition instanceof Missing) return throughout(definition);

  const result = resultOf({ definition, key, period }, scope);
  traceValue({ definition, key, period }, scope);
  const isOwnHour = home.grain === "hour" && home.hour === period.hour;
  const isFolded = period.grain === "hour" && !isOwnHour && block.rule.version.syntax.language > 1;
  useItems(scope, isFolded ? [result.folded()] : result.items);
  const asked = new Map(named.block.keys.map((name, i) => [name, key[i]]));
  return checked
    ? unlessHole(result.timeline, named.block.tables, asked, { ...scope, period })
    : result.timeline;
}

/**
 * @param {FormulaOf<"on">} formula
 * @param {Scope} scope
 */
function onAnotherTime({ operand, time }, scope) {
  const when = needed(evaluate(time, scope)[0].value);
  if (typeof when !== "number") return throughout(when);
  const { calendar } = scope.books;
  const period =
    time.type.kind === "hour"
      ? calendar.periodAt("hour", when)
      : calendar.periodAt("day", calendar.firstHour(when));
  const items = new Set();
  const timeline = evaluateStep(scope, () => `on ${calendar.periodText(period)}`, operand, {
    period,
    items,
    outer: null,
  });
  scope.items.add(fold(items, scope.block.rule, scope.books.budget));
  return timeline;
}

/**
 * @param {string} name
 * @param {Scope} scope
 * @returns {Value}
 */
function clockValue(name, { books, period }) {
  return name === "day"
    ? period.day
    : name === "hour"
      ? period.hour
      : wholeNumber(books.calendar.clockHour(period.hour));
}

/**
 * @param {Formula} formula
 * @param {Scope} scope
 * @returns {Timeline}
 */
function dispatch(formula, scope) {
  switch (formula.form) {
    case "constant":
      return throughout(formula.value);
    case "variable":
      useItems(scope, scope.variables.get(formula.name)?.items ?? []);
      return /** @type {Timeline} */ (scope.variables.get(formula.name)?.timeline);
    case "clock":
      return throughout(clockValue(formula.name, scope));
    case "apply":
      return applied(formula, scope);
    case "row":
      return tableRow(formula, scope);
    case "column":
      return rowColumn(formula, scope);
    case "value":
      return valueByName(formula, scope);
    case "on":
      return onAnotherTime(formula, scope);
    case "overHour":
      return throughout(overHour(formula, scope));
    case "overList":
      return overList(formula, scope);
    case "overRows":
      return overRows(formula, scope);
    case "overTime":
      return throughout(overTime(formula, scope));
    case "overSubjects":
      return overSubjects(formula, scope);
    case "share":
      return throughout(share(formula, scope));
    case "previous":
      return previous(formula, scope);
  }
}

/**
 * @param {Formula} formula
 * @param {Scope} scope
 */
export function evaluate(formula, scope) {
  scope.depth++;
  const timeline = dispatch(formula, scope);
  scope.depth--;
  for (const { value } of timeline)
    scope.books.budget.spend(typeof value === "string" ? 1 + (value.length >> 4) : 1);
  scope.trace?.values.set(formula, timeline);
  return timeline;
}
