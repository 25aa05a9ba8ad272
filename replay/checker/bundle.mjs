// Checks a bundle: "Bundles" in docs/formats.md.

import { Books } from "./books.mjs";
import { Budget } from "./budget.mjs";
import { openBundle } from "./bundle_file.mjs";
import { base64, compareTexts, joinBytes, u64, utf8 } from "./bytes.mjs";
import { checkHistory } from "./commits.mjs";
import { isSigned, sha256 } from "./crypto.mjs";
import { readInvoice } from "./events.mjs";
import { computeLine, subjectsByName } from "./lines.mjs";
import { memo } from "./memo.mjs";
import { isIncluded, leafHash } from "./merkle.mjs";
import { checkpointText } from "./notes.mjs";
import { openingPlace, openingRecord } from "./openings.mjs";
import { checkPairings, pairingBytes, statementChain } from "./statements.mjs";
import { Missing } from "./timelines.mjs";
import { checkTrust } from "./trust.mjs";
import { Damage, demand, Refusal } from "./verdicts.mjs";
/** @import { BundleFile, Progress } from "./bundle_file.mjs" */
/** @import { Bytes } from "./bytes.mjs" */
/** @import { History } from "./commits.mjs" */
/** @import { LedgerEvent } from "./events.mjs" */
/** @import { Trust } from "./trust.mjs" */

/** @typedef {Awaited<ReturnType<typeof recompute>>} Line */
/** @typedef {Awaited<ReturnType<typeof checkBundle>>} CheckedBundle */
/** @typedef {BundleFile["lines"][number]} ClaimedLine */

const SALT_BYTES = 16;

/**
 * A bundle names its lines and holds none of their figures, so each figure comes from here.
 * @param {Books} books
 * @param {ClaimedLine} claimed
 */
async function recompute(books, { charge, subject: subjectName, start }) {
  const { calendar } = books;
  demand(calendar.covers(start), "a line's time is outside the calendar");
  const name = `${charge}/${subjectName}/${calendar.hourText(start)}`;
  const block = books.rulebook(calendar.dayOf(start)).chargeBlock(charge);
  demand(block, `no approved rule in it has the charge of ${name}`);
  const period = calendar.periodAt(block.grain, start);
  const subject = period.hour === start ? subjectsByName(books, block, period).get(subjectName) : undefined;
  demand(subject, `its inputs give no line ${name}`);
  const line = await computeLine(books, { charge, block, period, subject });
  if (line instanceof Missing) throw new Damage(`${name} cannot be computed: ${line.reason}`);
  const { payer, payee, quantity, rate, cents, record } = line;
  return { name, charge, block, period, subject, payer, payee, quantity, rate, cents, record };
}

/**
 * @param {ClaimedLine | BundleFile["openings"][number]} claimed
 * @param {{ record: Bytes }} line
 * @param {ReturnType<typeof readInvoice>} invoice
 */
async function isOnInvoice(
  { salt, index, proof, hourLines, hourRoot, hourIndex, hourProof },
  { record },
  { hours, root },
) {
  const [leaf, hourHash] = await Promise.all([
    leafHash([salt, record]),
    leafHash([u64(hourLines), hourRoot]),
  ]);
  return (
    salt.length === SALT_BYTES &&
    (await isIncluded({ leaf, index, size: hourLines, proof, root: hourRoot })) &&
    isIncluded({ leaf: hourHash, index: hourIndex, size: hours, proof: hourProof, root })
  );
}

/**
 * Step 4: the lines are on one invoice.
 * @param {BundleFile} file
 * @param {Line[]} lines
 * @param {Map<number, LedgerEvent>} events
 * @param {Progress} progress
 */
async function checkInvoice(file, lines, events, progress) {
  /** @type {Map<LedgerEvent, ReturnType<typeof readInvoice>>} */
  const invoices = new Map();
  for (const [i, line] of lines.entries()) {
    const event = events.get(file.lines[i].invoice);
    demand(event?.kind === "invoice", `the invoice of ${line.name} is not there`);
    const invoice = memo(invoices, event, () => readInvoice(event));
    const isItsOwn =
      invoice.asOf === file.asOf && invoice.payer === line.payer && invoice.payee === line.payee;
    demand(isItsOwn, `${line.name} names an invoice between other parties, or as of another time`);
    demand(
      await isOnInvoice(file.lines[i], line, invoice),
      `${line.name}, as it is computed here, is not on the invoice`,
    );
    await progress("Finding lines on the invoice", i, lines.length);
  }
  for (const opening of file.openings) {
    demand(
      await isOnInvoice(opening, { record: openingRecord(opening) }, [...invoices.values()][0]),
      `it starts from a value of ${opening.value} that the invoice does not sign`,
    );
  }
  const ids = new Set([...invoices.values()].map(({ id }) => id));
  demand(ids.size === 1, "its lines are on several invoices");
  return { invoice: [...ids][0], lineSigners: [...invoices.keys()].map(({ commit }) => commit.signer) };
}

/**
 * Step 5: its maker signed the lines, and any pairings.
 * @param {BundleFile} file
 * @param {Bytes[]} signedParts
 * @param {History} history
 */
async function checkMaker({ maker, signature, asOf }, signedParts, { keys, head }) {
  const signer = keys.current(maker);
  demand(signer, "its maker's key is not a current one");
  const message = `tieout lines v1\n${checkpointText(head)}${asOf}\n${base64(await sha256([joinBytes(signedParts)]))}\n`;
  demand(
    await isSigned(maker, signature, utf8(message)),
    "its lines, as they are computed here, are not those that its maker signed",
  );
  return { invoice: null, lineSigners: [signer] };
}

/**
 * @param {ClaimedLine} a
 * @param {ClaimedLine} b
 */
const lineOrder = (a, b) =>
  a.start - b.start || compareTexts(a.charge, b.charge) || compareTexts(a.subject, b.subject);

/**
 * Returns only if the bundle passes.
 * @param {Bytes} bytes
 * @param {Trust} trust
 * @param {Progress} progress
 */
export async function checkBundle(bytes, trust, progress) {
  const file = openBundle(bytes);
  if (file.asOf === 0 && file.lines.length === 0) {
    throw new Refusal("That is the ledger.proof of a folder, which holds no line. Choose the whole folder.");
  }
  const history = await checkHistory(file, trust.checkpoint?.size ?? 0, progress);
  const root = await checkTrust(history, trust);
  demand(file.asOf <= history.head.size, "it is as of more events than it has");
  demand(
    file.lines.every((line, i) => i === 0 || lineOrder(file.lines[i - 1], line) < 0),
    "its lines are out of order",
  );
  demand(
    file.openings.every(
      (one, i, all) =>
        i === 0 ||
        (all[i - 1].start - one.start || compareTexts(openingPlace(all[i - 1]), openingPlace(one))) < 0,
    ),
    "its openings are repeated or out of order",
  );
  demand(file.lines.length + file.pairings.length > 0, "it holds no line");

  const earlier = history.events.filter(({ position }) => position < file.asOf);
  const books = new Books(
    earlier,
    (name, position) => history.keys.wasRevoked(name, position),
    new Budget(bytes.length),
  );
  for (const opening of file.openings) books.openings.set(openingPlace(opening), opening);
  const lines = [];
  for (const claimed of file.lines) {
    await progress("Computing lines", lines.length, file.lines.length);
    lines.push(await recompute(books, claimed));
  }

  const events = new Map(history.events.map((event) => [event.position, event]));
  const chain = file.statement === 0 ? null : statementChain(file.statement, earlier);
  const signedParts = [
    ...lines.map(({ record }) => record),
    ...(chain ? [pairingBytes(chain, file.pairings)] : []),
  ];
  const { invoice, lineSigners } = await (file.maker.length === 0
    ? checkInvoice(file, lines, events, progress)
    : checkMaker(file, signedParts, history));
  const comparison = chain && checkPairings(chain, file.pairings, lines, events);
  return {
    history,
    root,
    asOf: file.asOf,
    events,
    books,
    lines,
    openings: [...books.openingsUsed],
    invoice,
    lineSigners,
    comparison,
  };
}
