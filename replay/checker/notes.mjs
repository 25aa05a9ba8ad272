// Signed notes and checkpoints, as C2SP's signed-note and tlog-checkpoint define them.

import { base64, fromBase64, sameBytes, utf8 } from "./bytes.mjs";
import { isSigned, sha256 } from "./crypto.mjs";
import { HASH_BYTES } from "./merkle.mjs";
/** @import { Bytes } from "./bytes.mjs" */

/** @typedef {{ origin: string, size: number, root: Bytes }} Checkpoint */
/** @typedef {NonNullable<ReturnType<typeof parseNote>>} Note */

const MAX_SIGNATURES = 100;

/**
 * A key's name, or a ledger's origin.
 * @param {string} text
 */
export const isKeyName = (text) => /^[^\p{White_Space}\p{Cc}+\u202a-\u202e\u2066-\u2069]+$/u.test(text);

/**
 * Null if it is no note.
 * @param {string} whole
 */
export function parseNote(whole) {
  const split = whole.lastIndexOf("\n\n");
  if (split < 0 || !whole.endsWith("\n") || /[^\n -\u{10ffff}]/u.test(whole)) return null;
  const signatures = [];
  for (const line of whole.slice(split + 2, -1).split("\n")) {
    const [, name, encoded] = /^— (\S+) (\S+)$/.exec(line) ?? [];
    const bytes = encoded && fromBase64(encoded);
    if (!bytes || bytes.length < 5 || signatures.length === MAX_SIGNATURES) return null;
    signatures.push({ name, keyId: bytes.subarray(0, 4), signature: bytes.subarray(4) });
  }
  return { text: whole.slice(0, split + 1), lines: whole.slice(0, split).split("\n"), signatures };
}

/**
 * @param {Note} note
 * @param {string} name
 * @param {Bytes} key
 */
export async function isNoteSigned({ text, signatures }, name, key) {
  const keyId = (await sha256([utf8(`${name}\n`), key])).subarray(0, 4);
  const own = signatures.find((one) => one.name === name && sameBytes(one.keyId, keyId));
  return own !== undefined && isSigned(key, own.signature, utf8(text));
}

/** @param {Checkpoint} checkpoint */
export const checkpointText = ({ origin, size, root }) => `${origin}\n${size}\n${base64(root)}\n`;

/**
 * Null unless the lines start as a checkpoint's do.
 * @param {string[]} lines
 * @returns {Checkpoint | null}
 */
export function parseCheckpoint([origin, size = "", encodedRoot = ""]) {
  const root = fromBase64(encodedRoot);
  return origin && /^(0|[1-9]\d*)$/.test(size) && root?.length === HASH_BYTES
    ? { origin, size: Number(size), root }
    : null;
}

/**
 * @param {Checkpoint} a
 * @param {Checkpoint} b
 */
export const sameCheckpoint = (a, b) => checkpointText(a) === checkpointText(b);
