// The items that a line uses, and their digest: "What a line uses" in docs/formats.md. WebCrypto hashes only
// asynchronously, so evaluation builds digests unhashed, and they are hashed afterwards.

import { compareBytes, sameBytes, u64 } from "./bytes.mjs";
import { sha256 } from "./crypto.mjs";
/** @import { Bytes } from "./bytes.mjs" */
/** @import { Rule } from "./formulas.mjs" */

/** @typedef {number | Digest} Item */

export class Digest {
  /** @type {Promise<Bytes> | null} */
  #hash = null;

  /** @param {Iterable<Item>} items */
  constructor(items) {
    this.items = new Set(items);
  }

  hash() {
    return (this.#hash ??= this.#computeHash());
  }

  /** @returns {Promise<Bytes>} */
  async #computeHash() {
    // A carried value nests thousands deep, and waiting first keeps that off the stack.
    await null;
    const items = [...this.items];
    const positions = items.filter((item) => typeof item === "number").sort((a, b) => a - b);
    const hashes = await Promise.all(
      items.filter((item) => item instanceof Digest).map((item) => item.hash()),
    );
    const distinct = hashes
      .sort(compareBytes)
      .filter((hash, i, all) => i === 0 || !sameBytes(hash, all[i - 1]));
    return sha256([u64(positions.length), ...positions.map(u64), ...distinct]);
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
 */
export const fold = (items, rule) => new Digest([...items, ...versionsOf(rule)]);
