// A bundle's tree, seals, signatures and rights: steps 1 and 2 of "Bundles" in docs/formats.md.

import { joinBytes, sameBytes, utf8 } from "./bytes.mjs";
import { isSigned } from "./crypto.mjs";
import { EVENT_STREAMS, openEvent, openUnsigned, peekEvent, readPart, readSeal } from "./events.mjs";
import { KeyRing, rightFor } from "./keys.mjs";
import { GrowingTree, HASH_BYTES, leafHash } from "./merkle.mjs";
import { checkpointText } from "./notes.mjs";
import { checkSources } from "./sources.mjs";
import { demand, Later } from "./verdicts.mjs";
/** @import { BundleFile, Progress } from "./bundle_file.mjs" */
/** @import { Bytes } from "./bytes.mjs" */
/** @import { LedgerEvent } from "./events.mjs" */
/** @import { Holder } from "./keys.mjs" */
/** @import { Provenance } from "./sources.mjs" */

/** @typedef {{ signer: Holder, first: number, size: number }} Commit Its size is the ledger's at its end. */
/** @typedef {{ position: number, bytes: Bytes }} Leaf Its bytes are its event's. */
/** @typedef {ReturnType<typeof readSeal>} Seal */
/** @typedef {Awaited<ReturnType<typeof checkHistory>>} History */

const LEAF_PIECE = 255;
const EVENT_OFFSET = 48;
const MAX_LEAF_BYTES = 65535;
const SIGNATURE_BYTES = 64;
const PIECES_PER_REPORT = 500;

/**
 * Joins the parts of an event that is too long for one leaf.
 * @param {Leaf[]} leaves
 * @param {number} at The index of the event's first leaf.
 * @param {number} end The position at which its section ends.
 */
function eventAt(leaves, at, end) {
  const first = openEvent(leaves[at].bytes);
  if (first.kind !== "part") return { opened: first, count: 1 };
  const { count } = readPart(first);
  const parts = leaves.slice(at, at + count).map(({ position, bytes }, i) => {
    const opened = openEvent(bytes);
    const part =
      opened.kind === "part" && position === leaves[at].position + i && position < end
        ? readPart(opened)
        : null;
    demand(part?.index === i && part.count === count, "the parts of an event do not follow one another");
    return part.bytes;
  });
  demand(count > 1 && parts.length === count, "an event lacks some of its parts");
  return { opened: openEvent(joinBytes(parts)), count };
}

/**
 * @param {Seal} seal
 * @param {number} position
 */
function checkSealFields({ first, previousSeal, previousSignature, sections }, position) {
  const hashes = [
    previousSeal,
    ...sections.flatMap(({ closing, blockListOpening }) => [closing, blockListOpening]),
  ];
  const isWhole =
    hashes.every(({ length }) => length === HASH_BYTES) && previousSignature.length === SIGNATURE_BYTES;
  demand(isWhole, "a seal has a hash or a signature of the wrong length");
  const covered = sections.reduce((sum, { count }) => sum + count, 0);
  const isCovered =
    covered > 0 && first + covered === position && sections.every((one) => one.blockListCount < one.count);
  demand(isCovered, "a seal's sections do not cover its commit");
}

/**
 * Places each included leaf of a signed commit in its section, and checks the signer's right to each section.
 * @param {Leaf[]} leaves
 * @param {Seal} seal
 * @param {Commit} commit
 * @param {KeyRing} keys
 */
function eventsOfCommit(leaves, { sections }, commit, keys) {
  const { signer, first } = commit;
  /** @type {LedgerEvent[]} */
  const events = [];
  demand(
    leaves.every(({ position }) => position >= first),
    "an event lies outside the commit that follows it",
  );
  let [at, end] = [0, first];
  for (const { stream, count } of sections) {
    if (stream.startsWith("@") && !Object.values(EVENT_STREAMS).includes(stream)) {
      throw new Later("It holds a stream of events that this checker does not know.");
    }
    const maySubmit = !stream.startsWith("@") && keys.may(signer, "submit");
    demand(
      keys.may(signer, rightFor(stream)) || maySubmit,
      `${signer.name} signed ${stream} without the right to`,
    );

    const start = at;
    for (end += count; leaves[at]?.position < end;) {
      const { position } = leaves[at];
      const { opened, count: taken } = eventAt(leaves, at, end);
      const isOfStream =
        opened.kind === "input" ? !stream.startsWith("@") : EVENT_STREAMS[opened.kind] === stream;
      demand(isOfStream, `event ${position} is not of its section's stream`);
      events.push({ ...opened, position, stream, commit });
      at += taken;
    }
    demand(stream !== "@keys" || at - start === count, "some of a commit's key changes are left out");
  }
  return events;
}

/**
 * @param {BundleFile} file
 * @param {number} watchedSize The size of an earlier checkpoint, at which the tree's root is wanted.
 * @param {Progress} progress
 */
export async function checkHistory(file, watchedSize, progress) {
  const { pieces, subtrees, leaves, signatures } = file;
  const leafCount = pieces.reduce((count, piece) => count + (piece === LEAF_PIECE ? 1 : 0), 0);
  demand(
    leaves.length === leafCount && subtrees.length === (pieces.length - leafCount) * HASH_BYTES,
    "its tree has pieces too many or too few",
  );
  demand(
    leaves.every(({ length }) => EVENT_OFFSET < length && length <= MAX_LEAF_BYTES),
    "a leaf is too short or too long",
  );
  demand(
    pieces[0] === LEAF_PIECE && peekEvent(leaves[0].subarray(EVENT_OFFSET)).kind === "genesis",
    "it lacks the ledger's first event",
  );

  const keys = new KeyRing(openUnsigned(leaves[0].subarray(EVENT_OFFSET)));
  const tree = new GrowingTree();
  /** @type {LedgerEvent[]} */
  const events = [];
  /** @type {Map<number, Provenance>} */
  const provenances = new Map();
  /** @type {Leaf[]} */
  let unsealed = [];
  let [nextLeaf, nextSubtree, nextSignature, sealedSize] = [0, 0, 0, 0];
  let [format, watchedRoot] = [1, /** @type {Bytes | null} */ (null)];

  /**
   * @param {Bytes} leaf
   * @param {Seal} seal
   */
  async function checkCommit(leaf, seal) {
    const position = tree.size;
    demand(
      sameBytes(seal.frontier, joinBytes(await tree.frontier())),
      `the seal at event ${position} is not of this tree`,
    );
    tree.append(0, leafHash([leaf]));
    const checkpoint = checkpointText({ origin: keys.origin, size: tree.size, root: await tree.root() });
    const signature = signatures.subarray(nextSignature, (nextSignature += SIGNATURE_BYTES));
    demand(
      await isSigned(seal.signer, signature, utf8(checkpoint)),
      `the signature of the seal at event ${position} is false`,
    );
    const signer = keys.current(seal.signer);
    demand(signer, `the seal at event ${position} is by a key that was not current`);
    demand(seal.first >= sealedSize, "two commits overlap");
    signer.hasSigned = true;

    format = Math.max(format, openEvent(leaf.subarray(EVENT_OFFSET)).format);
    checkSealFields(seal, position);
    const own = eventsOfCommit(unsealed, seal, { signer, first: seal.first, size: tree.size }, keys);
    await checkSources(own, keys, provenances);
    keys.applyChanges(own);
    for (const event of own) {
      events.push(event);
      format = Math.max(format, event.format);
    }
    [unsealed, sealedSize] = [[], tree.size];
  }

  for (const [i, piece] of pieces.entries()) {
    if (piece === LEAF_PIECE) {
      const leaf = leaves[nextLeaf++];
      const bytes = leaf.subarray(EVENT_OFFSET);
      if (peekEvent(bytes).kind === "seal") {
        await checkCommit(leaf, readSeal(openUnsigned(bytes)));
      } else {
        unsealed.push({ position: tree.size, bytes });
        tree.append(0, leafHash([leaf]));
      }
    } else {
      demand(
        tree.size % 2 ** piece === 0 && Number.isSafeInteger(tree.size + 2 ** piece),
        "a subtree is out of its place",
      );
      tree.append(piece, subtrees.subarray(nextSubtree, (nextSubtree += HASH_BYTES)));
    }
    if (tree.size === watchedSize) watchedRoot = await tree.root();
    if (i % PIECES_PER_REPORT === 0)
      await tree.frontier().then(() => progress("Checking proofs and signatures", i, pieces.length));
  }
  demand(
    sealedSize === tree.size && nextSignature === signatures.length,
    "it does not end with a signed seal",
  );
  demand(file.format === (file.openings.length > 0 ? 2 : format), "its format is not that of its events");
  return {
    keys,
    events,
    provenances,
    watchedRoot,
    head: { origin: keys.origin, size: tree.size, root: await tree.root() },
  };
}
