// `tieout verify` and the checker give the same verdict on each kind of forgery.

import assert from "node:assert/strict";
import { test } from "node:test";
import { forgeFolder, forgeLedger, pair } from "./forge.mjs";
import * as folders from "./forged_folders.mjs";
import * as inputs from "./forged_inputs.mjs";
import * as keys from "./forged_keys.mjs";
import * as lines from "./forged_lines.mjs";
import * as rules from "./forged_rules.mjs";
import * as statements from "./forged_statements.mjs";
import * as trees from "./forged_trees.mjs";
import { LATER, PASSES } from "./forgeries.mjs";
import { honestPlan } from "./plans.mjs";
import { checkerVerdict, scratchFolder, verifyVerdict } from "./verdicts.mjs";

/**
 * `verify` does not read a later seal to see whether it is signed, and calls the bundle damaged. So it is, as its own
 * format is not that of its events.
 */
const DAMAGE_TO_VERIFY = "a later seal";

const folder = scratchFolder();
const groups = { ...trees, ...keys, ...inputs, ...rules, ...lines, ...statements, ...folders };

for (const [group, cases] of Object.entries(groups)) {
  test(`${cases.length} cases of ${group.toLowerCase().replace("_", " ")}`, async () => {
    const faults = [];
    for (const [name, expected, change] of cases) {
      const plan = honestPlan();
      change(plan);
      const ledger = forgeLedger(plan);
      const evidence = plan.folder ? forgeFolder(ledger) : ledger.bundle();
      const trust = { root: plan.root ?? pair("root").pem, checkpoint: plan.checkpoint?.(ledger) };
      const [checker, verify] = [
        await checkerVerdict(evidence, trust),
        verifyVerdict(folder, evidence, trust),
      ];

      const verdict = expected === PASSES ? "passes" : expected === LATER ? "later" : "fails";
      if (checker.verdict !== verdict || (verdict === "fails" && !checker.message.includes(expected))) {
        faults.push(`${name}: the checker says ${checker.message ?? "that it passes"}`);
      }
      if (verify.verdict !== (name === DAMAGE_TO_VERIFY ? "fails" : verdict)) {
        faults.push(`${name}: verify says ${verify.message}`);
      }
    }
    assert.deepEqual(faults, []);
  });
}
