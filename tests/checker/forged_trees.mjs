// Forged trees, seals and encodings, and later formats.

import {
  all,
  append,
  bundle,
  grant,
  insert,
  LATER,
  OTHER_HASH,
  PASSES,
  reason,
  rewrite,
  seal,
  set,
} from "./forgeries.mjs";
import { attestation, DAY, HOUR, meterRow, RULE_TEXT } from "./plans.mjs";

export const TREE = [
  ["an honest bundle", PASSES, () => {}],
  ["a commit that is left out whole", PASSES, (p) => (p.insert("rules", "root", reason()).isHidden = true)],
  [
    "a false frontier",
    "not of this tree",
    seal("inputs", (s) => (s.frontier = Buffer.concat([OTHER_HASH, s.frontier.subarray(32)]))),
  ],
  ["a seal that another key signed", "is false", set("inputs", { signedBy: "root" })],
  ["a seal signed for another ledger", "is false", set("inputs", { origin: "example.com/other" })],
  ["an event whose seal is left out", "outside the commit", seal("inputs", (s) => (s.isHidden = true))],
  ["no seal at the end", "signed seal", seal("invoices", (s) => (s.isHidden = true))],
  ["a subtree after the last seal", "signed seal", (p) => (p.insert(null, "root", reason()).isHidden = true)],
  [
    "a seal that reaches back over another",
    "overlap",
    seal("inputs", (s) => [s.first--, s.sections[0].count++]),
  ],
  ["sections that fall short", "do not cover", seal("inputs", (s) => s.sections.pop())],
  ["sections that run over", "do not cover", seal("inputs", (s) => s.sections[1].count++)],
  ["a commit with no section", "do not cover", insert(null, "root")],
  [
    "an empty section",
    "not cover its commit",
    seal("inputs", (s) => s.sections.push({ ...s.sections[1], stream: "@approvals", count: 0 })),
  ],
  ["two sections of one stream", PASSES, append("inputs", meterRow("x", "Dock", 1))],
  [
    "a leaf in the next section",
    "not of its section",
    seal("inputs", (s) => [s.sections[0].count--, s.sections[1].count++]),
  ],
  ["a rule among notes", "not of its section", set("rule", { stream: "@notes" })],
  [
    "a grant among rules",
    "not of its section",
    append("rules", { ...grant("author", ["keys"]), stream: "@rules" }),
  ],
  [
    "an input in another table's section",
    "definition of its table",
    all(set("inputs", { signer: "root" }), set("mill", { stream: "others" })),
  ],
  [
    "an input outside its section's times",
    PASSES,
    seal("inputs", (s) => (s.sections[0].from = s.sections[0].to = HOUR + 1)),
  ],
  ["a section whose times are reversed", PASSES, seal("inputs", (s) => (s.sections[1].from = 1))],
  ["a false closing", PASSES, seal("inputs", (s) => (s.sections[0].closing = OTHER_HASH))],
  ["a short closing", "of the wrong length", seal("inputs", (s) => (s.sections[0].closing = Buffer.of(1)))],
  [
    "a short manifest opening",
    "of the wrong length",
    seal("inputs", (s) => (s.sections[0].blockListOpening = Buffer.of(1))),
  ],
  [
    "a manifest as long as its section",
    "not cover its commit",
    seal("inputs", (s) => (s.sections[0].blockListCount = 3)),
  ],
  ["an input in a block list's place", PASSES, seal("inputs", (s) => (s.sections[0].blockListCount = 1))],
  [
    "a manifest",
    "of its section's stream",
    all(
      (p) => p.get("inputs").events.splice(3, 0, { kind: "blockList", stream: "meters", time: HOUR }),
      seal("inputs", (s) => (s.sections[0].blockListCount = 1)),
    ),
  ],
  ["a false previous seal", PASSES, seal("inputs", (s) => (s.previousSeal = OTHER_HASH))],
  ["a short previous seal", "of the wrong length", seal("inputs", (s) => (s.previousSeal = Buffer.of(1)))],
  ["a false previous signature", PASSES, seal("inputs", (s) => (s.previousSignature = Buffer.alloc(64)))],
  [
    "a short previous signature",
    "of the wrong length",
    seal("inputs", (s) => (s.previousSignature = Buffer.of(1))),
  ],
  ["a broken chain of leaves", PASSES, set("rule", { before: OTHER_HASH })],
  ["a stream with no name", PASSES, insert(null, "root", reason({ stream: "", isHidden: true }))],
  [
    "a stream whose name is no table's",
    PASSES,
    insert(null, "root", reason({ stream: "a b", isHidden: true })),
  ],
  ["a signature too many", "signed seal", bundle((b) => b.signatures.push(b.signatures[0]))],
  ["a signature too few", "is false", bundle((b) => b.signatures.pop())],
  ["a leaf too many", "too many or too few", bundle((b) => b.leaves.push(b.leaves[0]))],
  ["a subtree too many", "too many or too few", bundle((b) => b.subtrees.push(OTHER_HASH))],
  ["a subtree out of its place", "out of its place", bundle((b) => (b.pieces[b.pieces.indexOf(0)] = 2))],
  ["a subtree of 2^254 leaves", "out of its place", bundle((b) => (b.pieces[b.pieces.indexOf(0)] = 254))],
  [
    "no tree",
    "first event",
    bundle((b) => Object.assign(b, { pieces: [], leaves: [], subtrees: [], signatures: [] })),
  ],
  ["no first event", "first event", set("genesis", { isHidden: true })],
  ["a leaf that is too long", "too long", append("inputs", reason({ text: "x".repeat(66000) }))],
];

const LONG_RULE = { text: `${RULE_TEXT}#${"x".repeat(70000)}\n`, parts: 2 };
const parts = (changeParts) => set("rule", { ...LONG_RULE, changeParts });

export const ENCODING = [
  ["a rule in parts", PASSES, set("rule", LONG_RULE)],
  ["parts in the wrong order", "do not follow", parts((list) => list.reverse())],
  ["a part that is left out", "lacks some", parts((list) => (list[1].isHidden = true))],
  ["a first part that is left out", "do not follow", parts((list) => (list[0].isHidden = true))],
  ["parts that disagree on their number", "do not follow", parts((list) => (list[1].count = 3))],
  ["a short event in parts", PASSES, set("rule", { parts: 2, partBytes: 200 })],
  ["parts of another size", PASSES, set("rule", { ...LONG_RULE, partBytes: 60000 })],
  ["an event in one part", "some of its parts", set("rule", { parts: 1 })],
  ["a padded bundle", "canonical", bundle((b) => (b.reshape = (root) => (root.padding = 1)))],
  [
    "a bundle with an unknown field",
    "field of a bundle",
    bundle((b) => (b.reshape = (root) => root.fields.push([24, 1, 1]))),
  ],
  [
    "a bundle with an unknown pointer",
    "field of a bundle",
    bundle((b) => (b.reshape = (root) => root.pointers.push(null, "x"))),
  ],
  [
    "a bundle with stray bits",
    "field of a bundle",
    bundle((b) => (b.reshape = (root) => root.fields.push([2, 1, 1]))),
  ],
  [
    "a bundle with an empty maker",
    "field of a bundle",
    bundle((b) => (b.maker = { bytes: Buffer.alloc(0) })),
  ],
  ["a padded rule", "its encoding is broken", set("rule", { reshape: (root) => (root.padding = 1) })],
  [
    "a padded seal",
    "its encoding is broken",
    seal("inputs", (s) => (s.reshape = (root) => (root.padding = 1))),
  ],
  ["a padded input", "its encoding is broken", set("mill", { reshape: (root) => (root.padding = 1) })],
  [
    "a padded reason",
    "its encoding is broken",
    append("inputs", reason({ reshape: (root) => (root.padding = 1) })),
  ],
  [
    "a rule with bytes after it",
    "its encoding is broken",
    set("rule", { rewrite: (bytes) => Buffer.concat([bytes, Buffer.alloc(8)]) }),
  ],
  [
    "a rule with an unknown field",
    PASSES,
    set("rule", { reshape: (root) => root.pointers[0].pointers.push("x") }),
  ],
  ["a rule with stray bits", PASSES, set("rule", { reshape: (root) => root.fields.push([4, 1, 1]) })],
  [
    "an input with an unknown field",
    "in its one layout",
    set("mill", { reshape: (root) => root.fields.push([24, 1, 1]) }),
  ],
  ["an input in format 2", "in its one layout", set("mill", { format: 2 })],
  ["an event in format 0", "no format", set("rule", { format: 0 })],
  ["a bundle in format 0", "that of its events", bundle((b) => (b.format = 0))],
  ["a bundle in format 1 with an event in format 2", "that of its events", bundle((b) => (b.format = 1))],
  [
    "a bundle in format 2 with none",
    "that of its events",
    all(
      rewrite("language 2", "language 1"),
      set("rule", { format: 1 }),
      bundle((b) => (b.format = 2)),
    ),
  ],
  ["language 2 in format 1", "format than it has", set("rule", { format: 1 })],
  ["language 1 in format 2", PASSES, rewrite("language 2", "language 1")],
  ["an ending in format 1", LATER, append("rules", { kind: "ending", rule: "fees", last: DAY, format: 1 })],
  ["a file's name that is not UTF-8", PASSES, set("source", { name: Buffer.of(255, 0) })],
  [
    "a comment that is not UTF-8",
    "text is not UTF-8",
    set("rule", { text: Buffer.concat([Buffer.from(`${RULE_TEXT}#`), Buffer.of(255, 0)]) }),
  ],
  ["a later bundle", LATER, bundle((b) => (b.format = 3))],
  [
    "a later bundle with new fields",
    LATER,
    bundle((b) =>
      Object.assign(b, {
        format: 3,
        reshape: (root) => (root.pointers[0] = { fields: [[0, 1, 1]], pointers: [] }),
      }),
    ),
  ],
  ["a later event", LATER, append("inputs", reason({ format: 3 }))],
  ["a later input", LATER, set("mill", { format: 3 })],
  ["a later seal", LATER, seal("inputs", (s) => (s.format = 3))],
  ["a later first event", LATER, set("genesis", { format: 3 })],
  ["a later kind of event", LATER, append("inputs", reason({ tag: 99 }))],
  ["a later stream", LATER, append("inputs", reason({ stream: "@later", isHidden: true }))],
  ["a later language", LATER, rewrite("language 2", "language 3 §")],
  [
    "a later signed file in an event of format 1",
    "is false",
    set("source", { attestation: attestation("meterer", { version: 3 }) }),
  ],
  [
    "a later event under a false signature",
    "is false",
    all(append("inputs", reason({ format: 3 })), set("inputs", { signedBy: "root" })),
  ],
  [
    "a later seal under a false signature",
    "is false",
    all(
      seal("inputs", (s) => (s.format = 3)),
      set("inputs", { signedBy: "root" }),
    ),
  ],
  ["a later event by a stranger", "not current", insert(null, "stranger", reason({ format: 3 }))],
];
