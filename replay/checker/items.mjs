// The items that a line uses, and their digest: "What a line uses" in docs/formats.md. WebCrypto hashes only
// asynchronously, so evaluation builds digests unhashed, and they are hashed afterwards.

import { compareBytes, sameBytes, u64List } from "./bytes.mjs";
import { sha256 } from "./crypto.mjs";
/** @import { Budget } from "./budget.mjs" */
/** @import { Bytes } from "./bytes.mjs" */
/** @import { Rule } from "./formulas.mjs" */

/** @typedef {number | Digest} Item */

const STEPS_PER_DIGEST = 20;

export class Digest {
  /** @type {Promise<Bytes> | null} */
  #hash;

  /**
   * @param {Item[]} items Which may repeat.
   * @param {Bytes} [known] Its hash, where an opening stands for its items.
   */
  constructor(items, known) {
    this.items = items;
    this.#hash = known ? Promise.resolve(known) : null;
  }

  hash() {
    return (this.#hash ??= this.#computeHash());
  }

  /** @returns {Promise<Bytes>} */
  async #computeHash() {
    // A carried value nests thousands deep, and waiting first keeps that off the stack.
    await null;
    const items = [...new Set(this.items)];
    const positions = items.filter((item) => typeof item === "number").sort((a, b) => a - b);
    const hashes = await Promise.all(
      items.filter((item) => item instanceof Digest).map((item) => item.hash()),
    );
    const distinct = hashes
      .sort(compareBytes)
      .filter((hash, i, all) => i === 0 || !sameBytes(hash, all[i - 1]));
    return sha256([u64List(positions), ...distinct]);
  }

  /** The position of every event under it, in order. */
  positions() {
    const found = new Set(this.items);
    for (const item of found) if (item instanceof Digest) for (const inner of item.items) found.add(inner);
    return [...found].filter((item) => typeof item === "number").sort((a, b) => a - b);
  }
}

/** @param {Rule} rule */
export const versionsOf = (rule) => [...rule.reach].map(({ version }) => version.event.position);

/**
 * @param {Iterable<Item>} items
 * @param {Rule} rule
 * @param {Budget} budget
 */
export function fold(items, rule, budget) {
  const digest = new Digest([...items, ...versionsOf(rule)]);
  budget.spend(STEPS_PER_DIGEST + digest.items.length);
  return digest;
}
