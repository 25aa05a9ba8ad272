// A statement's rows against a bundle's lines: "Statements" and step 6 of "Bundles" in docs/formats.md.

import { joinBytes, u64List } from "./bytes.mjs";
import { readInput, readStatement } from "./events.mjs";
import { add, asInteger, Fraction, negate, ZERO } from "./fractions.mjs";
import { decodeInput } from "./tables.mjs";
import { UNITS } from "./types.mjs";
import { demand } from "./verdicts.mjs";
/** @import { Line } from "./bundle.mjs" */
/** @import { BundleFile } from "./bundle_file.mjs" */
/** @import { Column, LedgerEvent, TableDefinition } from "./events.mjs" */

/**
 * The event that added a statement, and the last one that gives its terms.
 * @typedef {{ added: LedgerEvent, latest: LedgerEvent, terms: ReturnType<typeof readStatement> }} Statement
 */

/** @typedef {ReturnType<typeof checkPairings>} Comparison */

/**
 * @param {string} name
 * @param {Partial<Column>} traits
 * @returns {Column}
 */
const statementColumn = (name, traits) => ({
  name,
  kind: "number",
  key: false,
  optional: false,
  unit: UNITS[""],
  choices: [],
  role: "plain",
  ...traits,
});

/** @type {TableDefinition} */
const STATEMENT_TABLE = {
  name: "statement",
  grain: "hour",
  columns: [
    ...["charge", "subject", "copy"].map((name) => statementColumn(name, { kind: "text", key: true })),
    statementColumn("hours", { unit: UNITS.h }),
    ...["quantity", "rate"].map((name) => statementColumn(name, { optional: true })),
    statementColumn("amount", { unit: UNITS.$ }),
  ],
};

/**
 * The statement that an event added, after those that it adjusts.
 * @param {number} position
 * @param {LedgerEvent[]} events
 */
export function statementChain(position, events) {
  /** @type {Map<string, Statement>} */
  const byId = new Map();
  for (const event of events.filter(({ kind }) => kind === "statement")) {
    const terms = readStatement(event);
    const isSound =
      terms.start < terms.end &&
      terms.issuer !== "" &&
      terms.party.length > 0 &&
      (terms.follows !== "" || !terms.adjusts) &&
      terms.codes.every(({ amount }) => /^-?\d+(\.\d+)?$/.test(amount)) &&
      terms.mapping.every((line) => /^(column|charge|subject) [^=]*=./su.test(line));
    demand(isSound, `the terms of the statement ${terms.id} are not valid ones`);
    const earlier = byId.get(terms.id);
    const isAmendment =
      earlier?.added.position === terms.amends &&
      JSON.stringify(earlier.terms.codes) === JSON.stringify(terms.codes);
    demand(
      terms.amends === 0 ? !earlier : isAmendment,
      `the statement ${terms.id} is added twice, or wrongly amended`,
    );
    byId.set(terms.id, { added: earlier?.added ?? event, latest: event, terms });
  }
  const chain = [...byId.values()].filter(({ added }) => added.position === position);
  demand(chain.length > 0, "its statement is not there");
  while (chain[0].terms.adjusts) {
    const earlier = byId.get(chain[0].terms.follows);
    demand(
      earlier && earlier.added.position < chain[0].added.position,
      "a statement that it adjusts is not there",
    );
    chain.unshift(earlier);
  }
  return chain;
}

/**
 * What the maker's signature covers besides the records.
 * @param {Statement[]} chain
 * @param {BundleFile["pairings"]} pairings
 */
export function pairingBytes(chain, pairings) {
  return joinBytes([
    u64List(chain.map(({ latest }) => latest.position)),
    ...pairings.flatMap(({ rows, lines, whole }) => [u64List(rows), u64List(lines), [Number(whole)]]),
  ]);
}

/**
 * @param {LedgerEvent | undefined} event
 * @param {Map<number, Statement>} statements By the positions that added them.
 */
function statementRow(event, statements) {
  const statement = event?.kind === "input" && statements.get(readInput(event).definition);
  demand(
    statement && event.stream === `statement:${statement.terms.id}`,
    "a pairing has a row that is not its statement's",
  );
  const input = decodeInput(event, STATEMENT_TABLE);
  demand(
    event.commit === statement.added.commit && input.source !== 0,
    "a row was not recorded with its statement",
  );
  const [, , , length, , , amount] = input.rows[0]?.cells ?? [];
  const hours = length instanceof Fraction ? asInteger(length) : null;
  demand(
    hours !== null && hours > 0 && amount instanceof Fraction,
    "a statement's row has no length or no amount",
  );
  const { terms } = statement;
  const [start, end] = [input.time, input.time + hours];
  return { input, statement: terms.id, start, end, amount: terms.negated ? negate(amount) : amount };
}

/**
 * Each pairing's rows and lines, with their sums. Both are positive where the statement's party pays.
 * @param {Statement[]} chain
 * @param {BundleFile["pairings"]} pairings
 * @param {Line[]} lines
 * @param {Map<number, LedgerEvent>} events By position.
 */
export function checkPairings(chain, pairings, lines, events) {
  const { terms } = chain[chain.length - 1];
  const [statements, party] = [new Map(chain.map((one) => [one.added.position, one])), new Set(terms.party)];
  for (const members of [
    pairings.flatMap(({ rows }) => rows),
    pairings.flatMap((pairing) => pairing.lines),
  ]) {
    demand(new Set(members).size === members.length, "a row or a line is in two pairings");
  }
  const compared = pairings.map((pairing) => {
    demand(pairing.rows.length + pairing.lines.length > 0, "a pairing is empty");
    const rows = pairing.rows.map((position) => statementRow(events.get(position), statements));
    const start = rows.reduce((first, row) => Math.min(first, row.start), rows[0]?.start ?? terms.start);
    const end = rows.reduce((last, row) => Math.max(last, row.end), rows[0]?.end ?? terms.end);
    let cents = 0n;
    const own = pairing.lines.map((index) => {
      const line = lines[index];
      demand(
        line && start <= line.period.hour && line.period.hour < end,
        "a pairing has a line outside its rows' time",
      );
      const pays = party.has(line.payer) && line.payee === terms.issuer;
      const isPaid = party.has(line.payee) && line.payer === terms.issuer;
      demand(pays || isPaid, "a pairing has a line that is not between the statement's party and its issuer");
      cents += (pays ? line.cents : 0n) - (isPaid ? line.cents : 0n);
      return line;
    });
    const [billed, computed] = [
      rows.reduce((sum, { amount }) => add(sum, amount), ZERO),
      new Fraction(cents, 2),
    ];
    return {
      rows,
      lines: own,
      whole: pairing.whole,
      billed,
      computed,
      difference: add(billed, negate(computed)),
    };
  });
  return { chain, terms, pairings: compared };
}
