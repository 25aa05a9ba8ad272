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
/** And in an OpenSSH key: RFC 8709 section 4. */
const SSH_KEY_PREFIX = "0000000b7373682d6564323535313900000020";

/**
 * A text file however it was saved: UTF-8 or UTF-16, with or without a byte order mark, or Windows-1252; and with any line ends.
 * @param {Bytes} bytes
 */
export function savedText(bytes) {
  const mark = hex(bytes.subarray(0, 2));
  const encoding =
    mark === "feff" || bytes[0] === 0 ? "utf-16be" : mark === "fffe" || bytes[1] === 0 ? "utf-16le" : "utf-8";
  const text = new TextDecoder(encoding).decode(bytes);
  const isWindows1252 = encoding === "utf-8" && text.includes("\ufffd");
  // Of that encoding's own characters, a checkpoint has only the dash.
  const decoded = isWindows1252
    ? new TextDecoder("windows-1252").decode(bytes).replaceAll("\x97", "—")
    : text;
  return decoded.replace(/\r\n?/g, "\n");
}

/**
 * Without what mail and word processors add: quoting, indents, no-break spaces and invisible characters.
 * @param {string} text
 */
const withoutMailMarks = (text) =>
  text
    .replace(/\p{Cf}/gu, "")
    .replaceAll("\u00a0", " ")
    .split("\n")
    .map((line) => line.replace(/^[\s>]+/, "").trimEnd())
    .join("\n")
    .trim();

/**
 * Null if the text is blank.
 * @param {string} given A public key in PEM or OpenSSH's form, or its base64 alone, or a fingerprint.
 * @returns {RootClaim | null}
 */
export function parseRoot(given) {
  const text = withoutMailMarks(given);
  if (text === "") return null;
  if (text.includes("PRIVATE KEY")) {
    throw new Refusal(
      "That is a private key. Keep it secret, and give the public one, whose file's name ends in .pub.",
    );
  }
  const digits = text.replace(/[\s:.-]/g, "").toLowerCase();
  if (/^[0-9a-f]{16}$/.test(digits)) return { fingerprint: digits };
  if (/^[0-9a-f]+$/.test(digits))
    throw new Refusal(`A fingerprint has 16 digits and letters, and this has ${digits.length}.`);

  const blocks = [...text.matchAll(/-----BEGIN PUBLIC KEY-----([^-]*)-----END PUBLIC KEY-----/g)];
  if (blocks.length > 1) throw new Refusal("That is more than one key. Give only the root's.");
  const sshKey = /^ssh-ed25519 (\S+)[^\n]*$/.exec(text)?.[1];
  const encoded = fromBase64(sshKey ?? (blocks[0]?.[1] ?? text).replace(/\s/g, ""));
  const prefix = sshKey ? SSH_KEY_PREFIX : PUBLIC_KEY_PREFIX;
  const key =
    encoded && hex(encoded).startsWith(prefix) ? joinBytes([[1], encoded.subarray(prefix.length / 2)]) : null;
  if (key && isKey(key)) return { key };
  throw new Refusal(
    "That is not a root's key. Give an Ed25519 public key, which starts with -----BEGIN PUBLIC KEY----- or ssh-ed25519, or its " +
      "fingerprint of 16 digits and letters.",
  );
}

/** @param {string} text */
export function parseKeptCheckpoint(text) {
  const note = parseNote(`${withoutMailMarks(text)}\n`);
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
  if (size > head.size) {
    throw new OtherLedger(
      `it ends at ${head.size} events, before your checkpoint of ${size}. Either it was made before that checkpoint, ` +
        "or its ledger has been cut back: ask its maker to make it again from the present ledger",
    );
  }
  if (!watchedRoot) {
    throw new Refusal(
      `It holds no proof that it extends your checkpoint of ${size} events. Send its maker that checkpoint, and ask ` +
        "for one that is proved against it (`tieout bundle --checkpoint`).",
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
    const later =
      [...keys.holders.values()].filter(({ name }) => name === keys.root.name).length > rootKeys.length;
    throw new OtherLedger(
      `it does not come from the root key that you gave: its own has the fingerprint ${fingerprints[0]}` +
        (later
          ? ". It names a later root key, which has signed nothing in it and so cannot answer for it: if yours is that one, get the first"
          : ""),
    );
  }
  if (checkpoint) await checkExtends(history, checkpoint);
  const knownBy = root ? ("key" in root ? "key" : "fingerprint") : null;
  return { knownBy, fingerprint: fingerprints[index], extended: checkpoint };
}
