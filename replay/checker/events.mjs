// The events of schemas/event.capnp, with the fields that a bundle's check reads. Offsets are those that
// `capnp compile -ocapnp` prints.

import { Struct } from "./capnp.mjs";
import { demand, Later } from "./verdicts.mjs";
/** @import { Bytes } from "./bytes.mjs" */

export const LATEST_FORMAT = 2;

/** Each kind of event, in the order of the union, with its stream. The first four have none of their own. */
export const EVENT_STREAMS = {
  input: "",
  part: "",
  blockList: "",
  seal: "",
  reason: "@notes",
  source: "@notes",
  genesis: "@keys",
  grant: "@keys",
  rotation: "@keys",
  revocation: "@keys",
  calendar: "@rules",
  table: "@rules",
  rule: "@rules",
  withdrawal: "@rules",
  requirement: "@rules",
  approval: "@approvals",
  billingRun: "@invoices",
  invoice: "@invoices",
  dispute: "@disputes",
  resolution: "@disputes",
  ending: "@rules",
  statement: "@statements",
  repeats: "@repeats",
  timestamp: "@timestamps",
};
/** @typedef {keyof typeof EVENT_STREAMS} EventKind */
const EVENT_KINDS = /** @type {EventKind[]} */ (Object.keys(EVENT_STREAMS));

const FORMAT_2_KINDS = ["ending", "statement", "repeats", "timestamp"];

export const TABLE_GRAINS = /** @type {const} */ ([
  "interval",
  "hour",
  "day",
  "month",
  "quarter",
  "effective",
]);
const COLUMN_KINDS = /** @type {const} */ (["number", "text", "flag", "date"]);
const COLUMN_ROLES = /** @type {const} */ (["plain", "lastDay", "continuation"]);

/**
 * An event whose signer is known. The readers below give its fields.
 * @typedef {object} LedgerEvent
 * @property {number} position
 * @property {string} stream
 * @property {Commit} commit
 * @property {number} format
 * @property {EventKind} kind
 * @property {Struct} root
 */
/** @import { Commit } from "./commits.mjs" */

/**
 * The format and the kind stand at the same place in every format. The kind is undefined if it is unknown.
 * @param {Bytes} bytes
 * @returns {{ format: number, kind: EventKind | undefined }}
 */
export function peekEvent(bytes) {
  demand(bytes.length >= 16, "an event is cut short");
  return { format: bytes[8] + 256 * bytes[9], kind: EVENT_KINDS[bytes[10] + 256 * bytes[11]] };
}

/**
 * For the first event and a seal, which must be read before they are known to be signed, and so to be later.
 * @param {Bytes} bytes
 */
export const openUnsigned = (bytes) => ({ format: peekEvent(bytes).format, root: Struct.of(bytes) });

/** @param {Bytes} bytes Of an event that was signed. */
export function openEvent(bytes) {
  const { format, kind } = peekEvent(bytes);
  if (format > LATEST_FORMAT) throw new Later(`It holds an event in format ${format}.`);
  if (!kind || (format === 1 && FORMAT_2_KINDS.includes(kind)))
    throw new Later("It holds a kind of event that this checker does not know.");
  demand(format > 0, "an event has no format");
  const root = Struct.of(bytes);
  demand(
    kind !== "input" || (format === 1 && root.dataWords === 3 && root.hasShape(1, 3)),
    "an input is not in its one layout",
  );
  return { format, kind, root };
}

/** @typedef {{ format: number, root: Struct }} Opened */

/** @param {Opened} event */
export const readInput = ({ root }) => ({
  row: root.unsigned(4, 4),
  time: root.signed(8, 4),
  source: root.unsigned(12, 4),
  definition: root.unsigned(16, 8),
  cells: root.data(0),
});

/** @param {Opened} event */
export function readPart({ root }) {
  const part = root.struct(0);
  return { index: part.unsigned(0, 4), count: part.unsigned(4, 4), bytes: part.data(0) };
}

/** @param {Opened} event */
export function readSeal({ root }) {
  const seal = root.struct(0);
  return {
    signer: seal.data(0),
    time: seal.signed(0, 8),
    first: seal.unsigned(8, 8),
    previousSeal: seal.data(1),
    previousSignature: seal.data(2),
    frontier: seal.data(3),
    sections: seal.structs(4).map((section) => ({
      stream: section.text(0),
      from: section.signed(0, 4),
      to: section.signed(4, 4),
      count: section.unsigned(8, 8),
      closing: section.data(1),
      blockListCount: section.unsigned(16, 4),
      blockListOpening: section.data(2),
    })),
  };
}

/** @param {Opened} event */
export function readSource({ root }) {
  const source = root.struct(0);
  return {
    number: source.unsigned(0, 4),
    within: source.unsigned(4, 4),
    // A file system's names need not be UTF-8.
    name: source.text(0, (bytes) => new TextDecoder().decode(bytes)),
    sha256: source.data(1),
    sheet: source.text(2),
    attestation: source.text(3),
    derivations: source.texts(6),
  };
}

/** @param {Opened} event */
export function readGenesis({ root }) {
  const genesis = root.struct(0);
  return { origin: genesis.text(0), name: genesis.text(1), key: genesis.data(2) };
}

/** @param {Opened} event */
export function readGrant({ root }) {
  const grant = root.struct(0);
  return { name: grant.text(0), key: grant.data(1), rights: grant.texts(2) };
}

/** @param {Opened} event */
export const readRotation = ({ root }) => ({ key: root.struct(0).data(0) });

/** @param {Opened} event */
export function readRevocation({ root }) {
  const revocation = root.struct(0);
  return { key: revocation.data(0), compromised: revocation.flag(0), since: revocation.unsigned(8, 8) };
}

/** @param {Opened} event */
export function readCalendar({ root }) {
  const calendar = root.struct(0);
  return {
    zone: calendar.text(0),
    changes: calendar.structs(1).map((change) => ({ at: change.signed(0, 8), offset: change.signed(8, 4) })),
    end: calendar.signed(0, 8),
  };
}

/**
 * @template T
 * @param {readonly T[]} names
 * @param {number} index
 */
function enumerant(names, index) {
  demand(index < names.length, "a table's definition has an unknown grain, kind or role");
  return names[index];
}

/** @typedef {ReturnType<typeof readTable>} TableDefinition */
/** @typedef {TableDefinition["columns"][number]} Column */

/** @param {Opened} event */
export function readTable({ root, format }) {
  const table = root.struct(0);
  return {
    name: table.text(0),
    grain: enumerant(TABLE_GRAINS, table.unsigned(0, 2)),
    columns: table.structs(1).map((column) => ({
      name: column.text(0),
      kind: enumerant(COLUMN_KINDS, column.unsigned(0, 2)),
      key: column.flag(16),
      optional: column.flag(17),
      unit: [3, 4, 5, 6, 7].map((offset) => (offset < 6 || format > 1 ? column.signed(offset, 1) : 0)),
      choices: column.texts(1),
      role: enumerant(COLUMN_ROLES, format > 1 ? column.unsigned(8, 2) : 0),
    })),
  };
}

/** @param {Opened} event */
export function readRuleVersion({ root }) {
  const version = root.struct(0);
  return { text: version.text(0), number: version.unsigned(0, 4) };
}

/** @param {Opened} event */
export function readWithdrawal({ root, format }) {
  const withdrawal = root.struct(0);
  return { version: withdrawal.unsigned(0, 8), unopposed: format > 1 && withdrawal.flag(64) };
}

/** @param {Opened} event */
export function readEnding({ root }) {
  const ending = root.struct(0);
  return { rule: ending.text(0), last: ending.signed(0, 4) };
}

/** @param {Opened} event */
export function readRequirement({ root }) {
  const requirement = root.struct(0);
  return { rule: requirement.text(0), approvers: requirement.texts(1) };
}

/** @param {Opened} event */
export const readApproval = ({ root }) => ({ subject: root.struct(0).unsigned(0, 8) });

/** @param {Opened} event */
export function readInvoice({ root }) {
  const invoice = root.struct(0);
  return {
    id: invoice.text(0),
    asOf: invoice.unsigned(0, 8),
    payer: invoice.text(1),
    payee: invoice.text(2),
    hours: invoice.bigUnsigned(16),
    root: invoice.data(4),
  };
}

/** @param {Opened} event */
export function readStatement({ root }) {
  const statement = root.struct(0);
  return {
    id: statement.text(0),
    issuer: statement.text(1),
    party: statement.texts(2),
    start: statement.signed(0, 4),
    end: statement.signed(4, 4),
    follows: statement.text(3),
    adjusts: statement.flag(128),
    negated: statement.flag(129),
    withdrawn: statement.flag(130),
    mapping: statement.texts(4),
    codes: statement.structs(5).map((code) => ({
      code: code.text(0),
      rows: code.unsigned(0, 8),
      amount: code.text(1),
      hourly: code.flag(64),
    })),
    amends: statement.unsigned(24, 8),
  };
}
