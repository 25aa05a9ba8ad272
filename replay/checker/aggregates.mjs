// Aggregates: over the hour, a list, a table's rows, hours or days, and a block's subjects.

import { HOUR_SECONDS } from "./calendar.mjs";
import { evaluate, evaluateStep, evaluateTexts, isReached, operateThroughout } from "./evaluate.mjs";
import { wholeNumber, ZERO } from "./fractions.mjs";
import { hasTexts, unlessHole } from "./holes.mjs";
import { fold } from "./items.mjs";
import { accumulate, AGGREGATES, operate } from "./operations.mjs";
import { keyedName, useItems } from "./scope.mjs";
import { combined, isEver, Missing, needed, rowsTimeline, throughout } from "./timelines.mjs";
import { definitionIn, resultOf, traceValue } from "./values.mjs";
/** @import { Definition, FormulaOf, Narrowing } from "./formulas.mjs" */
/** @import { Parties } from "./holes.mjs" */
/** @import { Item } from "./items.mjs" */
/** @import { Scope } from "./scope.mjs" */
/** @import { Timeline, Value } from "./timelines.mjs" */
/** @import { Instance } from "./values.mjs" */

const ALWAYS = throughout(true);
/** @type {Record<string, string>} */
const HOURLY_AGGREGATES = { highest: "max", lowest: "min", ever: "any", always: "all" };

/**
 * @param {FormulaOf<"overHour">} formula
 * @param {Scope} scope
 * @returns {Value}
 */
export function overHour({ name, operand }, scope) {
  const pieces = operand.varies
    ? evaluateStep(scope, () => `inside ${name}`, operand)
    : evaluate(operand, scope);
  const aggregate = HOURLY_AGGREGATES[name];
  if (aggregate)
    return pieces.reduce(
      (result, { value }) => accumulate(aggregate, result, value),
      AGGREGATES[aggregate].empty,
    );
  if (pieces.length === 1) return needed(pieces[0].value);
  const weighted = pieces.map(({ end, value }, i) =>
    operate("*", [value, wholeNumber(end - (pieces[i - 1]?.end ?? 0))]),
  );
  return operate("/", [weighted.reduce((sum, term) => operate("+", [sum, term])), wholeNumber(HOUR_SECONDS)]);
}

/**
 * @param {FormulaOf<"overList">} formula
 * @param {Scope} scope
 */
export function overList({ name, terms }, scope) {
  const { operation, empty } = AGGREGATES[name];
  /** @param {(typeof terms)[number]} item */
  const termOf = ({ label, filter, term }) => {
    const holds = filter ? evaluateStep(scope, () => `${label} counts`, filter) : ALWAYS;
    const values = isEver(holds, true) ? evaluateStep(scope, () => label, term) : holds;
    return operateThroughout("if", [holds, values, throughout(empty)], scope);
  };
  let result = termOf(terms[0]);
  for (const item of terms.slice(1)) {
    if (isReached(operation, result, 1)) result = operateThroughout(operation, [result, termOf(item)], scope);
  }
  return result;
}

/**
 * The texts that a narrowing asks for, by name.
 * @param {Narrowing} narrowing
 * @param {Scope} scope
 */
function askedTexts(narrowing, scope) {
  const texts = evaluateTexts(
    narrowing.map(({ text }) => text),
    scope,
  );
  return texts instanceof Missing ? texts : new Map(narrowing.map(({ name }, i) => [name, texts[i]]));
}

/**
 * Takes in a term wherever it counts.
 * @param {string} name
 * @param {Value[]} values The result so far, whether the term counts, and the term.
 */
const accumulateIf = (name, [result, counts, term]) =>
  counts === false ? result : accumulate(name, result, counts === true ? term : needed(counts));

/**
 * @param {FormulaOf<"overRows">} formula
 * @param {Scope} scope
 */
export function overRows({ name, table, narrowing, variable, filter, term, checked }, scope) {
  const asked = askedTexts(narrowing, scope);
  if (asked instanceof Missing) return throughout(asked);
  const { budget } = scope.books;
  const isByFirstKeys = narrowing.every((column, i) => column.name === table.keys[i]);
  let result = throughout(AGGREGATES[name].empty);
  for (const { key, input, retractions } of table.entriesAt(scope.period, budget).values()) {
    budget.spend(result.length);
    if (isByFirstKeys && hasTexts(table, key, asked)) useItems(scope, retractions);
    if (!input || !hasTexts(table, input.rows[0].cells, asked)) continue;

    const label = keyedName(table.name, key);
    scope.items.add(input.event.position);
    scope.trace?.rows.push({ label, input });
    const rows = rowsTimeline(input);
    const variables = new Map(scope.variables).set(variable, {
      timeline: rows,
      items: [input.event.position],
    });
    const holds = filter ? evaluateStep(scope, () => `${label} counts`, filter, { variables }) : ALWAYS;
    const counts = combined([rows, holds], ([row, value]) => row !== null && value);
    const values = isEver(counts, true)
      ? evaluateStep(scope, () => `for ${label}`, term, { variables })
      : counts;
    result = combined([result, counts, values], (all) => accumulateIf(name, all));
  }
  return checked ? unlessHole(result, [table], asked, scope) : result;
}

/**
 * @param {FormulaOf<"overTime">} formula
 * @param {Scope} scope
 * @returns {Value}
 */
export function overTime({ name, grain, filter, term }, scope) {
  const { calendar } = scope.books;
  const aggregate = name === "peak" ? "max" : name;
  let result = AGGREGATES[aggregate].empty;
  let peak = null;
  for (const period of calendar.partsOf(scope.period, grain)) {
    /** @type {Set<Item>} */
    const items = new Set();
    const changes = { period, items, outer: scope.outer ?? scope.period };
    const label = () => calendar.periodText(period);
    const counts = filter ? evaluateStep(scope, () => `${label()} counts`, filter, changes)[0].value : true;
    const value = counts === true ? evaluateStep(scope, label, term, changes)[0].value : null;
    scope.items.add(fold(items, scope.block.rule, scope.books.budget));
    const before = result;
    result = accumulateIf(aggregate, [result, counts, value]);
    if (result !== before) peak = grain === "hour" ? period.hour : period.day;
  }
  return name === "peak" && !(result instanceof Missing) ? peak : result;
}

/**
 * Whether a charge's subject has the payer and payee that are asked for, and the items that show it.
 * @param {Instance} amount
 * @param {Map<string, string>} asked
 * @param {Scope} scope
 */
function matchParties({ definition, key, period }, asked, scope) {
  /** @type {{ match: Value, items: Item[] }} */
  const found = { match: true, items: [] };
  for (const [role, name] of asked) {
    const party = /** @type {Definition} */ (
      definition.block.rule.values.get(definition.name.replace(/amount$/, role))
    );
    const { timeline, items } = resultOf({ definition: party, key, period }, scope);
    const isSame = operate("==", [timeline[0].value, name]);
    if (found.match === true || isSame instanceof Missing) found.match = isSame;
    for (const item of items) found.items.push(item);
  }
  return found;
}

/**
 * @param {Definition} named A charge's amount.
 * @param {Map<string, string>} asked
 * @param {Scope} scope
 * @returns {Parties}
 */
const partiesToCheck = (named, asked, scope) => ({
  label: JSON.stringify([named.block.rule.version.event.position, named.name, ...asked]),
  mismatch(table, tableKey, period) {
    const definition = definitionIn(scope.books, named, period);
    const key = named.block.keys.map((name) => tableKey[table.keys.indexOf(name)]);
    const found =
      definition instanceof Missing ? null : matchParties({ definition, key, period }, asked, scope);
    return found?.match === false ? found.items : null;
  },
});

/**
 * @param {FormulaOf<"overSubjects">} formula
 * @param {Scope} scope
 * @returns {Timeline}
 */
export function overSubjects({ definition: named, narrowing, parties, checked }, scope) {
  const [asked, askedParties] = [askedTexts(narrowing, scope), askedTexts(parties, scope)];
  if (asked instanceof Missing) return throughout(asked);
  if (askedParties instanceof Missing) return throughout(askedParties);
  const { books, period } = scope;
  const definition = definitionIn(books, named, period);
  if (definition instanceof Missing) return throughout(definition);
  const { block } = definition;

  let result = throughout(ZERO);
  for (const { key, subjectRow } of books.subjects(block, period).values()) {
    books.budget.spend(1);
    const instance = { definition, key, period };
    const { match, items } = matchParties(instance, askedParties, scope);
    if (match instanceof Missing) result = throughout(match);
    if (match !== true || block.keys.some((name, i) => asked.has(name) && asked.get(name) !== key[i]))
      continue;
    const { timeline, folded } = resultOf(instance, scope);
    traceValue(instance, scope);
    useItems(scope, [folded(), ...subjectRow, ...items]);
    result = operateThroughout("+", [result, timeline], scope);
  }
  const partyCheck = parties.length > 0 ? partiesToCheck(named, askedParties, scope) : null;
  return checked ? unlessHole(result, named.block.tables, asked, scope, partyCheck) : result;
}
