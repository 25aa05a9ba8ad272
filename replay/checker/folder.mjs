// Checks the folder of an audit, a filing or a quarterly report: "Audits and filings" in docs/formats.md.

import { checkBundle } from "./bundle.mjs";
import { MAX_BUNDLE_BYTES, openBundle } from "./bundle_file.mjs";
import { compareTexts, fromUtf8, hex } from "./bytes.mjs";
import { checkHistory } from "./commits.mjs";
import { sha256 } from "./crypto.mjs";
import { isNoteSigned, parseCheckpoint, parseNote, sameCheckpoint } from "./notes.mjs";
import { checkTrust } from "./trust.mjs";
import { Damage, demand, Later, Refusal } from "./verdicts.mjs";
/** @import { CheckedBundle } from "./bundle.mjs" */
/** @import { Progress } from "./bundle_file.mjs" */
/** @import { Trust } from "./trust.mjs" */

/** @typedef {{ path: string, standing: "signed" | "changed" | "missing" | "added" }} FileStanding */
/** @typedef {Awaited<ReturnType<typeof checkFolder>>} CheckedFolder */

const LATEST_MANIFEST = 1;
const MAX_MANIFEST_BYTES = 4 * 1024 * 1024;
const MAX_FILE_BYTES = 1024 * 1024 * 1024;

/** The manifest is sound, and some files are not as it lists them. */
export class FilesDiffer extends Damage {
  /** @param {FileStanding[]} files */
  constructor(files) {
    super("its files are not those that were signed for");
    this.files = files;
  }
}

/**
 * @param {Blob} file
 * @param {string} name
 * @param {number} limit
 */
export async function bytesOf(file, name, limit) {
  if (file.size > limit) {
    throw new Refusal(
      `${name} is larger than ${limit / 2 ** 20} MiB, which is this checker's limit for such a file.`,
    );
  }
  return new Uint8Array(await file.arrayBuffer());
}

/** @param {string} text */
function parseManifest(text) {
  const version = Number(/^tieout filing v([1-9]\d*)\n/.exec(text)?.[1]);
  if (version > LATEST_MANIFEST) throw new Later(`Its MANIFEST is in version ${version}.`);
  const note = parseNote(text);
  const checkpoint = parseCheckpoint(note?.lines.slice(1) ?? []);
  demand(version === 1 && note?.signatures.length === 1 && checkpoint, "its MANIFEST cannot be read");
  const listed = note.lines.slice(4).map((line) => {
    const [, hash, path] = /^([0-9a-f]{64}) {2}(.+)$/su.exec(line) ?? [];
    demand(path, "its MANIFEST cannot be read");
    return { hash, path };
  });
  demand(
    listed.every(({ path }, i) => i === 0 || compareTexts(listed[i - 1].path, path) < 0),
    "its MANIFEST is out of order",
  );
  return { note, checkpoint, hashes: new Map(listed.map(({ path, hash }) => [path, hash])) };
}

/**
 * Says which file a fault is in.
 * @template T
 * @param {string} path
 * @param {() => Promise<T>} check
 */
async function inFile(path, check) {
  try {
    return await check();
  } catch (error) {
    throw error instanceof Damage ? new Damage(`in ${path}, ${error.message}`) : error;
  }
}

/**
 * Returns only if the folder passes.
 * @param {Map<string, Blob>} files By their paths within it.
 * @param {Trust} trust
 * @param {Progress} progress
 */
export async function checkFolder(files, trust, progress) {
  /**
   * @param {string} path
   * @param {number} limit
   */
  const read = (path, limit) => {
    const file = files.get(path);
    demand(file, `it has no ${path}`);
    return bytesOf(file, path, limit);
  };
  const { note, checkpoint, hashes } = parseManifest(fromUtf8(await read("MANIFEST", MAX_MANIFEST_BYTES)));
  const proof = await read("ledger.proof", MAX_BUNDLE_BYTES);
  const history = await inFile("ledger.proof", () =>
    checkHistory(openBundle(proof), trust.checkpoint?.size ?? 0, progress),
  );
  demand(sameCheckpoint(history.head, checkpoint), "ledger.proof does not end at the MANIFEST's checkpoint");
  const signer = history.keys.currentByName(note.signatures[0].name);
  demand(
    signer && (await isNoteSigned(note, signer.name, signer.key)),
    "its MANIFEST is not signed by a current key of its ledger",
  );
  const root = await checkTrust(history, trust);

  /** @type {FileStanding[]} */
  const standings = [];
  /** @type {{ path: string, bundle: CheckedBundle }[]} */
  const bundles = [];
  const paths = [
    ...new Set([...hashes.keys(), ...[...files.keys()].filter((path) => path !== "MANIFEST")]),
  ].sort(compareTexts);
  for (const path of paths) {
    await progress("Checking files", standings.length, paths.length);
    if (!hashes.has(path) || !files.has(path)) {
      standings.push({ path, standing: files.has(path) ? "added" : "missing" });
    } else {
      const isSame = hex(await sha256([await read(path, MAX_FILE_BYTES)])) === hashes.get(path);
      standings.push({ path, standing: isSame ? "signed" : "changed" });
    }
  }
  if (standings.some(({ standing }) => standing !== "signed")) throw new FilesDiffer(standings);

  for (const path of paths.filter((one) => one.endsWith(".bundle"))) {
    const bytes = await read(path, MAX_BUNDLE_BYTES);
    const report = /** @type {Progress} */ (
      (stage, done, total) => progress(`${stage} in ${path}`, done, total)
    );
    const bundle = await inFile(path, () =>
      checkBundle(bytes, { root: trust.root, checkpoint: null }, report),
    );
    demand(
      sameCheckpoint(bundle.history.head, checkpoint),
      `${path} does not end at the MANIFEST's checkpoint`,
    );
    bundles.push({ path, bundle });
  }
  return { history, root, signer, files: standings, bundles };
}
