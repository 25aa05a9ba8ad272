// Forged keys, rights and signed files.

import { cells, signedNote } from "./forge.mjs";
import {
  all,
  append,
  assign,
  grant,
  insert,
  OTHER_HASH,
  PASSES,
  revocation,
  rotation,
  set,
} from "./forgeries.mjs";
import { attestation, meterRow } from "./plans.mjs";

const point = (y) => Buffer.from(`01${y.padEnd(64, "0")}`, "hex");

export const KEYS = [
  ["inputs by a key with no right", "without the right", set("inputs", { signer: "biller" })],
  ["inputs by the holder of every table", PASSES, set("meterer", { rights: ["table:*"] })],
  ["inputs by the holder of another table", "without the right", set("meterer", { rights: ["table:meter"] })],
  ["rules by a key with no right", "without the right", set("rules", { signer: "meterer" })],
  ["an invoice by a key with no right", "without the right", set("invoices", { signer: "author" })],
  [
    "a hidden section with no right",
    "without the right",
    append("inputs", { kind: "dispute", isHidden: true }),
  ],
  ["a stranger's commit", "not current", set("inputs", { signer: "stranger" })],
  ["a first commit that the root did not sign", "not current", set("start", { signer: "stranger" })],
  ["a right that has been taken away", "without the right", insert("rules", "root", grant("meterer", []))],
  ["a right that is taken away later", PASSES, insert(null, "root", grant("meterer", []))],
  [
    "a right used in the commit that grants it",
    "without the right",
    (p) =>
      p
        .set("rules", { signer: "admin" })
        .get("rules")
        .events.unshift(grant("admin", ["keys", "rules"])),
  ],
  [
    "a grant after giving up the right to",
    PASSES,
    insert(null, "admin", grant("admin", []), grant("new", [])),
  ],
  ["an unknown right", "grant names no right", set("meterer", { rights: ["table:meters", "flying"] })],
  ["a right to no table", PASSES, set("meterer", { rights: ["table:meters", "table:"] })],
  ["a right twice", PASSES, set("meterer", { rights: ["table:meters", "table:meters"] })],
  ["a grant by a holder of keys", PASSES, insert(null, "admin", grant("new", ["rules"]))],
  ["a grant with no right", "without the right keys", insert(null, "author", grant("author", ["keys"]))],
  ["a grant of the root's name", "names the root", insert(null, "admin", grant("root", []))],
  [
    "a grant of a known name to a new key",
    "not its current",
    insert(null, "admin", grant("meterer", [], "stranger")),
  ],
  ["a grant of a known key to a new name", "twice", insert(null, "admin", grant("new", [], "meterer"))],
  [
    "a grant to a revoked key",
    "not its current",
    insert(null, "admin", revocation("clerk"), grant("clerk", [])),
  ],
  ["a name with a space", "not a valid", insert(null, "root", grant("a b", []))],
  ["a name with a wide space", "not a valid one", insert(null, "root", grant("a\u2003b", []))],
  ["a name with a direction override", "not a valid one", insert(null, "root", grant("a\u202eb", []))],
  ["a name with a plus sign", "not a valid", insert(null, "root", grant("a+b", []))],
  ["a name with markup", PASSES, insert(null, "root", grant("<b>é</b>", []))],
  ["a long name", PASSES, insert(null, "root", grant("a".repeat(300), []))],
  ["an empty name", "not a valid", insert(null, "root", grant("", [], "new"))],
  [
    "an origin with a space",
    "not a valid",
    all(assign({ origin: "a b" }), set("genesis", { origin: "a b" })),
  ],
  [
    "a long origin",
    PASSES,
    all(assign({ origin: "a".repeat(300) }), set("genesis", { origin: "a".repeat(300) })),
  ],
  ...[
    ["the neutral point", "01"],
    ["a point of order 4", ""],
    ["a point of order 2", `ec${"ff".repeat(30)}7f`],
    ["a point of order 8", "26e8958fc2b227b045c3f489f2ef98f0d5dfac05d3c63339b13802886d53fc05"],
    ["another of order 8", "c7176a703d4dd84fba3c0b760d10670f2a2053fa2c39ccc64ec7fd7792ac03fa"],
    ["the neutral point, spelt otherwise", `ee${"ff".repeat(30)}7f`],
  ].map(([name, y]) => [
    `a key that is ${name}`,
    "not a valid",
    insert(null, "root", grant("weak", [], point(y))),
  ]),
  ["a key that is no point", PASSES, insert(null, "root", grant("weak", [], point("02")))],
  [
    "a key that is spelt otherwise",
    PASSES,
    insert(null, "root", grant("weak", [], point(`f0${"ff".repeat(30)}7f`))),
  ],
  [
    "a key of another algorithm",
    "not a valid",
    insert(null, "root", grant("new", [], Buffer.concat([Buffer.of(2), OTHER_HASH]))),
  ],
  [
    "a second start",
    "starts twice",
    insert(null, "root", { kind: "genesis", origin: "x", name: "new", key: "new" }),
  ],
  ["a key change that is left out", "left out", set("clerk", { isHidden: true })],
  ["a revoked key's commit", "not current", insert("rules", "root", revocation("meterer"))],
  ["a key that is revoked later", PASSES, insert(null, "admin", revocation("meterer"))],
  ["a key that revokes itself", PASSES, insert(null, "meterer", revocation("meterer"))],
  ["a key that is revoked twice", PASSES, insert(null, "root", revocation("clerk"), revocation("clerk"))],
  ["a compromised key", PASSES, insert(null, "root", revocation("meterer", 3))],
  ["a key compromised in the future", PASSES, insert(null, "root", revocation("meterer", 3000))],
  ["a revocation with no right", "without the right", insert(null, "author", revocation("meterer"))],
  ["a revocation of an unknown key", "unknown key", insert(null, "root", revocation("stranger"))],
  ["a revocation of the root", "or the root's", insert(null, "root", revocation("root"))],
  [
    "a revocation of an old root key by another",
    "without the right",
    all(insert(null, "root", rotation("next")), insert(null, "admin", revocation("root"))),
  ],
  [
    "a revocation of an old root key by the root",
    PASSES,
    all(insert(null, "root", rotation("next")), insert(null, "next", revocation("root", 2))),
  ],
  [
    "a rotated key's successor",
    PASSES,
    all(insert("rules", "meterer", rotation("next")), set("inputs", { signer: "next" })),
  ],
  ["a rotated key's commit", "not current", insert("rules", "meterer", rotation("next"))],
  ["a rotation to a known key", "twice", insert(null, "clerk", rotation("author"))],
  [
    "two rotations in a commit",
    "passes on its name",
    insert(null, "clerk", rotation("next"), rotation("new")),
  ],
  [
    "a rotation by a key that revoked itself",
    "passes on its name",
    insert(null, "clerk", revocation("clerk"), rotation("new")),
  ],
  [
    "a grant by a key that has just rotated",
    PASSES,
    insert(null, "admin", rotation("next"), grant("new", [])),
  ],
  [
    "a revocation by a key that has just rotated",
    PASSES,
    insert(null, "root", rotation("next"), revocation("root")),
  ],
];

const submitted = (text, signer = "clerk") =>
  all(set("inputs", { signer }), set("source", { attestation: text }));
const zipped = (text) =>
  all(
    submitted(""),
    set("source", { number: 2, within: 1 }),
    set("mill", { source: 2 }),
    set("yard", { source: 2 }),
    append("inputs", { id: "zip", kind: "source", number: 1, name: "all.zip", attestation: text }),
  );

export const SIGNED_FILES = [
  ["a signed file", PASSES, submitted(attestation("meterer"))],
  ["a file signed by release 1.0", PASSES, submitted(attestation("meterer", { version: 1 }))],
  [
    "a signed file with options",
    PASSES,
    submitted(attestation("meterer", { more: (lines) => [...lines, "table=meters"] })),
  ],
  [
    "a signed file with a stray line",
    PASSES,
    submitted(attestation("meterer", { more: (lines) => [...lines, "x"] })),
  ],
  [
    "a signed file with no time",
    "is false",
    submitted(attestation("meterer", { more: (lines) => lines.map((line, i) => (i === 4 ? "noon" : line)) })),
  ],
  [
    "a signed file with a padded time",
    PASSES,
    submitted(attestation("meterer", { more: (lines) => lines.map((line, i) => (i === 4 ? "01" : line)) })),
  ],
  [
    "a signed file with a negative time",
    "over meters.csv is false",
    submitted(attestation("meterer", { more: (lines) => lines.map((line, i) => (i === 4 ? "-1" : line)) })),
  ],
  [
    "a signed file with no digest",
    "is false",
    submitted(attestation("meterer", { more: (lines) => lines.slice(0, -1) })),
  ],
  [
    "a signed file with a second signature",
    PASSES,
    submitted(attestation("meterer") + signedNote("x\n", "other", "root").slice(3)),
  ],
  ["a signed zip", PASSES, zipped(attestation("meterer", { name: "all.zip" }))],
  [
    "a signed file in an unsigned zip",
    "no right",
    all(zipped(""), set("source", { attestation: attestation("meterer") })),
  ],
  [
    "a zip that is left out",
    "not there",
    all(zipped(attestation("meterer", { name: "all.zip" })), set("zip", { isHidden: true })),
  ],
  ["a file within itself", "not a valid one", set("source", { within: 1 })],
  ["a submitter's unsigned file", "no right", submitted("")],
  [
    "a submitter's retraction",
    "no right",
    all(
      submitted(attestation("meterer")),
      set("other", { isHidden: false, source: 0, row: 0, cells: cells("Other", null) }),
    ),
  ],
  [
    "a signed file from a key that cannot submit",
    "without the right",
    submitted(attestation("meterer"), "author"),
  ],
  ["a file signed by a key with no right", "no right", submitted(attestation("author"))],
  ["the same, recorded by a key that has it", "no right", submitted(attestation("author"), "meterer")],
  ["a file signed by a stranger", "not current", submitted(attestation("stranger"))],
  [
    "a file signed by a revoked key",
    "not current",
    all(submitted(attestation("meterer")), insert("rules", "root", revocation("meterer"))),
  ],
  [
    "a file signed by another key than it names",
    "is false",
    submitted(attestation("clerk", { key: "meterer" })),
  ],
  [
    "a signature over another name",
    "another file",
    submitted(attestation("meterer", { name: "other.csv", file: "meters.csv" })),
  ],
  ["a signature over other bytes", "another file", submitted(attestation("meterer", { file: "other" }))],
  [
    "a false signature on a file that no input uses",
    PASSES,
    append("inputs", { kind: "source", number: 2, name: "x", attestation: "x" }),
  ],
  ["an input whose file is left out", "file is not there", set("source", { isHidden: true })],
  ["an input with no file", PASSES, set("mill", { source: 0 })],
  [
    "two files with one number",
    "files have one number",
    append("inputs", { kind: "source", number: 1, name: "other.csv" }),
  ],
  [
    "a file with the number 0",
    "not a valid one",
    append("inputs", { kind: "source", number: 0, name: "other.csv" }),
  ],
  ["a file with a short hash", "not a valid one", set("source", { sha256: Buffer.of(1) })],
  [
    "an unsigned input after asOf",
    "the rows of meters",
    insert(null, "clerk", meterRow("x", "Dock", 1, { source: 0 })),
  ],
];
