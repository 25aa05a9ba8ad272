// Tells evidence from the files that are chosen by mistake, and says what to do about each.

import { MAX_BUNDLE_BYTES, startsAsBundle } from "./bundle_file.mjs";
import { bytesOf } from "./folder.mjs";
import { savedText } from "./trust.mjs";
import { Refusal } from "./verdicts.mjs";

const MAX_KEY_FILE_BYTES = 1024 * 1024;

/** @type {[RegExp, string][]} How a file starts, and what to say. */
const MISTAKEN_FILES = [
  [/^$/, "is empty. Its download may have failed: get another copy."],
  [/PRIVATE KEY/, "is a private key. Keep it secret: this page never needs it."],
  [/PUBLIC KEY/, "is a public key. Give it as the root's key, and choose a bundle or a folder here."],
  [/^PK/, "is a zip or a workbook. Unpack a zip, and then choose the bundle or the folder that it holds."],
  [/^tieout filing/, "is the list of a folder's files. Choose the whole folder."],
  [
    /^tieout bundle/,
    "was a bundle, and has been changed as text. Get another copy, sent as an attachment or in a zip.",
  ],
  [
    /^/,
    "is not a bundle. Choose a file whose name ends in .bundle, or the whole folder that this one came in.",
  ],
];

/** @param {File} file */
export async function chosenBundle(file) {
  const start = new Uint8Array(await file.slice(0, 256).arrayBuffer());
  if (startsAsBundle(start)) return bytesOf(file, file.name, MAX_BUNDLE_BYTES);
  throw new Refusal(
    `${file.name} ${MISTAKEN_FILES.find(([pattern]) => pattern.test(savedText(start)))?.[1]}`,
  );
}

/**
 * A folder's files by their paths within it.
 * @param {File[]} chosen
 */
export function chosenFolder(chosen) {
  const files = new Map(chosen.map((file) => [file.webkitRelativePath.replace(/^[^/]*\//, ""), file]));
  if (files.size === 0) throw new Refusal("That folder is empty. Its download or unpacking may have failed.");
  if (files.has("MANIFEST") || files.has("ledger.proof")) return files;
  const inner = [...files.keys()].find((path) => path.endsWith("/MANIFEST"));
  if (inner)
    throw new Refusal(
      `That folder has no MANIFEST, but ${inner.slice(0, -9)} within it has. Choose that one.`,
    );
  throw new Refusal(
    files.has("checkpoint")
      ? "That is a whole ledger, or an export of one, which `tieout verify` or `tieout restore` checks. For this " +
          "page, ask its keeper for a bundle or an audit."
      : "That folder has no MANIFEST, so it is not an audit, a filing or a quarterly report. If it should be one, " +
          "get another copy. To check one bundle in it, choose that bundle.",
  );
}

/** @param {File} file A key or a checkpoint. */
export async function chosenText(file) {
  const text = savedText(await bytesOf(file, file.name, MAX_KEY_FILE_BYTES));
  if (text.trim() === "") throw new Refusal(`${file.name} is empty. Get another copy.`);
  return text;
}
