// Forged lines, invoices and makers' signatures.

import { cells, pair } from "./forge.mjs";
import {
  all,
  assign,
  bundle,
  byMaker,
  insert,
  line,
  OTHER_HASH,
  PASSES,
  revocation,
  set,
} from "./forgeries.mjs";
import { feeLine, HOUR } from "./plans.mjs";

const proof = (change) => bundle((b) => change(b.lines[0]));

export const LINES = [
  ["a line that is a cent off", "not on the invoice", line({ cents: 3001 })],
  ["a line with another quantity", "not on the invoice", line({ quantity: "10.0" })],
  [
    "a line that used another event",
    "not on the invoice",
    line({ uses: ["calendar", "rule", "mill", "other"] }),
  ],
  ["a line of no subject", "give no line", line({ subject: "Dock" })],
  ["a line of no charge", "no approved rule", line({ charge: "a" })],
  ["a line at another hour", "give no line", line({ hour: HOUR - 1 })],
  ["a line at no time", "calendar", line({ hour: -(2 ** 31) })],
  [
    "a line of zero on an invoice",
    PASSES,
    all(set("mill", { cells: cells("Mill", [0]) }), (p) => (p.lines[0] = feeLine("Mill", 0, "mill"))),
  ],
  ["lines out of order", "are out of order", (p) => p.lines.reverse()],
  ["a line twice", "are out of order", (p) => p.lines.unshift(p.lines[0])],
  ["no lines", "it holds no line", bundle((b) => (b.lines = []))],
  ["another party's invoice", "other parties", line({ invoice: "invoice Yard" })],
  ["an invoice to another payee", "other parties", set("invoice Mill", { payee: "Other" })],
  ["an invoice as of another time", "another time", set("invoice Mill", { asOf: 3 })],
  ["an invoice that is left out", "not there", set("invoice Mill", { isHidden: true })],
  ["an event that is no invoice", "not there", line({ invoice: "rule" })],
  ["invoices of two IDs", "several invoices", set("invoice Mill", { number: "2010-11.v2" })],
  ["an invoice with another root", "not on the invoice", set("invoice Mill", { root: OTHER_HASH })],
  ["an invoice of other hours", "not on the invoice", set("invoice Mill", { hours: 2 })],
  ["a billing run that is shown", PASSES, set("run", { isHidden: false })],
  ["an invoice as of a time after it", "events than it has", assign({ asOf: 22 })],
  ["an invoice as of mid-commit", PASSES, assign({ asOf: 16 })],
  ["an invoice as of more events than there are", "more events", assign({ asOf: 999 })],
  ["another salt", "not on the invoice", proof((l) => (l.salt = Buffer.alloc(16)))],
  ["a short salt", "not on the invoice", line({ salt: Buffer.alloc(15) })],
  ["another index", "not on the invoice", proof((l) => l.index++)],
  ["another number of lines", "not on the invoice", proof((l) => l.hourLines++)],
  ["another hour's index", "not on the invoice", proof((l) => l.hourIndex--)],
  ["a longer proof", "not on the invoice", proof((l) => (l.proof = Buffer.concat([l.proof, OTHER_HASH])))],
  [
    "a shorter proof of the hour",
    "not on the invoice",
    proof((l) => (l.hourProof = l.hourProof.subarray(32))),
  ],
  ["a signature and no maker", "field of a bundle", bundle((b) => (b.signature = Buffer.alloc(64)))],
  ["lines that a maker signed", PASSES, byMaker()],
  ["a maker with no rights", PASSES, byMaker("clerk")],
  [
    "a maker's line of zero",
    PASSES,
    all(
      byMaker(),
      set("mill", { cells: cells("Mill", [0]) }),
      (p) => (p.lines[0] = feeLine("Mill", 0, "mill")),
    ),
  ],
  ["a maker who signed no lines", "it holds no line", all(byMaker(), assign({ lines: [] }))],
  ["a maker as of mid-commit", PASSES, all(byMaker(), assign({ asOf: 16 }))],
  ["a maker as of more events than there are", "events than it has", all(byMaker(), assign({ asOf: 999 }))],
  ["a maker's lines out of order", "are out of order", all(byMaker(), (p) => p.lines.reverse())],
  ["a maker who is a stranger", "not a current", byMaker("stranger")],
  ["a maker who was revoked", "not a current", all(byMaker(), insert(null, "root", revocation("biller")))],
  ["a maker who signed another amount", "its maker signed", all(byMaker(), line({ cents: 1 }))],
  [
    "a maker's line that is dropped",
    "its maker signed",
    all(
      byMaker(),
      bundle((b) => b.lines.pop()),
    ),
  ],
  [
    "a maker who did not sign",
    "its maker signed",
    all(
      byMaker(),
      bundle((b) => (b.maker = pair("root").key)),
    ),
  ],
  [
    "a maker and an invoice",
    "field of a bundle",
    all(
      byMaker(),
      proof((l) => (l.invoice = 3)),
    ),
  ],
  [
    "a maker and a salt",
    "field of a bundle",
    all(
      byMaker(),
      proof((l) => (l.salt = Buffer.alloc(16))),
    ),
  ],
];
