// No byte of a bundle or of a manifest can be changed, cut or added unnoticed.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { forgeLedger, pair } from "./forge.mjs";
import { honestPlan } from "./plans.mjs";
import { Random, seeds } from "./random.mjs";
import { checkerVerdict, FIXTURES, readFolder, scratchFolder, verifyVerdict } from "./verdicts.mjs";

const folder = scratchFolder();
const frozen = join(FIXTURES, "format-1");
const frozenRoot = readFileSync(join(frozen, "root.pub"));
const filing = readFolder(join(frozen, "filing"));
/** Of the damaged copies, `verify` is run on one in this many. */
const VERIFY_EVERY = 25;

function damaged(random, bytes, at) {
  const [before, after] = [bytes.subarray(0, at), bytes.subarray(at + 1)];
  const [kind, parts] = random.pick([
    ...Array(6).fill(["changed", [before, Buffer.of(bytes[at] ^ (1 << random.below(8))), after]]),
    ["dropped", [before, after]],
    ["cut off", [before]],
    ["added", [before, Buffer.alloc(random.pick([1, 8])), bytes.subarray(at)]],
    ["added at the end", [bytes, Buffer.alloc(random.pick([1, 8]), random.below(2))]],
  ]);
  return { kind, bytes: Buffer.concat(parts) };
}

for (const { name, bytes, root = frozenRoot, within = (changed) => changed, quick } of [
  {
    name: "a statement's bundle",
    bytes: forgeLedger(honestPlan().withStatement()).bundle(),
    root: pair("root").pem,
    quick: 300,
  },
  {
    name: "an invoice's bundle",
    bytes: forgeLedger(honestPlan()).bundle(),
    root: pair("root").pem,
    quick: 300,
  },
  { name: "a frozen bundle", bytes: readFileSync(join(frozen, "signed.bundle")), quick: 100 },
  {
    name: "a manifest",
    bytes: filing.get("MANIFEST"),
    within: (changed) => new Map(filing).set("MANIFEST", changed),
    quick: 100,
  },
]) {
  test(`damage to ${name} is found`, async (t) => {
    assert.equal((await checkerVerdict(within(bytes), { root })).verdict, "passes");
    // The tries are spread evenly. From TIEOUT_SEEDS=500 they reach every byte, except in the frozen bundle.
    const tries = seeds(quick, 12).slice(0, bytes.length);
    for (const [i, seed] of tries.entries()) {
      const random = new Random(seed);
      const at = Math.floor(
        (i * bytes.length + random.below(bytes.length - tries.length + 1)) / tries.length,
      );
      const { kind, bytes: changed } = damaged(random, bytes, at);
      const message = `seed ${seed}: byte ${at} was ${kind}`;
      assert.notEqual((await checkerVerdict(within(changed), { root })).verdict, "passes", message);
      if (i % VERIFY_EVERY === 0)
        assert.notEqual(verifyVerdict(folder, within(changed), { root }).verdict, "passes", message);
    }
    t.diagnostic(`${tries.length} of ${bytes.length} bytes`);
  });
}
