// Random rules and inputs go the whole way through a ledger, with corrections and retractions, and the checker
// passes the bundles that come of it with the lines that `replay` prints.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { forEachSeed, seeds } from "./random.mjs";
import { csvLines, dayText, hourText, firstHour, randomCells } from "./random_inputs.mjs";
import { randomWorld } from "./random_rules.mjs";
import { check, csvRows, scratchFolder, shownLines, tieout, tryTieout } from "./verdicts.mjs";

function writeInputs(folder, inputs) {
  const filled = inputs.filter(([, { rows }]) => rows.length > 0);
  for (const [name, input] of filled)
    writeFileSync(join(folder, `${name}.csv`), `${csvLines(input).join("\n")}\n`);
  return filled.map(([name]) => `${name}.csv`);
}

function buildLedger(folder, { random, days, tables, tableLanguage, texts, inputs }) {
  tieout(folder, "keygen", "--out", "root.key");
  tieout(folder, "init", "--origin", "example.com/random");
  for (const text of texts) {
    writeFileSync(join(folder, "next.rule"), text);
    tieout(folder, "rules", "add", "next.rule");
  }
  tieout(folder, "ingest", ...writeInputs(folder, [...inputs]));

  const corrected = tables.map((table) => {
    const { header, rows } = inputs.get(table.name);
    const changed = rows
      .filter(() => random.percent(20))
      .map((row) => ({ ...row, cells: randomCells(random, table, days, tableLanguage, row.time) }));
    return [table.name, { header, rows: changed }];
  });
  tieout(folder, "ingest", ...writeInputs(folder, corrected), "--correct", "made up");

  for (const { name, keys, grain } of random.shuffled(tables).slice(0, 4)) {
    const row = random.pick(inputs.get(name).rows);
    if (!row) continue;
    const hour = hourText(firstHour(days.settled) + random.below(3) - 1);
    const [year, month] = row.time.split("-");
    const periods = {
      day: dayText(days.settled),
      month: `${year}-${month}`,
      quarter: `${year}-Q${Math.ceil(month / 3)}`,
      effective: row.time,
    };
    const period = periods[grain] ?? hour;
    const run = tryTieout(
      folder,
      "retract",
      name,
      ...keys.map((key, i) => `${key}=${row.key[i]}`),
      "--period",
      period,
      "--reason",
      "made up",
    );
    assert.ok(run.status === 0 || /nothing|no /i.test(run.stderr), run.stderr);
  }
}

/** An invoice needs every input, so this looks for a rule, a subject and an hour that lack none. */
function someInvoice(folder, random, lines) {
  for (const [, start, charge, subject] of random
    .shuffled(lines.filter((line) => line[8] !== "0.00"))
    .slice(0, 5)) {
    const run = tryTieout(
      folder,
      "invoice",
      "--period",
      start,
      "--rule",
      charge.split("_")[0],
      "--subject",
      subject,
      "--format",
      "csv",
    );
    if (run.status === 0) return { id: run.stdout.split("\n")[1].split(",")[0], start };
    assert.match(run.stderr, /missing|zero|too large/);
  }
  return null;
}

async function checkLedger(seed, counts) {
  const [folder, world] = [scratchFolder(), randomWorld(seed)];
  buildLedger(folder, world);
  const root = readFileSync(join(folder, "root.key.pub"));
  const checked = (name) => check(readFileSync(join(folder, name)), { root });

  const replay = tryTieout(
    folder,
    "replay",
    "--period",
    world.period,
    "--rule",
    world.rules.join(),
    "--partial",
    "--all",
    "--format",
    "csv",
  );
  if (replay.status !== 0) return assert.match(replay.stderr, /too large|divi/);
  const lines = csvRows(replay.stdout);
  if (lines.length === 0) return;
  // A line that is alone in its bundle has no other line's inputs to lean on.
  for (const [i, chosen] of [
    lines,
    ...world.random
      .shuffled(lines)
      .slice(0, 4)
      .map((line) => [line]),
  ].entries()) {
    tieout(folder, "bundle", ...chosen.map(([name]) => name), "--out", `${i}.bundle`);
    const bundle = await checked(`${i}.bundle`);
    assert.deepEqual(shownLines(bundle), chosen);
    counts.lines += chosen.length;
    counts.retractions += [...bundle.books.inputs.values()].filter(({ rows }) => rows.length === 0).length;
  }

  const invoice = someInvoice(folder, world.random, lines);
  if (!invoice) return;
  tieout(folder, "bundle", `*/*/${invoice.start}`, "--invoice", invoice.id, "--out", "invoice.bundle");
  const bundle = await checked("invoice.bundle");
  assert.equal(bundle.invoice, invoice.id);
  assert.deepEqual(
    shownLines(bundle),
    csvRows(tieout(folder, "replay", "--invoice", invoice.id, "--format", "csv")),
  );
  counts.invoices++;
}

test("bundles from random ledgers pass", async (t) => {
  const counts = { lines: 0, retractions: 0, invoices: 0 };
  await forEachSeed(t, seeds(6, 0.05), counts, (seed) => checkLedger(seed, counts));
  assert.ok(counts.lines > 100 && counts.retractions > 0 && counts.invoices > 0);
});
