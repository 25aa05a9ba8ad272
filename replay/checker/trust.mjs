// What the reader brings from outside the evidence: the root's key or its fingerprint, and an earlier checkpoint.

import { fromBase64, hex, joinBytes, sameBytes } from "./bytes.mjs";
import { fingerprintOf, isKey } from "./crypto.mjs";
import { isNoteSigned, parseCheckpoint, parseNote } from "./notes.mjs";
import { OtherLedger, Refusal } from "./verdicts.mjs";
/** @import { Bytes } from "./bytes.mjs" */
/** @import { History } from "./commits.mjs" */

/** @typedef {ReturnType<typeof parseKeptCheckpoint>} KeptCheckpoint */
/** @typedef {{ key: Bytes } | { fingerprint: string }} RootClaim */
/** @typedef {{ root: RootClaim | null, checkpoint: KeptCheckpoint | null }} Trust */

/** What stands before an Ed25519 key in SubjectPublicKeyInfo. */
const PUBLIC_KEY_PREFIX = "302a300506032b6570032100";

/**
 * A text file however it was saved: UTF-8 or UTF-16, with or without a byte order mark, and with any line ends.
 * @param {Bytes} bytes
 */
export function savedText(bytes) {
  const mark = hex(bytes.subarray(0, 2));
  const encoding =
    mark === "feff" || bytes[0] === 0 ? "utf-16be" : mark === "fffe" || bytes[1] === 0 ? "utf-16le" : "utf-8";
  return new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
}

/**
 * Null if the text is blank.
 * @param {string} text A public key in PEM, or its base64 alone, or a fingerprint.
 * @returns {RootClaim | null}
 */
export function parseRoot(text) {
  if (text.trim() === "") return null;
  if (text.includes("PRIVATE KEY")) {
    throw new Refusal(
      "That is a private key. Keep it secret, and give the public one, whose file's name ends in .pub.",
    );
  }
  const digits = text.replace(/[\s:-]/g, "").toLowerCase();
  if (/^[0-9a-f]{16}$/.test(digits)) return { fingerprint: digits };
  if (/^[0-9a-f]+$/.test(digits))
    throw new Refusal(`A fingerprint has 16 digits and letters, and this has ${digits.length}.`);

  const blocks = [...text.matchAll(/-----BEGIN PUBLIC KEY-----([^-]*)-----END PUBLIC KEY-----/g)];
  if (blocks.length > 1) throw new Refusal("That is more than one key. Give only the root's.");
  const encoded = fromBase64((blocks[0]?.[1] ?? text).replace(/\s/g, ""));
  const key =
    encoded && hex(encoded.subarray(0, 12)) === PUBLIC_KEY_PREFIX
      ? joinBytes([[1], encoded.subarray(12)])
      : null;
  if (key && isKey(key)) return { key };
  throw new Refusal(
    "That is not a root's key. Give an Ed25519 public key, which starts with -----BEGIN PUBLIC KEY-----, or its " +
      "fingerprint of 16 digits and letters.",
  );
}

/** @param {string} text */
export function parseKeptCheckpoint(text) {
  const note = parseNote(`${text.trim()}\n`);
  const checkpoint = note && parseCheckpoint(note.lines);
  if (checkpoint) return { ...checkpoint, note };
  throw new Refusal(
    "That is not a checkpoint. Give a file that `tieout checkpoint` or `tieout cosign` wrote.",
  );
}

/**
 * @param {History} history
 * @param {KeptCheckpoint} checkpoint
 */
async function checkExtends({ keys, head, watchedRoot }, { origin, size, root, note }) {
  if (origin !== head.origin) throw new OtherLedger(`your checkpoint is of another ledger, ${origin}`);
  const signed = await Promise.all(
    [...keys.holders.values()].map(({ key }) => isNoteSigned(note, origin, key)),
  );
  if (!signed.includes(true)) throw new OtherLedger("your checkpoint is not signed by any key of its ledger");
  if (!watchedRoot) {
    const reason =
      size > head.size ? `It ends at ${head.size} events, before` : "It holds no proof that it extends";
    throw new Refusal(
      `${reason} your checkpoint of ${size} events. Ask its maker for one that is proved against that checkpoint ` +
        "(`tieout bundle --checkpoint`), or check it without the checkpoint.",
    );
  }
  if (!sameBytes(watchedRoot, root))
    throw new OtherLedger(`its first ${size} events are not those of your checkpoint`);
}

/**
 * Checks a history against what the reader trusts, and says which root key it comes from.
 * @param {History} history
 * @param {Trust} trust
 */
export async function checkTrust(history, { root, checkpoint }) {
  const { keys } = history;
  // Any root can name someone else's key as its next, so a later key counts only once it has signed.
  const rootKeys = [...keys.holders.values()].filter(
    (holder) => holder.name === keys.root.name && holder.hasSigned,
  );
  const fingerprints = await Promise.all(rootKeys.map(({ key }) => fingerprintOf(key)));
  const index = root
    ? rootKeys.findIndex(({ key }, i) =>
        "key" in root ? sameBytes(key, root.key) : fingerprints[i] === root.fingerprint,
      )
    : 0;
  if (index < 0) {
    throw new OtherLedger(
      `it does not come from the root key that you gave: its own has the fingerprint ${fingerprints[0]}`,
    );
  }
  if (checkpoint) await checkExtends(history, checkpoint);
  const knownBy = root ? ("key" in root ? "key" : "fingerprint") : null;
  return { knownBy, fingerprint: fingerprints[index], extended: checkpoint };
}
