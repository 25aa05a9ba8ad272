// The checker takes the rule texts that the engine takes, and no others.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Books } from "../../replay/checker/books.mjs";
import { Budget } from "../../replay/checker/budget.mjs";
import { openEvent } from "../../replay/checker/events.mjs";
import { Damage } from "../../replay/checker/verdicts.mjs";
import { eventBytes } from "./forge.mjs";
import { answerFor } from "./oracle.mjs";
import { DAY, honestPlan } from "./plans.mjs";
import { forEachSeed, Random, seeds } from "./random.mjs";
import { scratchFolder } from "./verdicts.mjs";

const OTHER_RULE = `language 2 rule other "Made up" effective 2010-01-01
  parameter price = 2 $/MWh  parameter names = ["a"]
  table sites effective { key site  owner: text }
  each day, site in sites { owner = sites.owner  charge rent { payer: owner  payee: "P"  amount: 1 $ } }`;

/** Between them these have every clause and every function. Each is valid, and is then changed at random. */
const VALID_PARTS = [
  'parameter tiers = rows (least, rate) [(0, 1 $/kWh), (5 kWh, -2.5 $/kWh)] cite "x"  each hour { x = sum(one.least * one.rate for one in tiers where one.least > 0) }',
  'table t effective "x" { key k: one of a, "b" "x"  n: optional MW at least 0 and at most 9  to: optional last day }  driven by t or meters',
  "table t per interval sparse { key site  f: flag  c: continuation }  each hour, site in t { v = t.f otherwise false  w = ever(previous(v) otherwise true) }",
  'table t per month complete { key site  kw: kW above 0  p: $/kW-month }  each month, site in t { charge c { payer: site  payee: "P"  quantity: t.kw  rate: t.p } }',
  'each hour, site in meters { charge c { payer: site  payee: "P"  when: meters.mwh > 0  quantity: integral(flows.mw)  rate: price } reading "x" when true }',
  "each hour, site in meters or flows { v = previous(v, 0 MWh) + average(flows.mw) * 1 h  w = highest(flows.mw) - lowest(-flows.mw) }",
  'each hour subject "ALL" { v = sum(row.mwh for row in meters["a"] where row.site in names) / 2  require meters["a"] }',
  "each hour, name in names { v = if not exists(meters[name]) or clock_hour >= 7 then none else round(abs(meters[name].mwh), 2) }",
  "each day { v = add_days(month_start(day), weekday(day)) on add_months(quarter_start(day), -1)  due min(v, 2011-01-31) }",
  "each day, site in meters { v = max(meters.mwh for each hour where hour > hour)  w = meters.mwh on peak(meters.mwh for each hour) }",
  "each month, site in sites { v = sparse(total(used[site: site])) * other.price + billed(other.rent)  w = share(v, 1, upper(site)) }",
  'each month { v = joined(other.owner["a"] for each day)  w = all(year(day) == month(day) and row.owner != "" for row in sites[owner: v]) }',
  'each hour in flows { finding f when any(always(row.mwh < 0) for row in meters) says "{hour} and {day_of_month(day)}"  notice when true says "x" }',
  'part of other  each hour, site in meters { row = meters  v = (row.mwh otherwise 0) + own.used[site] unconfirmed "x" }',
];

const ruleOf = (language, part) => `language ${language} rule own "Made up" effective 2010-01-01
  parameter price = 3 $/MWh  parameter names = ["a", "b"]
  table meters per hour { key site  mwh: MWh }  table flows per interval { key site  mw: MW }
  each hour, site in meters { used = meters.mwh }
  ${part}`;

const wordsOf = (text) => text.match(/"[^"]*"|\d{4}-\d\d-\d\d|-?\d+(?:\.\d+)?|\$[\w/-]*|\w+|[=!<>]=|\S/g);
const VOCABULARY = VALID_PARTS.flatMap(wordsOf);

/** Most changes put a word where one of its own sort stood, so that they get past the grammar. */
function changed(random, part) {
  const words = wordsOf(part);
  const at = random.below(words.length);
  const sortOf = (word) =>
    /^[a-z"\d$]/i.test(word) ? "word" : /[-+*/<>]|==|!=/.test(word) ? "operator" : "sign";
  const alike = [...VOCABULARY, ...words, ...words].filter((word) => sortOf(word) === sortOf(words[at]));
  const replacement = random.pick([
    [],
    [words[at], random.pick(VOCABULARY)],
    ...Array(6).fill([random.pick(alike)]),
  ]);
  return [...words.slice(0, at), ...replacement, ...words.slice(at + 1)].join(" ");
}

/** Why the checker refuses a rule, or "" if it does not. */
function checkerFault(text) {
  const planned = [
    honestPlan().get("calendar"),
    ...[OTHER_RULE, text].map((one) => ({ kind: "rule", format: 2, text: one })),
  ];
  const commit = { signer: { name: "root" } };
  const events = planned.map((event, position) => ({
    position,
    commit,
    ...openEvent(new Uint8Array(eventBytes(event))),
  }));
  try {
    new Books(events, () => false, new Budget(text.length)).rulebook(DAY).rule("own");
    return "";
  } catch (error) {
    if (error instanceof Damage) return error.message;
    throw error;
  }
}

const folder = scratchFolder();

function assertAlike(text, counts) {
  const engine =
    answerFor(
      folder,
      [OTHER_RULE, text],
      "scenario Made up\nperiod 2010-11-08T10:00\nrules other\nexpect lines\n",
    ).refused ?? "";
  const checker = checkerFault(text);
  counts[engine ? "refused" : "taken"]++;
  assert.equal(
    checker === "",
    engine === "",
    `${text.split("\n").at(-1).slice(0, 300)}\nengine: ${engine.slice(0, 200)}\nchecker: ${checker}`,
  );
  return engine === "";
}

test("each part is taken in language 2, and some are in language 1", () => {
  const counts = { taken: 0, refused: 0 };
  for (const part of VALID_PARTS) assert.ok(assertAlike(ruleOf(2, part), counts), part);
  for (const part of VALID_PARTS) assertAlike(ruleOf(1, part), counts);
  assert.ok(counts.taken > VALID_PARTS.length && counts.refused > 0);
});

test("texts at the limits are taken, and those past them are not", () => {
  const times = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join(" ");
  const counts = { taken: 0, refused: 0 };
  for (const [limit, make, past = limit + 1] of [
    [99, (n) => `v = ${"(".repeat(n)}1${")".repeat(n)}`],
    [99, (n) => `v = 1${" + 1".repeat(n)}`],
    [399, (n) => `v0 = 1 ${times(n, (i) => `v${i + 1} = v${i}`)}`],
    [100, (n) => `v = sum(x for x in [${times(n, () => "1,")}])`],
    [14, (n) => `v = ${"sum(".repeat(n)}1 ${times(n, (i) => `for x${i} in [1, 2])`)}`, 16],
    [7, (n) => `v = 1 MW${" * 1 MW".repeat(n)}`],
    [64, (n) => `${"v".repeat(n)} = 1`],
  ]) {
    const taken = [limit, past].map((n) => assertAlike(ruleOf(2, `each hour { ${make(n)} }`), counts));
    assert.deepEqual(taken, [true, false], make(1));
  }
});

test("texts that are changed at random are taken and refused alike", async (t) => {
  const counts = { taken: 0, refused: 0 };
  await forEachSeed(t, seeds(50), counts, async (seed) => {
    // Of several changes, one that the checker takes or finds ill-typed says more than one that breaks the grammar.
    const random = new Random(seed);
    const texts = random.several(1, 8, () =>
      ruleOf(random.percent(85) ? 2 : 1, changed(random, random.pick(VALID_PARTS))),
    );
    assertAlike(texts.find((text) => !checkerFault(text).includes("cannot be read")) ?? texts[0], counts);
  });
  assert.ok(counts.taken > 3 && counts.refused > 20);
});
