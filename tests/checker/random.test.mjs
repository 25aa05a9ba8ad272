// On seeded random rules and inputs, the checker and the engine agree to the byte.

import assert from "node:assert/strict";
import { test } from "node:test";
import { explainStep, traced } from "../../replay/checker/explain.mjs";
import { linePartsOf } from "../../replay/checker/lines.mjs";
import { valueStep } from "../../replay/checker/values.mjs";
import { answerFor, comparisons } from "./oracle.mjs";
import { forEachSeed, seeds } from "./random.mjs";
import { randomWorld, scenarioText } from "./random_rules.mjs";
import { scratchFolder } from "./verdicts.mjs";

const named = (prefix, names) => names.split(",").map((name) => `${prefix} ${name}`);
const AGGREGATES = "sum,min,max,any,all,joined";

/** Every operation of docs/language.md, as `operationsOf` names it. */
const OPERATIONS = [
  ...named(
    "apply",
    "+,-,*,/,unary -,==,!=,<,<=,>,>=,in,and,or,not,if,otherwise,exists,sparse,abs,min,max,round,upper",
  ),
  ...named("apply", "year,month,day_of_month,weekday,month_start,quarter_start,add_days,add_months"),
  ...named("clock", "day,hour,clock_hour"),
  ...named("overHour", "integral,average,highest,lowest,ever,always"),
  ...named("overList", AGGREGATES),
  ...named("overRows", AGGREGATES),
  ...named("overTime", `${AGGREGATES},peak`),
  ...named("for each", "hour,day"),
  ...named("row", "interval,hour,day,month,quarter,effective"),
  ...named("value", "hour,day,month,of another rule"),
  ...named("on", "date,hour"),
  ...named("previous", "steady,varying,carried"),
  ...named("share", "among all,by group"),
  ...named("overSubjects", "total,billed,by party"),
  ...named("checked", "value,overRows,overSubjects,previous"),
  ...named("language", "1,2"),
];

function operationsOf(formula, { block }) {
  const { form, name, definition } = formula;
  const details = {
    row: () => [formula.table.grain],
    value: () => [
      definition.block.grain,
      definition.block.rule.name !== block.rule.name && "of another rule",
    ],
    on: () => [formula.time.type.kind],
    previous: () => [formula.start ? "carried" : formula.varies ? "varying" : "steady"],
    share: () => [formula.group ? "by group" : "among all"],
    overSubjects: () => [
      definition.name.endsWith(".amount") ? "billed" : "total",
      formula.parties.length > 0 && "by party",
    ],
  };
  return [
    ...(details[form]?.() ?? [name]).map((detail) => `${form} ${detail}`),
    form === "overTime" && `for each ${formula.grain}`,
    formula.checked && `checked ${form}`,
    `language ${block.rule.version.syntax.language}`,
  ];
}

/** Notes the operations that a line reaches, by opening its steps as the page does: each formula once. */
function noteOperations(books, { charge, block, period, subject }, opened, reached) {
  const steps = Object.values(linePartsOf(block, charge)).map((definition) =>
    valueStep(books, { definition, key: subject.key, period }),
  );
  for (const step of steps) {
    if (opened.has(step.formula)) continue;
    opened.add(step.formula);
    for (const formula of traced(step.formula, step.scope).trace.values.keys()) {
      for (const operation of operationsOf(formula, step.scope)) reached.add(operation);
    }
    steps.push(...explainStep(step).steps);
  }
}

const folder = scratchFolder();

test("random rules give the same records, missing lines, values and findings", async (t) => {
  const [counts, opened, reached] = [{}, new WeakSet(), new Set()];
  const onLine = (books, place) => noteOperations(books, place, opened, reached);
  await forEachSeed(t, seeds(40), counts, async (seed) => {
    const world = randomWorld(seed);
    const answer = answerFor(folder, world.texts, scenarioText(world));
    assert.equal(answer.refused, undefined);
    for await (const { what, engine, checker } of comparisons(answer, counts, onLine)) {
      assert.deepEqual({ [what]: checker }, { [what]: engine });
    }
  });
  assert.ok(counts.lines > 1000 && counts.missing > 100 && counts.values > 1000 && counts.findings > 100);
  assert.deepEqual(
    OPERATIONS.filter((operation) => !reached.has(operation)),
    [],
    "no compared line reached these",
  );
});
