// Other roots, other histories, and forged folders.

import { bundleBytes, forgeLedger, hash, pair, signedNote } from "./forge.mjs";
import {
  all,
  assign,
  bundle,
  byMaker,
  folder,
  insert,
  LATER,
  line,
  PASSES,
  reason,
  revocation,
  rewrite,
  rotation,
} from "./forgeries.mjs";
import { honestPlan } from "./plans.mjs";

const rooted = (name) => assign({ root: pair(name).pem });
const against = (make) =>
  assign({ checkpoint: (ledger) => signedNote(make(ledger), ledger.plan.origin, "root") });
const rotatedRoot = insert(null, "root", rotation("next"));

export const TRUST = [
  ["another root", "root key that you gave", rooted("stranger")],
  ["a key that is not the root's", "root key that you gave", rooted("meterer")],
  ["a first root key that has been rotated", PASSES, rotatedRoot],
  [
    "a later root key that has signed",
    PASSES,
    all(rotatedRoot, insert(null, "next", reason()), rooted("next")),
  ],
  ["a later root key that has not", "root key that you gave", all(rotatedRoot, rooted("next"))],
  [
    "a later root key that is only the maker",
    "has the fingerprint b96dd1b4e388e486",
    all(byMaker("next"), rotatedRoot, rooted("next")),
  ],
  ["an earlier checkpoint", PASSES, against((ledger) => ledger.checkpoint(ledger.sizes.get("rules")))],
  ["its own checkpoint", PASSES, against((ledger) => ledger.checkpoint())],
  ["a checkpoint in mid-commit", PASSES, against((ledger) => ledger.checkpoint(3))],
  [
    "a checkpoint of no events",
    "checkpoint of 0 events",
    against(() => `example.com/forged\n0\n${hash().toString("base64")}\n`),
  ],
  [
    "a checkpoint that a stranger signed",
    "key of its ledger",
    assign({ checkpoint: (ledger) => signedNote(ledger.checkpoint(), ledger.plan.origin, "stranger") }),
  ],
  [
    "a checkpoint with no signature",
    "is not a checkpoint",
    assign({ checkpoint: (ledger) => ledger.checkpoint() }),
  ],
  ["a checkpoint with another line", PASSES, against((ledger) => `${ledger.checkpoint()}more\n`)],
  [
    "a checkpoint of another history",
    "not those of your",
    against(() => forgeLedger(honestPlan().rewrite("3", "4")).checkpoint(12)),
  ],
  [
    "a checkpoint of another ledger",
    "another ledger",
    against((ledger) => ledger.checkpoint().replace("forged", "other")),
  ],
  [
    "a later checkpoint",
    "before your checkpoint",
    against((ledger) => ledger.checkpoint().replace(/\n\d+\n/, "\n999\n")),
  ],
];

const signed = (change) => folder({ beforeSigning: change });
const afterwards = (change) => folder({ afterSigning: change });
const manifest = (from, to) => folder({ changeText: (text) => text.replace(from, to) });
const otherLedger = (change) => {
  const plan = honestPlan();
  change(plan);
  return forgeLedger(plan);
};
const longer = () => otherLedger(insert(null, "root", reason()));

export const FOLDERS = [
  ["an honest folder", PASSES, folder({})],
  ["a folder that another key signed", PASSES, folder({ name: "clerk", signer: "clerk" })],
  ["a folder with no bundle", PASSES, signed((files) => files.delete("evidence/001.bundle"))],
  ["a changed file", "not those", afterwards((files) => files.set("audit.html", Buffer.from("Changed")))],
  ["a missing file", "not those", afterwards((files) => files.delete("audit.html"))],
  ["an added file", "not those", afterwards((files) => files.set("evidence/more.txt", Buffer.from("Added")))],
  [
    "an added hidden file",
    "that were signed for",
    afterwards((files) => files.set(".DS_Store", Buffer.from("Added"))),
  ],
  [
    "an added Thumbs.db",
    "that were signed for",
    afterwards((files) => files.set("Thumbs.db", Buffer.from("Added"))),
  ],
  [
    "an added inner MANIFEST",
    "that were signed for",
    afterwards((files) => files.set("evidence/MANIFEST", Buffer.from("Added"))),
  ],
  ["no proof", "no ledger.proof", signed((files) => files.delete("ledger.proof"))],
  ["a proof that is not listed", "not those", manifest(/.*ledger.proof\n/, "")],
  [
    "a proof of another checkpoint",
    "does not end",
    signed((files) => files.set("ledger.proof", bundleBytes(longer().tree()))),
  ],
  [
    "a proof with lines",
    PASSES,
    signed((files) => files.set("ledger.proof", files.get("evidence/001.bundle"))),
  ],
  [
    "a bundle of another checkpoint",
    "does not end",
    signed((files) => files.set("evidence/001.bundle", longer().bundle())),
  ],
  ["a false bundle", "not on the invoice", all(folder({}), line({ cents: 1 }))],
  ["a bundle that is none", "not a bundle", signed((files) => files.set("x.bundle", Buffer.from("x")))],
  [
    "a later bundle in a folder",
    LATER,
    all(
      folder({}),
      bundle((b) => (b.format = 3)),
    ),
  ],
  ["a later manifest", LATER, manifest("v1", "v2")],
  ["a manifest of version 0", "cannot be read", manifest("v1", "v0")],
  ["a manifest by a stranger", "not signed by", folder({ name: "stranger", signer: "stranger" })],
  ["a manifest under another's name", "not signed by", folder({ signer: "clerk" })],
  [
    "a manifest by a revoked key",
    "not signed by",
    all(insert(null, "root", revocation("clerk")), folder({ name: "clerk", signer: "clerk" })),
  ],
  ["a manifest by a rotated key", "not signed by", all(rotatedRoot, folder({}))],
  [
    "a revocation that the proof leaves out",
    PASSES,
    all(
      (p) => (p.insert(null, "root", revocation("clerk")).isHidden = true),
      insert(null, "root", reason()),
      folder({ name: "clerk", signer: "clerk" }),
    ),
  ],
  [
    "a manifest with two signatures",
    "cannot be read",
    afterwards((files) =>
      files.set(
        "MANIFEST",
        Buffer.from(files.get("MANIFEST") + signedNote("x\n", "clerk", "clerk").slice(3)),
      ),
    ),
  ],
  [
    "a manifest that was changed",
    "not signed by",
    afterwards((files) =>
      files.set("MANIFEST", Buffer.from(String(files.get("MANIFEST")).replace("audit", "brief"))),
    ),
  ],
  [
    "a manifest with Windows line ends",
    "MANIFEST cannot be read",
    afterwards((files) =>
      files.set("MANIFEST", Buffer.from(String(files.get("MANIFEST")).replaceAll("\n", "\r\n"))),
    ),
  ],
  ["a manifest out of order", "is out of order", manifest(/(.*audit.html\n)(.*\n)/, "$2$1")],
  ["a manifest with a file twice", "is out of order", manifest(/.*audit.html\n/, "$&$&")],
  [
    "a manifest in capitals",
    "MANIFEST cannot be read",
    manifest(/.*(?= {2}audit)/, (digits) => digits.toUpperCase()),
  ],
  ["a manifest with a path outside", "not those", manifest("audit.html", "../evidence/audit.html")],
  ["a manifest of another size", "does not end", manifest(/\n\d+\n/, "\n2\n")],
  ["a folder from another root", "root key that you gave", all(folder({}), rooted("stranger"))],
  [
    "a folder that extends a checkpoint",
    PASSES,
    all(
      folder({}),
      against((ledger) => ledger.checkpoint(ledger.sizes.get("rules"))),
    ),
  ],
  [
    "a folder of another history",
    "not those of your",
    all(
      folder({}),
      against(() => otherLedger(rewrite("3", "4")).checkpoint(12)),
    ),
  ],
];
