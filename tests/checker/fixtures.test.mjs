// The frozen files of each format give their recorded lines, and so do new bundles from the frozen ledgers.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { bundleClaims, folderClaims } from "../../replay/checker/claims.mjs";
import { check, csvRows, FIXTURES, readFolder, scratchFolder, shownLines, tieout } from "./verdicts.mjs";

const frozen = (path) => readFileSync(join(FIXTURES, path));
const root = frozen("format-1/root.pub");

for (const [bundle, lines, key] of [
  ["format-1/lines.bundle", "format-1/expected/lines.csv", "format-1/root.pub"],
  ["format-1/signed.bundle", "format-1/expected/signed.csv", "format-1/root.pub"],
  ["format-1/language/lines.bundle", "format-1/language/lines.csv", "format-1/language/root.pub"],
  ["format-2/lines.bundle", "format-2/expected/lines.csv", "format-2/root.pub"],
  ["format-2/statement.bundle", "format-2/expected/statement.csv", "format-2/root.pub"],
  ["format-2/language/lines.bundle", "format-2/language/lines.csv", "format-2/language/root.pub"],
]) {
  test(`${bundle} gives ${lines}`, async () => {
    const checked = await check(frozen(bundle), { root: frozen(key) });
    assert.equal(checked.root.knownBy, "key");
    assert.deepEqual(shownLines(checked), csvRows(frozen(lines)));
  });
}

test("a signed file is named as not proved", async () => {
  const { notProved } = bundleClaims(await check(frozen("format-1/lines.bundle"), { root }));
  assert.match(notProved.join("\n"), /pjm_prices\.csv \(signed by pjm, recorded by root\)/);
});

test("the filing passes, and its bundles give lines of its two invoices", async () => {
  const { files, bundles } = await check(readFolder(join(FIXTURES, "format-1/filing")), { root });
  assert.equal(files.length, 5);
  assert.deepEqual(
    bundles.map(({ bundle }) => bundle.invoice.slice(-2)),
    ["v2", "v1"],
  );
  for (const { bundle } of bundles) {
    const [line] = shownLines(bundle);
    const invoiced = csvRows(frozen(`format-1/expected/${bundle.invoice}.csv`));
    assert.deepEqual(
      invoiced.filter(([name]) => name === line[0]),
      [line],
    );
  }
});

test("the audit of format 2 passes, and its timestamp is not claimed", async () => {
  const folder = await check(readFolder(join(FIXTURES, "format-2/audit")), {
    root: frozen("format-2/root.pub"),
  });
  assert.ok(folder.bundles.length > 0);
  assert.match(folderClaims(folder).notProved.join("\n"), /What its timestamps say/);
});

for (const name of [
  "format-1",
  "format-1/language",
  "first-faults",
  "first-readings",
  "format-2",
  "format-2/language",
]) {
  test(`each invoice of the ledger ${name} gives its lines from a new bundle`, async () => {
    const folder = scratchFolder();
    tieout(folder, "restore", join(FIXTURES, name, "export"));
    const log = tieout(folder, "log", "--format", "csv");
    const invoices = new Set(log.match(/[\d.T:-]+\.v\d+/g));
    assert.ok(invoices.size > 0);
    for (const invoice of invoices) {
      const selector = `*/*/${invoice.replace(/\.v\d+$/, "")}`;
      tieout(folder, "bundle", selector, "--invoice", invoice, "--out", `${invoice}.bundle`);
      const checked = await check(readFileSync(join(folder, `${invoice}.bundle`)));
      assert.equal(checked.invoice, invoice);
      assert.deepEqual(
        shownLines(checked),
        csvRows(tieout(folder, "replay", "--invoice", invoice, "--format", "csv")),
      );
    }
  });
}

test("a new bundle extends the checkpoint that was cosigned", async () => {
  const folder = scratchFolder();
  const kept = join(FIXTURES, "format-1/cosigned.checkpoint");
  tieout(folder, "restore", join(FIXTURES, "format-1/export"));
  tieout(
    folder,
    "bundle",
    "uts_pjm/*/2010-11-08",
    "--invoice",
    "2010-11-06..2010-11-08.v2",
    "--checkpoint",
    kept,
    "--out",
    "x.bundle",
  );
  const checked = await check(readFileSync(join(folder, "x.bundle")), {
    root,
    checkpoint: readFileSync(kept),
  });
  assert.equal(checked.root.extended.size, 1348);
});

test("the folder of the seller's quarterly report passes", async () => {
  const folder = scratchFolder();
  const seller = (name) => join(FIXTURES, "seller", name);
  tieout(folder, "keygen", "--out", "root.key");
  tieout(folder, "init", "--origin", "example.com/seller");
  tieout(folder, "ingest", seller("inputs"));
  const filed = ["--contracts", seller("contracts.csv"), "--ident", seller("ident.csv")];
  tieout(folder, "eqr", "--period", "2010-Q4", "--party", "Falls Hydro", "--out", "q4", ...filed);
  const { bundles } = await check(readFolder(join(folder, "q4")), {
    root: readFileSync(join(folder, "root.key.pub")),
  });
  const replayed = tieout(folder, "replay", "--period", "2010-11", "--rule", "supply", "--format", "csv");
  assert.deepEqual(
    bundles.flatMap(({ bundle }) => shownLines(bundle)),
    csvRows(replayed),
  );
});
