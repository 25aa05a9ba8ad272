// About the limit of 36 digits, the checker and the engine compute the same lines and refuse the same.

import assert from "node:assert/strict";
import { test } from "node:test";
import { answerFor, comparisons } from "./oracle.mjs";
import { forEachSeed, Random, seeds } from "./random.mjs";
import { scratchFolder } from "./verdicts.mjs";

const EXTREMES = [
  ...["999999999999999", "123456789012347", "100000000000000", "1099511627776", "30517578125", "999999937"],
  ...["3", "7", "10", "0.5", "0.000000001", "0.000000025", "0.123456789", "77777777.7777"],
];

function arithmetic(random, size) {
  if (size === 0)
    return random.pick([...EXTREMES, "parts.x", `${1 + random.below(1e9)}.${random.below(1e6)}`]);
  const left = random.below(size);
  const [a, b] = [arithmetic(random, left), arithmetic(random, size - 1 - left)];
  return random.pick([
    ...["*", "*", "*", "*", "/", "/", "/", "/", "+", "-"].map((operator) => `(${a} ${operator} ${b})`),
    `round(${a}, ${random.below(10)})`,
    `max(${a}, ${b})`,
    `sum(${a} / row${size}.x for row${size} in parts)`,
  ]);
}

const folder = scratchFolder();

function answerOf(seed, clauses) {
  const random = new Random(seed);
  const charges = random.several(
    300,
    300,
    (i) => `charge c${i} { payer: k  payee: "POOL"  ${clauses(random)} }`,
  );
  const rule = `language 2 rule large "Made up" effective 2010-01-01
    table flows per interval { x: number }
    table parts per hour { key k  x: number }
    each hour, k in parts { ${charges.join("\n")} }
    each hour { charge too_many_cents { payer: "A"  payee: "POOL"  amount: 999999999999999 $ * 93 } }`;
  const rows = (starts) => starts.map((start) => `  ${start},${random.pick(EXTREMES)}`);
  const scenario = [
    ...["scenario Made up", "period 2010-11-01T10:00"],
    ...["input flows", "  start,end,x", ...rows(["10:00,10:07", "10:07,10:20", "10:20,11:00"])],
    ...["input parts", "  k,x", ...rows(["A", "B"]), "expect lines", ""],
  ];
  const answer = answerFor(folder, [rule], scenario.join("\n"));
  assert.equal(answer.refused, undefined);
  return answer;
}

test("the same arithmetic is too large", async (t) => {
  const counts = {};
  const clauses = (random) => `quantity: ${arithmetic(random, 2 + random.below(4))}  rate: 0`;
  await forEachSeed(t, seeds(3, 0.05), counts, async (seed) => {
    for await (const { what, engine, checker } of comparisons(answerOf(seed, clauses), counts)) {
      assert.deepEqual({ [what]: checker }, { [what]: engine });
    }
  });
  assert.ok(counts.lines > 1000 && counts.missing > 50 && counts.errors > 0);
});

// The engine's working within these can overflow where the result would not: see "Numbers" in docs/evaluation.md.
test("each average and share that the engine gives is the checker's", async (t) => {
  const counts = {};
  const clauses = (random) => {
    const factor = arithmetic(random, random.below(3));
    return random.pick([
      `quantity: average(${factor} * flows.x)  rate: 0`,
      `amount: share(${random.pick(EXTREMES)} $, ${factor} * parts.x)`,
    ]);
  };
  await forEachSeed(t, seeds(2, 0.05), counts, async (seed) => {
    for await (const { what, engine, checker } of comparisons(answerOf(seed, clauses), counts)) {
      const lacking = (engine.lines ?? []).filter(
        (line) => !checker.lines?.some((own) => own[1] === line[1]),
      );
      assert.deepEqual(lacking, [], what);
    }
  });
  assert.ok(counts.lines > 500 && counts.missing > 10);
});
