// Computes one line, and its record: "Invoices" in docs/formats.md.

import { joinBytes, u64, utf8 } from "./bytes.mjs";
import { decimalText, Fraction, rounded, roundedUnits, TOO_LARGE } from "./fractions.mjs";
import { Digest, versionsOf } from "./items.mjs";
import { memo } from "./memo.mjs";
import { ABSENT, Missing } from "./timelines.mjs";
import { fromTheTop, resultOf } from "./values.mjs";
import { Damage, demand } from "./verdicts.mjs";
/** @import { Books, Subject } from "./books.mjs" */
/** @import { Period } from "./calendar.mjs" */
/** @import { Block, Definition } from "./formulas.mjs" */

const MAX_REMEMBERED = 500_000;
const RECORD_DECIMALS = 6;

/**
 * A block's subjects by the names that its lines have.
 * @param {Books} books
 * @param {Block} block
 * @param {Period} period
 */
export const subjectsByName = (books, block, period) =>
  books.remember(block.keys, String(period.hour), () => {
    /** @type {Map<string, Subject>} */
    const named = new Map();
    for (const subject of books.subjects(block, period).values()) {
      demand(memo(named, subject.name, () => subject) === subject, `two keys both read as ${subject.name}`);
    }
    return named;
  });

/**
 * The values that a line shows.
 * @param {Block} block
 * @param {string} charge
 */
export function linePartsOf({ rule }, charge) {
  /** @param {string} part */
  const value = (part) =>
    /** @type {Definition} */ (
      rule.values.get(`${charge}.shown_${part}`) ?? rule.values.get(`${charge}.${part}`)
    );
  return {
    amount: value("amount"),
    quantity: value("quantity"),
    rate: value("rate"),
    payer: value("payer"),
    payee: value("payee"),
  };
}

/** @param {unknown} value A quantity or a rate, or none. */
function recordText(value) {
  try {
    return value instanceof Fraction ? decimalText(rounded(value, RECORD_DECIMALS), RECORD_DECIMALS) : "";
  } catch (error) {
    throw error === TOO_LARGE ? new Damage(TOO_LARGE.message) : error;
  }
}

/**
 * @param {Books} books
 * @param {{ charge: string, block: Block, period: Period, subject: Subject }} place
 */
export async function computeLine(books, { charge, block, period, subject }) {
  books.budget.startLine();
  books.forgetBeyond(MAX_REMEMBERED);
  const uses = new Digest([...subject.subjectRow, ...versionsOf(block.rule), books.calendar.position]);
  const definitions = linePartsOf(block, charge);
  const values = Object.values(definitions).map((definition) => {
    const result = fromTheTop(books, () =>
      resultOf({ definition, key: subject.key, period }, { books, depth: 0 }),
    );
    books.budget.spend(result.items.length);
    for (const item of result.items) uses.items.push(item);
    return result.timeline[0].value;
  });
  const [amount, quantity, rate, payer, payee] = values;
  const fault = values.find((value) => value instanceof Missing);
  if (fault) return fault;
  if (!(amount instanceof Fraction) || !payer || !payee) return ABSENT;

  const cents = roundedUnits(amount, 2);
  demand(cents === BigInt.asIntN(64, cents), TOO_LARGE.message);
  const line = {
    charge,
    subject: subject.name,
    payer: String(payer),
    payee: String(payee),
    quantity: recordText(quantity),
    rate: recordText(rate),
  };
  const texts = Object.values(line).map((text) => utf8(`${text}\n`));
  const record = joinBytes([u64(period.hour).subarray(4), u64(cents), await uses.hash(), ...texts]);
  return { ...line, cents, record, uses };
}
