// What `tieout verify` and the checker each make of a bundle or a folder.

import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import "./web_crypto.mjs";
import { checkBundle } from "../../replay/checker/bundle.mjs";
import { checkFolder } from "../../replay/checker/folder.mjs";
import { decimalText, parseDecimal } from "../../replay/checker/fractions.mjs";
import { parseKeptCheckpoint, parseRoot } from "../../replay/checker/trust.mjs";
import { Damage, Later, Refusal } from "../../replay/checker/verdicts.mjs";

export const FIXTURES = fileURLToPath(new URL("../../fixtures", import.meta.url));

const SCRATCH = mkdtempSync(join(tmpdir(), "tieout-checker-"));
process.on("exit", () => rmSync(SCRATCH, { recursive: true, force: true }));

/** A new folder, which is removed when the test's process ends. */
export const scratchFolder = () => mkdtempSync(join(SCRATCH, "case-"));

/** Runs the product in a folder, on its ledger `books` and with its key `root.key` unless told otherwise. */
export function tryTieout(folder, ...args) {
  const env = { PATH: process.env.PATH, HOME: folder, TIEOUT_LEDGER: "books", TIEOUT_KEY: "root.key" };
  const run = spawnSync(process.env.TIEOUT_PROGRAM, args, {
    cwd: folder,
    env,
    encoding: "utf8",
    maxBuffer: 1 << 30,
  });
  if (run.error || run.signal) throw run.error ?? new Error(`tieout ${args.join(" ")} died of ${run.signal}`);
  return run;
}

export function tieout(folder, ...args) {
  const { status, stdout, stderr } = tryTieout(folder, ...args);
  if (status !== 0) throw new Error(`tieout ${args.slice(0, 3).join(" ")} exited with ${status}: ${stderr}`);
  return stdout;
}

/** A folder's files by their paths within it. */
export const readFolder = (folder, prefix = "") =>
  new Map(
    readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
      entry.isDirectory()
        ? [...readFolder(join(folder, entry.name), `${prefix}${entry.name}/`)]
        : [[prefix + entry.name, readFileSync(join(folder, entry.name))]],
    ),
  );

/** Evidence is a bundle's bytes, or a map of a folder's files. */
export function writeEvidence(path, evidence) {
  rmSync(path, { recursive: true, force: true });
  for (const [inner, bytes] of evidence instanceof Map ? evidence : [["", evidence]]) {
    mkdirSync(dirname(join(path, inner)), { recursive: true });
    writeFileSync(join(path, inner), bytes);
  }
  return path;
}

/** `root` and `checkpoint` are the texts of their files. */
export function check(evidence, { root = "", checkpoint } = {}) {
  const trust = {
    root: parseRoot(String(root)),
    checkpoint: checkpoint ? parseKeptCheckpoint(String(checkpoint)) : null,
  };
  if (!(evidence instanceof Map)) return checkBundle(new Uint8Array(evidence), trust, () => {});
  return checkFolder(
    new Map([...evidence].map(([path, bytes]) => [path, new Blob([bytes])])),
    trust,
    () => {},
  );
}

export async function checkerVerdict(evidence, trust) {
  try {
    return { verdict: "passes", checked: await check(evidence, trust) };
  } catch (error) {
    if (![Damage, Later, Refusal].some((kind) => error instanceof kind)) throw error;
    return { verdict: error instanceof Later ? "later" : "fails", message: error.message };
  }
}

export function verifyVerdict(folder, evidence, { root, checkpoint } = {}) {
  const options = Object.entries({ trust: root, checkpoint }).filter(([, text]) => text);
  const args = options.flatMap(([name, text]) => [
    `--${name}`,
    writeEvidence(join(folder, name), Buffer.from(text)),
  ]);
  const { status, stdout, stderr } = tryTieout(
    folder,
    "verify",
    writeEvidence(join(folder, "evidence"), evidence),
    ...args,
  );
  const verdict = status === 0 ? "passes" : /newer version of Tieout/.test(stderr) ? "later" : "fails";
  return { verdict, status, message: stdout + stderr };
}

/** A quantity or a rate as a record has it. The product's CSV may have more decimals, or zeros at the end. */
const recordForm = (text) => text && decimalText(parseDecimal(text), 6);

/** The lines in the product's CSV. No field that these tests meet has a comma. */
export const csvRows = (text) =>
  String(text)
    .trimEnd()
    .split("\n")
    .slice(1)
    .map((row) => row.split(",").map((field, i) => (i === 6 || i === 7 ? recordForm(field) : field)));

/** A checked bundle's lines as `replay` prints them. */
export const shownLines = ({ lines, books }) =>
  lines.map(({ name, period, charge, subject, payer, payee, quantity, rate, cents }) => {
    const amount = String(cents).replace(/\d+/, (digits) => digits.padStart(3, "0").replace(/\d\d$/, ".$&"));
    return [
      name,
      books.calendar.hourText(period.hour),
      charge,
      subject.name,
      payer,
      payee,
      quantity,
      rate,
      amount,
    ];
  });
