// The file that an input came from, and the right to record it: "Signed files" in docs/formats.md.

import { base64, fromBase64 } from "./bytes.mjs";
import { readInput, readSource } from "./events.mjs";
import { rightFor } from "./keys.mjs";
import { memo } from "./memo.mjs";
import { isNoteSigned, parseNote } from "./notes.mjs";
import { demand } from "./verdicts.mjs";
/** @import { LedgerEvent } from "./events.mjs" */
/** @import { Holder, KeyRing } from "./keys.mjs" */

/** @typedef {ReturnType<typeof readSource>} Source */

/**
 * @typedef {object} Provenance
 * @property {Source[]} sources From the outermost file to the document. A retraction has none.
 * @property {Holder | null} attester Who signed the outermost file, if anyone did.
 */

const SIGNED_FILE_HEADINGS = ["tieout signed file v1", "tieout signed file v2"];
const MAX_SOURCE_DEPTH = 16;

/**
 * The holder who signed a file.
 * @param {Source} source
 * @param {KeyRing} keys
 */
async function attesterOf({ name, sha256, attestation }, keys) {
  const note = parseNote(attestation);
  const version = SIGNED_FILE_HEADINGS.indexOf(note?.lines[0] ?? "") + 1;
  const [, fileName, fileHash, encodedKey = "", time = "", ...options] = note?.lines ?? [];
  const [key, digest] = [fromBase64(encodedKey), version === 1 ? null : fromBase64(options.shift() ?? "")];
  const isWhole = version > 0 && /^\d+$/.test(time) && (version === 1 || digest?.length === 32);
  demand(
    note && key && isWhole && (await isNoteSigned(note, "tieout-file", key)),
    `the signature over ${name} is false`,
  );
  demand(
    fileName === name && fileHash === base64(sha256),
    `the signature that goes with ${name} is over another file`,
  );
  const holder = keys.current(key);
  demand(holder, `${name} is signed by a key that was not current`);
  return holder;
}

/**
 * Checks the right to record each input of one commit, before its key changes are applied.
 * @param {LedgerEvent[]} events
 * @param {KeyRing} keys
 * @param {Map<number, Provenance>} provenances Which gains each input's, by position.
 */
export async function checkSources(events, keys, provenances) {
  /** @type {Map<number, Source>} */
  const numbered = new Map();
  for (const source of events.filter(({ kind }) => kind === "source").map(readSource)) {
    demand(
      source.within < source.number && source.sha256.length === 32,
      "a file's number or hash is not a valid one",
    );
    demand(memo(numbered, source.number, () => source) === source, "two files have one number");
  }

  /** @type {Map<number, Promise<Provenance>>} */
  const known = new Map();
  /** @param {number} number */
  const trace = async (number) => {
    const sources = [];
    while (number !== 0) {
      const source = numbered.get(number);
      demand(source && sources.length < MAX_SOURCE_DEPTH, "an input's file is not there");
      sources.unshift(source);
      number = source.within;
    }
    return { sources, attester: sources[0]?.attestation ? await attesterOf(sources[0], keys) : null };
  };

  for (const event of events.filter(({ kind }) => kind === "input")) {
    const { source } = readInput(event);
    const provenance = await memo(known, source, () => trace(source));
    const holder = provenance.attester ?? event.commit.signer;
    demand(
      keys.may(holder, rightFor(event.stream)),
      `${holder.name} has no right to the rows of ${event.stream}`,
    );
    provenances.set(event.position, provenance);
  }
}
