// On every scenario, the checker's records, missing lines, values and findings are the engine's.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { answerFor, comparisons, engineAnswers } from "./oracle.mjs";
import { FIXTURES, scratchFolder } from "./verdicts.mjs";

for (const [folder, least] of [
  ["scenarios", { scenarios: 280, lines: 1000, missing: 50, values: 200, findings: 40 }],
  ["examples", { scenarios: 12, lines: 20, missing: 2, values: 2 }],
]) {
  test(`the checker agrees with the engine on fixtures/${folder}`, async (t) => {
    const files = readdirSync(join(FIXTURES, folder)).map((name) => join(FIXTURES, folder, name));
    const given = [".rule", ".scenario"].flatMap((ending) =>
      files.filter((file) => file.endsWith(ending)).sort(),
    );
    const answers = engineAnswers(["--bundled", ...given]).filter(({ refused }) => !refused);
    const counts = { scenarios: answers.length };
    for (const answer of answers) {
      for await (const { what, engine, checker } of comparisons(answer, counts)) {
        assert.deepEqual({ [answer.name]: what, answer: checker }, { [answer.name]: what, answer: engine });
      }
    }
    t.diagnostic(JSON.stringify(counts));
    for (const kind of Object.keys(least))
      assert.ok(counts[kind] >= least[kind], `only ${counts[kind]} ${kind}`);
  });
}

test("the checker agrees with the engine in the corners of holes and shares", async () => {
  const terms = [
    'max(1 for row in parts[tag: "p"]) otherwise 2',
    'if sum(1 for row in parts[tag: "p"]) > 5 or true then 1 else 0',
    'if sum(row.x for row in parts[tag: "q"]) > 0 or true then 1 else 0',
    'if broken["B"] > 0 or true then 1 else 0',
    'integral(max(row.mw for row in flows["A"]) otherwise 7 MW) / 1 MWh',
    'sparse(portion["Z"] otherwise 1 $) / 1 $',
    'if billed(fee[payer: "p"]) > 0 or true then 1 else 0',
  ];
  const charge = (term, i) =>
    `charge c${i} { payer: "A"  payee: "B"  amount: sum(${term} for each hour where clock_hour == 3) * 1 $ }`;
  const rule = `language 2 rule holes "Made up" effective 2010-01-01
    table parts per hour { key k  tag: text  x: optional number }
    table owners per hour { key k  name: text }
    table flows per interval { key k  mw: MW }
    each hour, k in parts { broken = 1 / 0  portion = share(1 $, if exists(owners["A"]) then 1 else 2)
      charge fee { payer: owners.name otherwise "q"  payee: "B"  amount: 1 $ } }
    each day { ${terms.map(charge).join("\n")} }`;
  const scenario = [
    ...["scenario Made up", "period 2010-11-01T00:00"],
    ...[
      "input parts",
      "  hour,k,tag",
      "  03:00,A,q",
      "  03:00,B,r",
      "  05:00,A,p",
      "  05:00,B,q",
      "  05:00,C,p",
    ],
    ...["input owners", "  hour,k,name", "  03:00,A,r", "  05:00,A,p"],
    ...["input flows", "  start,end,k,mw", "  03:00,03:30,A,1", "expect lines", ""],
  ];
  const counts = {};
  for await (const { what, engine, checker } of comparisons(
    answerFor(scratchFolder(), [rule], scenario.join("\n")),
    counts,
  )) {
    assert.deepEqual({ [what]: checker }, { [what]: engine });
  }
  assert.deepEqual(counts, { lines: 6, missing: 1, errors: 0 });
});
