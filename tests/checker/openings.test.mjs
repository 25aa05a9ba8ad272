// The checker and the product agree on bundles that start from signed carried values of every type.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { bundleClaims } from "../../replay/checker/claims.mjs";
import { openingValue } from "../../replay/checker/openings.mjs";
import {
  check,
  checkerVerdict,
  csvRows,
  FIXTURES,
  scratchFolder,
  shownLines,
  tieout,
  verifyVerdict,
} from "./verdicts.mjs";

const folder = scratchFolder();
const rows = Array.from({ length: 2881 }, (_, hour) =>
  new Date((1_288_584_000 + 3600 * hour) * 1000).toISOString(),
).flatMap((time, hour) => [`${time},T,1,n${hour % 5}`, ...(hour > 2207 ? [`${time},Late,-0.25,`] : [])]);
writeFileSync(join(folder, "inflows.csv"), ["hour,site,mwh,name", ...rows, ""].join("\n"));
tieout(folder, "keygen", "--out", "root.key");
tieout(folder, "init", "--origin", "example.com/tanks");
tieout(folder, "rules", "add", join(FIXTURES, "format-2/language/carried.rule"));
tieout(folder, "ingest", "inflows.csv");
tieout(folder, "invoice", "--period", "2011-02", "--rule", "carried");

function bundled(selector) {
  tieout(folder, "bundle", selector, "--invoice", "2011-02.v1", "--out", "x.bundle");
  return readFileSync(join(folder, "x.bundle"));
}

for (const period of ["2011-02-01T00:00", "2011-02-14T09:00", "2011-02-27..2011-02-28"]) {
  test(`the lines of ${period} follow from their openings`, async () => {
    const checked = await check(bundled(`*/*/${period}`));
    assert.match(
      bundleClaims(checked).notProved.join("\n"),
      /carried values .* carried\.\w+\[(T|Late)\] for 2011-/,
    );
    const replayed = tieout(folder, "replay", "--period", period, "--rule", "carried", "--format", "csv");
    assert.deepEqual(shownLines(checked), csvRows(replayed));
  });
}

test("a changed byte among the openings fails both", async () => {
  const sound = bundled("stored/T/2011-02-14T09:00");
  assert.equal((await checkerVerdict(sound)).verdict, "passes");
  const first = sound.lastIndexOf("carried.level");
  for (let at = first - 101; at < Math.min(first + 400, sound.length); at += 7) {
    const changed = Buffer.from(sound);
    changed[at] ^= 1 << (at % 8);
    assert.equal((await checkerVerdict(changed)).verdict, "fails", `byte ${at}`);
    assert.equal(verifyVerdict(folder, changed).verdict, "fails", `byte ${at}`);
  }
});

test("a value has one spelling", () => {
  const spellings = {
    number: ["1.0", "01", "-0", "2/4", "1/2", "3/9", "1/1", "0/3", "1/0", "1e3", "true", "1".repeat(37)],
    flag: ["True", "1"],
    date: ["2010-1-1", "2010-02-30"],
    hour: ["01", "1.5", "99999999999"],
    text: ["plain"],
  };
  for (const [kind, texts] of Object.entries(spellings)) {
    for (const text of texts)
      assert.throws(() => openingValue({ text, value: "v" }, { kind }), /not a value/, text);
  }
});

test("a root key may be given as OpenSSH writes it", async () => {
  const own = scratchFolder();
  assert.equal(spawnSync("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-f", join(own, "id")]).status, 0);
  const bundle = bundled("stored/T/2011-02-14T09:00");
  assert.match(
    (await checkerVerdict(bundle, { root: readFileSync(join(own, "id.pub")) })).message,
    /does not come from/,
  );
  const pem = readFileSync(join(folder, "root.key.pub"), "utf8").split("\n")[1];
  const blob = Buffer.concat([
    Buffer.from("\0\0\0\x0bssh-ed25519\0\0\0\x20"),
    Buffer.from(pem, "base64").subarray(12),
  ]);
  assert.equal(
    (await check(bundle, { root: `ssh-ed25519 ${blob.toString("base64")} made up\n` })).root.knownBy,
    "key",
  );
});
