// Forged statements and pairings.

import { cells, varint } from "./forge.mjs";
import { all, approval, assign, bundle, PASSES, set, withStatement } from "./forgeries.mjs";
import { attestation, honestPlan, HOUR, statementRow } from "./plans.mjs";

const pairings = (...list) =>
  assign({ pairings: list.map(([rows, lines]) => ({ rows, lines, whole: true })) });
const amended = (changes) => (p) => {
  p.insert(null, "biller", { ...p.get("statement"), id: "amendment", amends: "statement", ...changes }).id =
    p.asOf = "amended";
  p.terms = ["amendment"];
};
const adjusted = (changes) => (p) => {
  const row = statementRow("second row", 31, { stream: "statement:NOV-2", definition: "adjustment" });
  const terms = {
    ...p.get("statement"),
    id: "adjustment",
    name: "NOV-2",
    follows: "NOV",
    adjusts: true,
    ...changes,
  };
  p.insert(null, "biller", terms, row, { kind: "source", number: 1, name: "more.csv" }).id = p.asOf =
    "adjusted";
  Object.assign(p, { statement: "adjustment", terms: ["statement", "adjustment"] });
  p.pairings[0].rows.push("second row");
};
const row = (values, changes) => set("row", { cells: cells("fee\0Mill\x001", values), ...changes });

export const STATEMENTS = [
  ["a statement's row", PASSES, withStatement()],
  ["a row with no line, and a line with no row", PASSES, withStatement(pairings([["row"], []], [[], [0]]))],
  ["a row and no lines at all", PASSES, withStatement(assign({ lines: [] }), pairings([["row"], []]))],
  ["a statement with no pairings", PASSES, withStatement(pairings())],
  ["an empty pairing", "a pairing is empty", withStatement(pairings([["row"], [0]], [[], []]))],
  [
    "a statement by a key with no right",
    "without the right",
    withStatement(set("bill", { signer: "clerk" })),
  ],
  [
    "a statement that a submitter recorded",
    "without the right to",
    withStatement(
      set("bill", { signer: "clerk" }),
      (p) => (p.get("bill").events[2].attestation = attestation("biller", { name: "bill.csv" })),
    ),
  ],
  ["a statement that is left out", "not there", withStatement(set("statement", { isHidden: true }))],
  ["a statement after asOf", "statement is not there", withStatement(assign({ asOf: "inputs" }))],
  ["a statement in a bundle of format 1", "that of its events", withStatement(bundle((b) => (b.format = 1)))],
  [
    "a statement that does not start its commit",
    PASSES,
    withStatement((p) => p.get("bill").events.unshift(approval(0))),
  ],
  ["a row from no file", "recorded with its statement", withStatement(set("row", { source: 0 }))],
  ["an adjustment of nothing", "are not valid ones", withStatement(set("statement", { adjusts: true }))],
  [
    "an adjustment of itself",
    "adjusts is not there",
    withStatement(set("statement", { adjusts: true, follows: "NOV" })),
  ],
  [
    "a statement that ends before it starts",
    "are not valid ones",
    withStatement(set("statement", { end: 0 })),
  ],
  [
    "a statement with no party",
    "are not valid ones",
    withStatement(set("statement", { party: [] }), pairings([["row"], []])),
  ],
  [
    "a statement with no issuer",
    "are not valid ones",
    withStatement(set("statement", { issuer: "" }), pairings([["row"], []])),
  ],
  ["a statement with no codes", PASSES, withStatement(set("statement", { codes: [] }))],
  [
    "a statement with a bad sum",
    "are not valid ones",
    withStatement(set("statement", { codes: [{ code: "fee", rows: 1, amount: "x" }] })),
  ],
  [
    "a statement with a bad mapping",
    "are not valid ones",
    withStatement(set("statement", { mapping: ["x"] })),
  ],
  [
    "a statement with an odd ID",
    PASSES,
    withStatement(set("statement", { name: "a b/" }), set("row", { stream: "statement:a b/" })),
  ],
  ["a statement from its own party", PASSES, withStatement(set("statement", { party: ["Mill", "POOL"] }))],
  ["a withdrawn statement", PASSES, withStatement(amended({ withdrawn: true }))],
  [
    "a statement added twice",
    "NOV is added twice",
    withStatement(amended({ amends: 0 }), assign({ terms: ["statement"] })),
  ],
  ["an amended statement", PASSES, withStatement(amended({ negated: true }))],
  [
    "an amendment that the maker did not sign",
    "its maker signed",
    withStatement(amended({ negated: true }), assign({ terms: ["statement"] })),
  ],
  [
    "an amendment of the codes",
    "NOV is added twice",
    withStatement(amended({ codes: [{ code: "fee", rows: 2, amount: "31" }] })),
  ],
  ["an amendment of another event", "NOV is added twice", withStatement(amended({ amends: "rule" }))],
  [
    "an amendment as the statement",
    "statement is not there",
    withStatement(amended({}), assign({ statement: "amendment" })),
  ],
  ["an adjustment", PASSES, withStatement(adjusted())],
  [
    "an adjustment of a statement that is left out",
    "adjusts is not there",
    withStatement(
      adjusted(),
      set("bill", { isHidden: true }),
      pairings([["second row"], [0]]),
      assign({ terms: ["adjustment"] }),
    ),
  ],
  [
    "an adjustment for another party",
    PASSES,
    withStatement(adjusted(), set("statement", { party: ["Yard"] })),
  ],
  [
    "an adjustment with a shorter period",
    "outside its rows' time",
    withStatement(adjusted({ start: HOUR + 1 }), set("second row", { time: HOUR + 1 }), pairings([[], [0]])),
  ],
  [
    "a replaced statement's row",
    "not its statement's",
    withStatement(adjusted({ adjusts: false }), assign({ terms: ["adjustment"] })),
  ],
  ["a row that is left out", "not its statement's", withStatement(set("row", { isHidden: true }))],
  ["a row of a table", "not its statement's", withStatement(pairings([["mill"], [0]]))],
  [
    "a row in another statement's stream",
    "not its statement's",
    withStatement(set("row", { stream: "statement:DEC" })),
  ],
  [
    "a row of a later commit",
    "recorded with its statement",
    withStatement(
      (p) =>
        (p.insert(null, "biller", statementRow("late", 5), { kind: "source", number: 1, name: "x" }).id =
          p.asOf =
            "late commit"),
      pairings([["late"], [0]]),
    ),
  ],
  ["a row outside the period", PASSES, withStatement(row([100, [15], [15], 31]))],
  [
    "a row of no length",
    "length or no amount",
    withStatement(row([0, [15], [15], 31]), pairings([["row"], []])),
  ],
  [
    "a row of half an hour",
    "length or no amount",
    withStatement(row([varint(161), [15], [15], 31]), pairings([["row"], []])),
  ],
  [
    "a row of a code that is not listed",
    PASSES,
    withStatement(set("row", { cells: cells("x\0Mill\x001", [1, [15], [15], 31]) })),
  ],
  [
    "a row with an odd copy",
    PASSES,
    withStatement(set("row", { cells: cells("fee\0Mill\0x", [1, [15], [15], 31]) })),
  ],
  ["a row in fractions of a cent", PASSES, withStatement(row([1, [15], [15], varint(16 * 2 * 31001 + 3)]))],
  ["a retracted row", "recorded with its statement", withStatement(row(null, { source: 0 }))],
  ["a row in no pairing", PASSES, withStatement(pairings([[], [0]]))],
  ["a bad row in no pairing", PASSES, withStatement(row([1]), pairings([[], [0]]))],
  ["a row in two pairings", "in two", withStatement(pairings([["row"], [0]], [["row"], []]))],
  ["a row twice in a pairing", "in two", withStatement(pairings([["row", "row"], [0]]))],
  ["a line in two pairings", "in two", withStatement(pairings([["row"], [0]], [[], [0]]))],
  ["a line that is not there", "outside its rows", withStatement(pairings([["row"], [2]]))],
  ["another party's line", "not between", withStatement(pairings([["row"], [1]]))],
  ["a line with another issuer", "not between", withStatement(set("statement", { issuer: "Other" }))],
  ["a line before its row", "outside its rows", withStatement(set("row", { time: HOUR + 1 }))],
  ["a line after its row", "outside its rows", withStatement(set("row", { time: HOUR - 1 }))],
  [
    "a line outside the period",
    "outside its rows",
    withStatement(set("statement", { end: HOUR }), set("row", { time: HOUR - 1 }), pairings([[], [0]])),
  ],
  [
    "a pairing that is made whole",
    "its maker signed",
    withStatement(bundle((b) => (b.pairings[0].whole = false))),
  ],
  [
    "a pairing that is dropped",
    "its maker signed",
    withStatement(
      pairings([["row"], []], [[], [0]]),
      bundle((b) => b.pairings.pop()),
    ),
  ],
  ["pairings with no statement", "field of a bundle", withStatement(assign({ statement: undefined }))],
  [
    "a statement with an invoice",
    "field of a bundle",
    all(
      (p) => p.insert("inputs", "biller", ...honestPlan().withStatement().get("bill").events),
      assign({ asOf: "after inputs", statement: "statement" }),
      pairings([["row"], [0]]),
    ),
  ],
];
