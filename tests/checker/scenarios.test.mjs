// On every scenario, the checker's records, missing lines, values and findings are the engine's.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { comparisons, engineAnswers } from "./oracle.mjs";
import { FIXTURES } from "./verdicts.mjs";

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
