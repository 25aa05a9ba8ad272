// The ways in which a check stops short of a pass. Each message is written for the page's reader.

/** The evidence is damaged or false. */
export class Damage extends Error {}

/** The evidence is not of the ledger that the reader trusts. */
export class OtherLedger extends Damage {}

/** The evidence comes from a later release, so this checker can say nothing for it or against it. */
export class Later extends Error {}

/** Nothing was judged: a file is of the wrong kind, or past a limit. The message gives the remedy. */
export class Refusal extends Error {}

/**
 * @param {unknown} condition
 * @param {string} fault What is wrong with the evidence if the condition fails.
 * @returns {asserts condition}
 */
export function demand(condition, fault) {
  if (!condition) throw new Damage(fault);
}
