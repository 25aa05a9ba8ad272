// Which value of an earlier version can stand for a later version's, by docs/language.md.

import assert from "node:assert/strict";
import { test } from "node:test";
import { answerFor, comparisons } from "./oracle.mjs";
import { scratchFolder } from "./verdicts.mjs";

const folder = scratchFolder();
const [STEADY, VARYING, ZERO, OTHER_UNIT] = ["5 MW", "flows.mw", "0", "5 MWh"];

const version = (effective, value) => `language 2 rule made_up "Made up" effective ${effective}
  table flows per interval { mw: MW  continued: continuation }
  each hour in flows {
    level = ${value}
    charge fee { payer: "A"  payee: "B"  amount: if ever(exists(previous(level))) and always(previous(level) >= 0) then 1 $ else 2 $ }
  }`;
const SCENARIO = `scenario Made up
period 2010-11-02T00:00
input flows
  start,end,mw
  2010-11-01T23:00-04:00,2010-11-02T01:00-04:00,7
expect lines
`;

for (const [earlier, later, stands] of [
  [STEADY, VARYING, true],
  [VARYING, STEADY, false],
  [ZERO, STEADY, true],
  [STEADY, ZERO, false],
  [OTHER_UNIT, STEADY, false],
]) {
  test(`${earlier} ${stands ? "can" : "cannot"} stand for ${later}`, async () => {
    const answer = answerFor(
      folder,
      [version("2010-01-01", earlier), version("2010-11-02", later)],
      SCENARIO,
    );
    assert.equal(answer.refused, undefined);
    const counts = [];
    for await (const { engine, checker } of comparisons(answer, {})) {
      assert.deepEqual(checker, engine);
      counts.push([checker.lines.length, checker.missing.length]);
    }
    assert.deepEqual(counts, [stands ? [1, 0] : [0, 1]]);
  });
}
