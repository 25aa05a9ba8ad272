// A value in the interval or the period before.

import { HOUR_SECONDS } from "./calendar.mjs";
import { evaluate } from "./evaluate.mjs";
import { HOLE } from "./holes.mjs";
import { Digest, fold } from "./items.mjs";
import { openingPlace, openingValue } from "./openings.mjs";
import { keyedName, useItems } from "./scope.mjs";
import { keyText } from "./tables.mjs";
import { combined, Missing, rowsTimeline, throughout, valueBefore } from "./timelines.mjs";
import { definitionIn, NO_VERSION, resultOf, traceValue } from "./values.mjs";
/** @import { Period } from "./calendar.mjs" */
/** @import { Block, Definition, FormulaOf } from "./formulas.mjs" */
/** @import { Scope } from "./scope.mjs" */
/** @import { Timeline, Value } from "./timelines.mjs" */

/**
 * A value of the scope's key in an earlier period: null if the key was not in its block then.
 * @param {Definition} named
 * @param {Period} period
 * @param {Scope} scope
 */
function earlier(named, period, scope) {
  const { books, key } = scope;
  const definition = definitionIn(books, named, period);
  if (definition === NO_VERSION) return null;
  if (definition instanceof Missing) return definition;
  const subject = books.subjects(definition.block, period).get(keyText(key));
  if (!subject) return null;
  traceValue({ definition, key, period }, scope);
  const { timeline, items } = resultOf({ definition, key, period }, scope);
  return { timeline, items, subjectRow: subject.subjectRow, block: definition.block };
}

/**
 * The same from an opening, if there is one.
 * @param {Definition} named
 * @param {Period} period
 * @param {Scope} scope
 */
function fromOpening(named, period, scope) {
  const { books, key } = scope;
  const name = `${named.block.rule.name}.${named.name}`;
  const opening = books.openings.get(openingPlace({ start: period.hour, value: name, key: keyText(key) }));
  const definition = opening && definitionIn(books, named, period);
  if (!opening || !definition || definition instanceof Missing) return null;
  const timeline = throughout(openingValue(opening, definition.formula.type));
  scope.items.add(fold([new Digest([], opening.digest)], definition.block.rule, books.budget));
  const label = `${keyedName(name, key)} for ${books.calendar.periodText(period)}`;
  books.openingsUsed.add(`${label} = ${opening.text.replace(/^"(.*)/su, '"$1"')}`);
  scope.trace?.rows.push({ label, input: null, isOpening: true });
  return timeline;
}

/**
 * Adds the key's rows in a block's interval tables, and gives the seconds at which they cut an hour into pieces.
 * @param {Block} block
 * @param {Period} period
 * @param {Scope} scope
 */
function intervalsIn(block, period, scope) {
  const found = block.tables
    .filter(({ grain }) => grain === "interval")
    .flatMap((table) => {
      const inputs = scope.books.inputsDuring(table, period);
      scope.books.budget.spend(1 + inputs.length);
      return inputs
        .filter(({ key }) => block.keys.every((name, i) => key[table.keys.indexOf(name)] === scope.key[i]))
        .map((input) => ({ input, mark: table.roleIndex("continuation") }));
    });
  useItems(
    scope,
    found.map(({ input }) => input.event.position),
  );
  const ends = combined(
    found.map(({ input }) => rowsTimeline(input)),
    () => null,
  ).map(({ end }) => end);
  scope.books.budget.spend(ends.length * found.length);
  const atStart = found.filter(({ input }) => input.rows[0].start === 0);
  const isContinued =
    scope.block.rule.version.syntax.language > 1 &&
    atStart.length > 0 &&
    atStart.every(({ input, mark }) => input.rows[0].cells[mark] === true);
  return { ends, isContinued };
}

/**
 * The value with which the last whole interval before this hour ended.
 * @param {Definition} named
 * @param {boolean} isContinued Whether the hour starts within an interval.
 * @param {Scope} scope
 * @returns {Value}
 */
function valueBeforeHour(named, isContinued, scope) {
  for (let period = scope.period; ;) {
    period = scope.books.calendar.before(period);
    let second = HOUR_SECONDS;
    if (isContinued) {
      const intervals = intervalsIn(named.block, period, scope);
      second = intervals.ends.at(-2) ?? 0;
      isContinued = intervals.isContinued;
    }
    if (second === 0) continue;
    const then = earlier(named, period, scope);
    if (!then || then instanceof Missing) return then;
    useItems(scope, [...then.subjectRow, fold(then.items, then.block.rule, scope.books.budget)]);
    return valueBefore(then.timeline, second);
  }
}

/**
 * Whether the key was in the block earlier in this month.
 * @param {Scope} scope
 */
function wasSeenThisMonth({ books, block, key, period }) {
  const month = books.calendar.periodAt("month", period.hour);
  const earlierPeriods = books.calendar.partsOf(month, block.grain).filter(({ hour }) => hour < period.hour);
  books.budget.spend(earlierPeriods.length);
  return earlierPeriods.some((then) => books.subjects(block, then).has(keyText(key)));
}

/**
 * @param {FormulaOf<"previous">} formula
 * @param {Scope} scope
 * @returns {Timeline}
 */
export function previous({ name, start, checked }, scope) {
  const { books, block, key, period } = scope;
  const named = /** @type {Definition} */ (block.rule.values.get(name));
  if (start) {
    const opened = fromOpening(named, books.calendar.before(period), scope);
    if (opened) return opened;
    const then = earlier(named, books.calendar.before(period), scope);
    if (!then) return checked && wasSeenThisMonth(scope) ? throughout(HOLE) : evaluate(start, scope);
    if (then instanceof Missing) return throughout(then);
    const { rule } = then.block;
    scope.items.add(
      fold([fold([...then.items, ...then.subjectRow], rule, books.budget)], rule, books.budget),
    );
    return then.timeline;
  }
  if (!named.formula.varies) return throughout(valueBeforeHour(named, false, scope));

  const { ends, isContinued } = intervalsIn(block, period, scope);
  const now = resultOf({ definition: named, key, period }, scope);
  traceValue({ definition: named, key, period }, scope);
  useItems(scope, now.items);
  const first = valueBeforeHour(named, isContinued, scope);
  books.budget.spend(ends.length * now.timeline.length);
  return ends.map((end, i) => ({ end, value: i === 0 ? first : valueBefore(now.timeline, ends[i - 1]) }));
}
