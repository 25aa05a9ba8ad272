// The honest plans that forgeries start from. All their data is made up.

import { cells, hash, pair, signedNote } from "./forge.mjs";

/** 2010-11-08T10:00-05:00, and its day. */
export const [HOUR, DAY] = [358119, 14921];

export const RULE_TEXT = `language 2
rule fees "A made-up fee" effective 2010-01-01
parameter price = 3 $/MWh
table meters per hour { key site  mwh: MWh }
each hour, site in meters {
  charge fee { payer: site  payee: "POOL"  quantity: meters.mwh  rate: price }
}
`;

export const meterRow = (id, site, mwh, changes = {}) => ({
  id,
  kind: "input",
  stream: "meters",
  definition: "table",
  time: HOUR,
  row: 2,
  source: 1,
  cells: cells(site, [mwh]),
  ...changes,
});

export const feeLine = (site, mwh, input) => ({
  charge: "fee",
  subject: site,
  hour: HOUR,
  cents: 300 * mwh,
  payer: site,
  payee: "POOL",
  quantity: String(mwh),
  rate: "3",
  uses: ["calendar", "rule", input],
  invoice: `invoice ${site}`,
});

export function attestation(
  signer,
  { version = 2, name = "meters.csv", file = name, key = signer, more = (lines) => lines } = {},
) {
  const encoded = [hash(file), pair(key).key].map((bytes) => bytes.toString("base64"));
  const lines = [
    `tieout signed file v${version}`,
    name,
    ...encoded,
    "1290000000",
    ...(version > 1 ? [hash("rows").toString("base64")] : []),
  ];
  return signedNote(`${more(lines).join("\n")}\n`, "tieout-file", signer);
}

class Plan {
  origin = "example.com/forged";
  asOf = "inputs";
  lines = [feeLine("Mill", 10, "mill"), feeLine("Yard", 4, "yard")];
  commits = [
    {
      id: "start",
      signer: "root",
      events: [{ id: "genesis", kind: "genesis", origin: this.origin, name: "root", key: "root" }],
    },
    {
      id: "grants",
      signer: "root",
      events: [
        { id: "meterer", kind: "grant", name: "meterer", rights: ["table:meters"] },
        { id: "biller", kind: "grant", name: "biller", rights: ["invoices", "table:statements"] },
        { id: "author", kind: "grant", name: "author", rights: ["rules"] },
        { id: "clerk", kind: "grant", name: "clerk", rights: ["submit"] },
        { id: "admin", kind: "grant", name: "admin", rights: ["keys"] },
      ],
    },
    {
      id: "rules",
      signer: "author",
      events: [
        {
          id: "calendar",
          kind: "calendar",
          zone: "Made/Up",
          changes: [
            [0, -18000],
            [1e9 - 2800, -14400],
            [1.1e9 - 2000, -18000],
          ],
          end: 1.8e9,
        },
        {
          id: "table",
          kind: "table",
          name: "meters",
          grain: 1,
          columns: [
            { name: "site", kind: 1, key: true },
            { name: "mwh", unit: [0, 1, 1] },
          ],
        },
        { id: "rule", kind: "rule", format: 2, number: 1, text: RULE_TEXT },
      ],
    },
    {
      id: "inputs",
      signer: "meterer",
      events: [
        meterRow("mill", "Mill", 10),
        meterRow("other", "Other", 7, { isHidden: true }),
        meterRow("yard", "Yard", 4),
        { id: "source", kind: "source", number: 1, name: "meters.csv" },
      ],
    },
    {
      id: "invoices",
      signer: "biller",
      events: [
        { id: "run", kind: "billingRun", isHidden: true },
        ...["Mill", "Yard"].map((payer) => ({
          id: `invoice ${payer}`,
          kind: "invoice",
          number: "2010-11.v1",
          payer,
          payee: "POOL",
        })),
      ],
    },
  ];

  /** The commit or the event with an ID. */
  get(id) {
    return this.commits.flatMap((commit) => [commit, ...commit.events]).find((thing) => thing.id === id);
  }

  set(id, changes) {
    Object.assign(this.get(id), changes);
    return this;
  }

  /** Adds a commit after the one with an ID, or at the end, and returns it. */
  insert(after, signer, ...events) {
    const commit = { id: `after ${after}`, signer, events };
    this.commits.splice(after ? this.commits.indexOf(this.get(after)) + 1 : this.commits.length, 0, commit);
    return commit;
  }

  /** Puts the lines under a maker's signature, and on no invoice. */
  byMaker(maker = "biller") {
    this.commits.splice(this.commits.indexOf(this.get("invoices")), 1);
    return Object.assign(this, { maker });
  }

  /** Also has POOL's statement to Mill, whose one row bills $31 for the first line. */
  withStatement() {
    const terms = {
      id: "statement",
      kind: "statement",
      name: "NOV",
      issuer: "POOL",
      party: ["Mill"],
      start: HOUR - 10,
      end: HOUR + 14,
    };
    const codes = [{ code: "fee", rows: 1, amount: "31" }];
    const row = statementRow("row", 31);
    this.byMaker().insert(null, "biller", { ...terms, codes }, row, {
      kind: "source",
      number: 1,
      name: "bill.csv",
    }).id = "bill";
    return Object.assign(this, {
      asOf: "bill",
      statement: "statement",
      pairings: [{ rows: ["row"], lines: [0], whole: true }],
    });
  }

  /** Changes the rule's text. */
  rewrite(from, to) {
    return this.set("rule", { text: this.get("rule").text.replace(from, () => to) });
  }
}

export const statementRow = (id, dollars, changes = {}) =>
  meterRow(id, "", 0, {
    stream: "statement:NOV",
    definition: "statement",
    cells: cells("fee\0Mill\x001", [1, [15], [15], dollars]),
    ...changes,
  });

export const honestPlan = () => new Plan();
