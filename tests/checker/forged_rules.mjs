// Forged rule texts, versions, approvals and endings.

import { all, append, approval, insert, PASSES, revocation, rewrite, rotation, set } from "./forgeries.mjs";
import { DAY, RULE_TEXT } from "./plans.mjs";

const version = (changes) => ({
  id: "second",
  kind: "rule",
  format: 2,
  number: 2,
  text: RULE_TEXT.replace("3 $", "5 $"),
  ...changes,
});
const requirement = (approvers, changes) => ({ kind: "requirement", rule: "fees", approvers, ...changes });
const ending = (last, changes) => ({ kind: "ending", rule: "fees", last, ...changes });
const withdrawal = (id, changes) => ({ kind: "withdrawal", version: id, ...changes });
/** Commits after the rule's, in the order given. Each is its signer and its events. */
const then =
  (...commits) =>
  (p) =>
    [...commits].reverse().forEach((commit) => p.insert("rules", ...commit));
const required = (p) => p.get("rules").events.unshift(requirement(["author", "meterer"]));
const bySecond = (p) =>
  p.lines.forEach((line) =>
    Object.assign(line, {
      rate: "5",
      cents: (line.cents / 3) * 5,
      uses: line.uses.map((id) => (id === "rule" ? "second" : id)),
    }),
  );
const restart = version({ text: RULE_TEXT.replace("3 $", "5 $").replace("2010-01-01", "2010-11-05") });
const otherRule = (body, changes) =>
  append(
    "rules",
    version({
      id: "x",
      number: 1,
      text: `language 2 rule other "" effective 2010-01-01 ${body}`,
      ...changes,
    }),
  );

export const RULES = [
  ["a rule that is left out", "no approved rule", set("rule", { isHidden: true })],
  ["a changed price", "not on the invoice", rewrite("3 $", "4 $")],
  ["a rule that starts later", "no approved rule", rewrite("2010-01-01", "2010-11-09")],
  ["a rule that has run out", "no approved rule", rewrite("2010-01-01", "2010-01-01 until 2010-11-07")],
  ["a rule that cannot be read", "cannot be read", rewrite("}\n}", "}")],
  ["a rule whose units do not check", "does not check", rewrite("3 $/MWh", "3 $/MW")],
  [
    "a rule with an unused value that does not check",
    "does not check",
    rewrite("charge", "x = price + 1  charge"),
  ],
  ["a rule that declares its table otherwise", "meters changes its meaning", rewrite("mwh: MWh", "mwh: MW")],
  [
    "a rule that declares a table which is not there",
    PASSES,
    rewrite("table", "table more per day { x: $ }  table"),
  ],
  [
    "a rule that reads a table which it only declares",
    PASSES,
    all(rewrite("table", "table more per day { x: $ }  table"), rewrite("charge", "x = more.x  charge")),
  ],
  ["a rule that names a table which is not there", "does not check", rewrite("charge", "x = more.x  charge")],
  ["a rule that names a rule which is not there", "does not check", rewrite("charge", "x = other.x  charge")],
  ["another rule", PASSES, otherRule("")],
  ["another rule that cannot be read", "month, found the end", otherRule("each")],
  ["another rule that does not check", PASSES, otherRule("each hour { x = y }")],
  [
    "another rule, not in force, that does not check",
    PASSES,
    otherRule("until 2010-01-02 each hour { x = y }"),
  ],
  [
    "another rule, not in force, that cannot be read",
    "month, found the end",
    otherRule("until 2010-01-02 each"),
  ],
  [
    "another rule with the same charge",
    PASSES,
    otherRule('each hour { charge fee { payer: "a" payee: "b" amount: 0 } }'),
  ],
  ["a rule in language 3 after asOf", PASSES, insert(null, "author", version({ text: "language 3" }))],
  ["a division by zero", "divides by zero", rewrite("rate: price", "rate: price / 0")],
  ["a version with the number 0", PASSES, set("rule", { number: 0 })],
  ["two versions with one number", PASSES, all(append("rules", version({ number: 1 })), bySecond)],
  ["a later version", PASSES, all(append("rules", version()), bySecond)],
  ["a later version that is passed over", "not on the invoice", append("rules", version())],
  ["an unapproved version", "no approved rule", required],
  ["an approved version", PASSES, all(required, then(["meterer", approval("rule")]))],
  ["an approval by someone else", "no approved rule", all(required, then(["biller", approval("rule")]))],
  ["an approval of something else", "no approved rule", all(required, then(["meterer", approval("table")]))],
  ["an approval of nothing", PASSES, then(["meterer", approval(9999)])],
  ["an approval after asOf", "no approved rule", all(required, insert(null, "meterer", approval("rule")))],
  [
    "an approval by a rotated key",
    PASSES,
    all(
      required,
      then(["meterer", rotation("next")], ["next", approval("rule")]),
      set("inputs", { signer: "next" }),
    ),
  ],
  [
    "a version that waits, and so is passed over",
    PASSES,
    append("rules", requirement(["meterer"]), version()),
  ],
  ["a requirement of nobody known", PASSES, append("rules", requirement(["nobody"]), version())],
  [
    "a requirement that waits",
    "not on the invoice",
    all(append("rules", requirement(["meterer"]), requirement([]), version()), bySecond),
  ],
  [
    "a requirement that passes over a revoked name",
    PASSES,
    all(
      append("rules", requirement(["clerk"])),
      then(["root", revocation("clerk")], ["author", requirement([]), version()]),
      bySecond,
    ),
  ],
  [
    "a requirement beside the revocation",
    "not on the invoice",
    all(
      append("rules", requirement(["clerk"])),
      then(["root", revocation("clerk"), requirement([]), version()]),
      bySecond,
    ),
  ],
  [
    "a requirement before the revocation",
    "not on the invoice",
    all(
      append("rules", requirement(["clerk"]), requirement([])),
      then(["root", revocation("clerk")], ["author", version()]),
      bySecond,
    ),
  ],
  [
    "a version that waits for a revoked name",
    PASSES,
    all(append("rules", requirement(["clerk"])), then(["root", revocation("clerk")], ["author", version()])),
  ],
  ["a withdrawn version", "no approved rule", append("rules", withdrawal("rule"))],
  ["a withdrawal that waits", PASSES, append("rules", requirement(["meterer"]), withdrawal("rule"))],
  ["a withdrawal of no version", "names no rule version", append("rules", withdrawal("table"))],
  [
    "a withdrawal of a version that is left out",
    "names no rule version",
    append("rules", version({ isHidden: true }), withdrawal("second")),
  ],
  [
    "a version taken back and then approved",
    PASSES,
    all(
      append(
        "rules",
        requirement(["meterer"]),
        version(),
        withdrawal("second", { unopposed: true, format: 2 }),
      ),
      then(["meterer", approval("second")]),
    ),
  ],
  [
    "a version taken back by another",
    PASSES,
    all(
      append("rules", requirement(["meterer"]), version()),
      then(["root", withdrawal("second", { unopposed: true, format: 2 })], ["meterer", approval("second")]),
      bySecond,
    ),
  ],
  [
    "a version in force that is taken back",
    PASSES,
    append("rules", withdrawal("rule", { unopposed: true, format: 2 })),
  ],
  [
    "the same in format 1, which withdraws it",
    "no approved rule",
    append("rules", withdrawal("rule", { unopposed: true })),
  ],
  ["an ended rule", "no approved rule", append("rules", ending(DAY - 1))],
  ["a rule on its last day", PASSES, append("rules", ending(DAY))],
  ["an ending that waits", PASSES, append("rules", requirement(["meterer"]), ending(DAY - 1))],
  ["an ending that is lifted", PASSES, append("rules", ending(DAY - 1), ending(2932896))],
  ["an ending of no rule", PASSES, append("rules", ending(DAY, { rule: "other" }))],
  ["an ending on no day", "is on no day", append("rules", ending(2 ** 30))],
  [
    "a corrected text of an ended rule",
    "no approved rule",
    all(append("rules", ending(DAY - 5), version()), bySecond),
  ],
  ["a restarted rule", PASSES, all(append("rules", ending(DAY - 5), restart), bySecond)],
  [
    "a restart that is recorded before the ending",
    "no approved rule",
    all(append("rules", restart, ending(DAY - 5)), bySecond),
  ],
  [
    "an ending that stands for good",
    "no approved rule",
    append("rules", ending(DAY - 5), restart, ending(DAY + 5), withdrawal("second")),
  ],
  [
    "an ending whose restart was withdrawn first",
    PASSES,
    append("rules", ending(DAY - 5), restart, withdrawal("second"), ending(DAY + 5)),
  ],
];
