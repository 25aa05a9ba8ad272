// Builds a made-up ledger, and a bundle or a folder from it, with true hashes and signatures by made-up keys. It is
// told what to build by a plan, which a test can make false in any way. It shares no code with the checker.

import { createHash, createPrivateKey, createPublicKey, sign } from "node:crypto";
import { data, message, numbers, pointers, struct, structs } from "./capnp_writer.mjs";

export const hash = (...parts) =>
  parts.reduce((sum, part) => sum.update(Buffer.from(part)), createHash("sha256")).digest();
const big = (number, size = 8) =>
  Buffer.from(
    BigInt.asUintN(8 * size, BigInt(number))
      .toString(16)
      .padStart(2 * size, "0"),
    "hex",
  );

const pairs = new Map();

/** The key pair that goes by a name. */
export function pair(name) {
  if (!pairs.has(name)) {
    const der = Buffer.concat([Buffer.from("302e020100300506032b657004220420", "hex"), hash(name)]);
    const secret = createPrivateKey({ key: der, format: "der", type: "pkcs8" });
    const exported = (format) => createPublicKey(secret).export({ format, type: "spki" });
    const key = Buffer.concat([Buffer.of(1), exported("der").subarray(12)]);
    pairs.set(name, { key, pem: exported("pem"), sign: (text) => sign(null, Buffer.from(text), secret) });
  }
  return pairs.get(name);
}

const keyOf = (key) => (typeof key === "string" ? pair(key).key : key);

export function signedNote(text, name, signer) {
  const keyId = hash(`${name}\n`, pair(signer).key).subarray(0, 4);
  return `${text}\n— ${name} ${Buffer.concat([keyId, pair(signer).sign(text)]).toString("base64")}\n`;
}

const split = (count) => 2 ** Math.ceil(Math.log2(count) - 1);
const rootOf = (leaves) =>
  leaves.length === 1
    ? leaves[0]
    : hash([1], rootOf(leaves.slice(0, split(leaves.length))), rootOf(leaves.slice(split(leaves.length))));

function frontierOf(leaves) {
  const size = 2 ** Math.floor(Math.log2(leaves.length));
  return leaves.length === 0 ? [] : [rootOf(leaves.slice(0, size)), ...frontierOf(leaves.slice(size))];
}

function proofOf(leaves, index) {
  if (leaves.length === 1) return [];
  const [left, right] = [leaves.slice(0, split(leaves.length)), leaves.slice(split(leaves.length))];
  return index < left.length
    ? [...proofOf(left, index), rootOf(right)]
    : [...proofOf(right, index - left.length), rootOf(left)];
}

export function varint(number) {
  const rest = BigInt(number) >> 7n;
  return Buffer.concat([
    Buffer.of(Number(BigInt(number) & 127n) | (rest ? 128 : 0)),
    ...(rest ? [varint(rest)] : []),
  ]);
}

/** One row, or none if `values` is null. A value is a whole number that is not negative, or a cell's bytes. */
export const cells = (key, values) =>
  Buffer.concat([
    varint(Buffer.byteLength(key)),
    Buffer.from(key),
    varint(values ? 1 : 0),
    ...(values ?? []).map((value) => (typeof value === "number" ? varint(32 * value) : Buffer.from(value))),
  ]);

const column = (c) =>
  struct(
    [
      [0, 2, c.kind],
      [2, 1, (c.key ? 1 : 0) + (c.optional ? 2 : 0)],
      ...(c.unit ?? []).map((power, i) => [3 + i, 1, power]),
      [8, 2, c.role],
    ],
    [c.name, pointers(c.choices ?? [])],
  );
const section = (s) =>
  struct(
    [
      [0, 4, s.from],
      [4, 4, s.to],
      [8, 8, s.count],
      [16, 4, s.blockListCount],
    ],
    [s.stream, s.closing, s.blockListOpening],
  );
const code = (c) =>
  struct(
    [
      [0, 8, c.rows],
      [8, 1, 1],
    ],
    [c.code, c.amount],
  );

/** For each kind of event: its tag, its stream and its body. `at` gives the position of the event with an ID. */
const KINDS = {
  part: [
    1,
    "",
    (e) =>
      struct(
        [
          [0, 4, e.index],
          [4, 4, e.count],
        ],
        [e.bytes],
      ),
  ],
  blockList: [2, "", () => struct([])],
  seal: [
    3,
    "",
    (e) =>
      struct(
        [
          [0, 8, 1],
          [8, 8, e.first],
        ],
        [e.signer, e.previousSeal, e.previousSignature, e.frontier, structs(e.sections.map(section))],
      ),
  ],
  reason: [4, "@notes", (e) => struct([], ["test", e.text])],
  source: [
    5,
    "@notes",
    (e) =>
      struct(
        [
          [0, 4, e.number],
          [4, 4, e.within],
          [8, 8, 1],
        ],
        [e.name, e.sha256 ?? hash(e.name), "", e.attestation],
      ),
  ],
  genesis: [6, "@keys", (e) => struct([], [e.origin, e.name, keyOf(e.key)])],
  grant: [7, "@keys", (e) => struct([], [e.name, keyOf(e.key ?? e.name), pointers(e.rights)])],
  rotation: [8, "@keys", (e) => struct([], [keyOf(e.key)])],
  revocation: [
    9,
    "@keys",
    (e) =>
      struct(
        [
          [0, 1, e.compromised ?? e.since !== undefined],
          [8, 8, e.since],
        ],
        [keyOf(e.key)],
      ),
  ],
  calendar: [
    10,
    "@rules",
    (e) =>
      struct(
        [[0, 8, e.end]],
        [
          e.zone,
          structs(
            e.changes.map(([at, offset]) =>
              struct([
                [0, 8, at],
                [8, 4, offset],
              ]),
            ),
          ),
        ],
      ),
  ],
  table: [11, "@rules", (e) => struct([[0, 2, e.grain]], [e.name, structs(e.columns.map(column))])],
  rule: [12, "@rules", (e) => struct([[0, 4, e.number]], [e.text])],
  withdrawal: [
    13,
    "@rules",
    (e, at) =>
      struct([
        [0, 8, at(e.version)],
        [8, 1, e.unopposed],
      ]),
  ],
  requirement: [14, "@rules", (e) => struct([], [e.rule, pointers(e.approvers)])],
  approval: [15, "@approvals", (e, at) => struct([[0, 8, at(e.subject)]])],
  billingRun: [16, "@invoices", () => struct([], ["2010-11.v1"])],
  invoice: [
    17,
    "@invoices",
    (e) =>
      struct(
        [
          [0, 8, e.asOf],
          [16, 8, e.hours],
        ],
        [e.number, e.payer, e.payee, null, e.root],
      ),
  ],
  dispute: [18, "@disputes", () => struct([], ["2010-11.v1"])],
  ending: [20, "@rules", (e) => struct([[0, 4, e.last]], [e.rule])],
  statement: [
    21,
    "@statements",
    (e, at) =>
      struct(
        [
          [0, 4, e.start],
          [4, 4, e.end],
          [16, 1, (e.adjusts ? 1 : 0) + (e.negated ? 2 : 0) + (e.withdrawn ? 4 : 0)],
          [24, 8, at(e.amends ?? 0)],
        ],
        [
          e.name,
          e.issuer,
          pointers(e.party),
          e.follows,
          pointers(e.mapping ?? []),
          structs(e.codes.map(code)),
        ],
      ),
  ],
};

export function eventBytes(e, at) {
  const [tag, , body] = KINDS[e.kind] ?? [0];
  const head = [
    [0, 2, e.format ?? (tag >= 20 ? 2 : 1)],
    [2, 2, e.tag ?? tag],
  ];
  const root = body
    ? struct(head, [body(e, at)])
    : struct(
        [...head, [4, 4, e.row], [8, 4, e.time], [12, 4, e.source], [16, 8, at(e.definition)]],
        [e.cells],
      );
  e.reshape?.(root);
  const bytes = message(root);
  return e.rewrite?.(bytes) ?? bytes;
}

class Ledger {
  leaves = [];
  positions = new Map();
  sizes = new Map();
  signatures = [];

  constructor(plan) {
    this.plan = plan;
  }

  at = (id) => (typeof id === "number" ? id : this.positions.get(id));
  hashes = () => this.leaves.map((leaf) => leaf.hash);
  checkpoint = (size = this.leaves.length) =>
    `${this.plan.origin}\n${size}\n${rootOf(this.hashes().slice(0, size)).toString("base64")}\n`;

  append(event, isHidden) {
    const before = event.before ?? this.leaves.at(-1)?.hash ?? Buffer.alloc(32);
    const bytes = Buffer.concat([
      before,
      hash(String(this.leaves.length)).subarray(16),
      eventBytes(event, this.at),
    ]);
    this.leaves.push({
      bytes,
      format: event.wholeFormat ?? bytes[56],
      hash: hash([0], bytes),
      isHidden: isHidden || event.isHidden,
    });
  }

  /** An event with `parts` is cut into that many, which `changeParts` may then change. */
  add(event, isHidden) {
    this.positions.set(event.id, this.leaves.length);
    if (!event.parts) return this.append(event, isHidden);
    const whole = eventBytes(event, this.at);
    const size = event.partBytes ?? 65000;
    const parts = Array.from({ length: event.parts }, (_, index) => ({
      kind: "part",
      wholeFormat: whole[8],
      index,
      count: event.parts,
      bytes: whole.subarray(index * size, (index + 1) * size),
    }));
    event.changeParts?.(parts);
    for (const part of parts) this.append(part, isHidden);
  }

  commit({ id, signer, events, isHidden, changeSeal, signedBy, origin }) {
    const first = this.leaves.length;
    const sections = [];
    for (const planned of events) {
      const event =
        planned.kind === "invoice" ? { asOf: this.asOf(), ...this.invoiceTree(), ...planned } : planned;
      const stream = event.stream ?? KINDS[event.kind][1];
      const [start, time] = [this.leaves.length, event.time ?? 0];
      this.add(event, isHidden);
      if (sections.at(-1)?.stream !== stream)
        sections.push({ stream, from: time, to: time, count: 0, blockListOpening: Buffer.alloc(32) });
      const last = sections.at(-1);
      Object.assign(last, {
        from: Math.min(last.from, time),
        to: Math.max(last.to, time),
        closing: this.leaves.at(-1).hash,
      });
      last.count += this.leaves.length - start;
    }
    const seal = {
      kind: "seal",
      signer: keyOf(signer),
      first,
      previousSeal: this.leaves[first - 1]?.hash ?? Buffer.alloc(32),
      previousSignature: this.lastSignature ?? Buffer.alloc(64),
      frontier: Buffer.concat(frontierOf(this.hashes())),
      sections,
    };
    changeSeal?.(seal);
    this.append(seal, isHidden);
    this.lastSignature = pair(signedBy ?? signer).sign(
      origin ? this.checkpoint().replace(this.plan.origin, origin) : this.checkpoint(),
    );
    if (!isHidden && !seal.isHidden) this.signatures.push(this.lastSignature);
    this.sizes.set(id, this.leaves.length);
  }

  asOf() {
    return this.sizes.get(this.plan.asOf) ?? this.plan.asOf;
  }

  record({ charge, subject, hour, cents, payer, payee, quantity, rate, uses }) {
    const positions = uses.map(this.at).sort((a, b) => a - b);
    const texts = [charge, subject, payer, payee, quantity, rate].map((text) => `${text}\n`).join("");
    return Buffer.concat([
      big(hour, 4),
      big(cents),
      hash(big(positions.length), ...positions.map((p) => big(p))),
      Buffer.from(texts),
    ]);
  }

  /** The lines share one hour with one that is not in the bundle, and that hour is the second of three. */
  invoiceTree() {
    const salts = this.plan.lines.map((line, i) => line.salt ?? hash(String(i)).subarray(16));
    const leaves = [
      ...this.plan.lines.map((line, i) => hash([0], salts[i], this.record(line))),
      hash("another line"),
    ];
    const hours = [hash("an hour"), hash([0], big(leaves.length), rootOf(leaves)), hash("another hour")];
    const proofs = salts.map((salt, index) => ({
      salt,
      index,
      proof: Buffer.concat(proofOf(leaves, index)),
      hourLines: leaves.length,
      hourRoot: rootOf(leaves),
      hourIndex: 1,
      hourProof: Buffer.concat(proofOf(hours, 1)),
    }));
    return { hours: hours.length, root: rootOf(hours), proofs };
  }

  /** The fields of a bundle that has no lines. */
  tree() {
    return {
      format: Math.min(
        2,
        Math.max(...this.leaves.filter(({ isHidden }) => !isHidden).map(({ format }) => format)),
      ),
      pieces: this.leaves.map(({ isHidden }) => (isHidden ? 0 : 255)),
      subtrees: this.leaves.filter(({ isHidden }) => isHidden).map((leaf) => leaf.hash),
      leaves: this.leaves.filter(({ isHidden }) => !isHidden).map(({ bytes }) => bytes),
      signatures: [...this.signatures],
      lines: [],
      pairings: [],
    };
  }

  bundle() {
    const { lines, maker, statement, pairings = [], terms = [statement], changeBundle } = this.plan;
    const fields = { ...this.tree(), asOf: this.asOf(), statement: statement && this.at(statement) };
    fields.pairings = pairings.map((pairing) => ({ ...pairing, rows: pairing.rows.map(this.at) }));
    const { proofs } = maker ? {} : this.invoiceTree();
    fields.lines = lines.map((line, i) => ({
      ...line,
      invoice: maker ? 0 : this.at(line.invoice),
      ...proofs?.[i],
    }));
    if (maker) {
      const list = (members) => Buffer.concat([members.length, ...members].map((member) => big(member)));
      const paired = fields.pairings.flatMap((pairing) => [
        list(pairing.rows),
        list(pairing.lines),
        [Number(pairing.whole)],
      ]);
      const digest = hash(
        ...lines.map((line) => this.record(line)),
        ...(statement ? [list(terms.map(this.at)), ...paired] : []),
      );
      fields.maker = keyOf(maker);
      fields.signature = pair(maker).sign(
        `tieout lines v1\n${this.checkpoint()}${fields.asOf}\n${digest.toString("base64")}\n`,
      );
    }
    changeBundle?.(fields, this);
    return bundleBytes(fields);
  }
}

export function bundleBytes(b) {
  const line = (l) =>
    struct(
      [
        [0, 4, l.hour],
        [8, 8, l.invoice],
        [16, 8, l.index],
        [24, 8, l.hourLines],
        [32, 8, l.hourIndex],
      ],
      [l.charge, l.subject, l.salt, l.proof, l.hourRoot, l.hourProof],
    );
  const pairing = (p) => struct([[0, 1, p.whole]], [numbers(8, p.rows), numbers(4, p.lines)]);
  const root = struct(
    [
      [0, 2, b.format],
      [8, 8, b.asOf],
      [16, 8, b.statement],
    ],
    [
      data(Buffer.from(b.pieces)),
      data(Buffer.concat(b.subtrees)),
      { list: b.leaves },
      data(Buffer.concat(b.signatures)),
      { elements: b.lines.map(line) },
      b.maker,
      b.signature,
      b.statement ? { elements: b.pairings.map(pairing) } : structs(b.pairings.map(pairing)),
    ],
  );
  b.reshape?.(root);
  return Buffer.concat([Buffer.from("tieout bundle\n\0\0"), message(root)]);
}

export function forgeLedger(plan) {
  const ledger = new Ledger(plan);
  for (const commit of plan.commits) ledger.commit(commit);
  return ledger;
}

/** A folder's files by their paths. The plan's `folder` may change them, or the manifest, before or after it is signed. */
export function forgeFolder(ledger) {
  const {
    name = "root",
    signer = "root",
    beforeSigning,
    changeText = (text) => text,
    afterSigning,
  } = ledger.plan.folder ?? {};
  const files = new Map([
    ["audit.html", Buffer.from("A made-up audit")],
    ["evidence/001.bundle", ledger.bundle()],
    ["ledger.proof", bundleBytes(ledger.tree())],
  ]);
  beforeSigning?.(files, ledger);
  const listing = [...files.keys()]
    .sort()
    .map((path) => `${hash(files.get(path)).toString("hex")}  ${path}\n`);
  files.set(
    "MANIFEST",
    Buffer.from(
      signedNote(changeText(`tieout filing v1\n${ledger.checkpoint()}${listing.join("")}`), name, signer),
    ),
  );
  afterSigning?.(files);
  return files;
}
