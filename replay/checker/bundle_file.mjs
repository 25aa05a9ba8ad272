// Opens a bundle: schemas/bundle.capnp.

import { fromUtf8, sameBytes, utf8 } from "./bytes.mjs";
import { Struct } from "./capnp.mjs";
import { LATEST_FORMAT } from "./events.mjs";
import { demand, Later } from "./verdicts.mjs";
/** @import { Bytes } from "./bytes.mjs" */

export const MAX_BUNDLE_BYTES = 256 * 1024 * 1024;
const BUNDLE_MAGIC = utf8("tieout bundle\n\0\0");

/** @typedef {ReturnType<typeof openBundle>} BundleFile */

/**
 * Hears how far a check has come. The check waits for it, so it can let the page answer, or throw to stop it.
 * @typedef {(stage: string, done: number, total: number) => Promise<void> | void} Progress
 */

/** @param {Bytes} bytes A file, or its start. */
export const startsAsBundle = (bytes) => sameBytes(bytes.subarray(0, BUNDLE_MAGIC.length), BUNDLE_MAGIC);

/** @param {Bytes} bytes */
export function openBundle(bytes) {
  demand(startsAsBundle(bytes), "it is not a bundle");
  const bundle = Struct.of(bytes.subarray(BUNDLE_MAGIC.length));
  const format = bundle.unsigned(0, 2);
  if (format > LATEST_FORMAT) throw new Later(`It is a bundle in format ${format}.`);
  const [lines, pairings, openings] = [bundle.structs(4), bundle.structs(7), bundle.structs(8)];
  const [hasMaker, statement] = [bundle.data(5).length > 0, bundle.unsigned(16, 8)];
  const isInForm =
    (openings.length > 0
      ? bundle.hasShape(9, 3, [5, 6, 7])
      : bundle.hasShape(statement !== 0 ? 8 : hasMaker ? 7 : 5, 3)) &&
    openings.every(
      (opening) => opening.hasShape(8, 4) && opening.unsigned(4, 4) === 0 && opening.data(3).length === 32,
    ) &&
    bundle.bigUnsigned(0) === BigInt(format) &&
    (hasMaker || statement === 0) &&
    lines.every(
      (line) => (hasMaker ? line.hasShape(2, 1) : line.hasShape(6, 5)) && line.unsigned(4, 4) === 0,
    ) &&
    pairings.every((pairing) => pairing.hasShape(2, 1) && pairing.bigUnsigned(0) <= 1n);
  demand(isInForm, "it lacks a field of a bundle, or has one that it should not");
  return {
    format,
    pieces: bundle.data(0),
    subtrees: bundle.data(1),
    leaves: bundle.datas(2),
    signatures: bundle.data(3),
    asOf: bundle.unsigned(8, 8),
    lines: lines.map((line) => ({
      charge: line.text(0),
      subject: line.text(1),
      start: line.signed(0, 4),
      invoice: line.unsigned(8, 8),
      salt: line.data(2),
      index: line.bigUnsigned(16),
      proof: line.data(3),
      hourLines: line.bigUnsigned(24),
      hourRoot: line.data(4),
      hourIndex: line.bigUnsigned(32),
      hourProof: line.data(5),
    })),
    openings: openings.map((opening) => ({
      value: opening.text(0),
      key: fromUtf8(opening.data(1)),
      start: opening.signed(0, 4),
      text: opening.text(2),
      digest: opening.data(3),
      salt: opening.data(4),
      index: opening.bigUnsigned(8),
      proof: opening.data(5),
      hourLines: opening.bigUnsigned(16),
      hourRoot: opening.data(6),
      hourIndex: opening.bigUnsigned(24),
      hourProof: opening.data(7),
    })),
    maker: bundle.data(5),
    signature: bundle.data(6),
    statement,
    pairings: pairings.map((pairing) => ({
      rows: pairing.numbers(0, 8),
      lines: pairing.numbers(1, 4),
      whole: pairing.flag(0),
    })),
  };
}
