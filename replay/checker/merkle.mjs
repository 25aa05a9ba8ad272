// RFC 6962 trees.

import { sameBytes, splitBytes } from "./bytes.mjs";
import { sha256 } from "./crypto.mjs";
/** @import { Bytes } from "./bytes.mjs" */

export const HASH_BYTES = 32;

/** @param {Bytes[]} parts */
export const leafHash = (parts) => sha256([[0], ...parts]);

/**
 * @param {Bytes | Promise<Bytes>} left
 * @param {Bytes | Promise<Bytes>} right
 */
const nodeHash = async (left, right) => sha256([[1], await left, await right]);

/** A tree that grows from left to right. It keeps the roots of its complete subtrees, largest first. */
export class GrowingTree {
  size = 0;
  /** @type {{ level: number, root: Bytes | Promise<Bytes> }[]} */
  #subtrees = [];

  /**
   * @param {number} level The subtree has 2^level leaves, and the size so far is a multiple of that.
   * @param {Bytes | Promise<Bytes>} root
   */
  append(level, root) {
    this.size += 2 ** level;
    for (; this.#subtrees.at(-1)?.level === level; level++) {
      root = nodeHash(this.#subtrees.splice(-1)[0].root, root);
    }
    this.#subtrees.push({ level, root });
  }

  frontier() {
    return Promise.all(this.#subtrees.map(({ root }) => root));
  }

  /** The tree is not empty. */
  async root() {
    return this.#subtrees.map(({ root }) => root).reduceRight((right, left) => nodeHash(left, right));
  }
}

/**
 * Whether a proof leads from a leaf's hash to a root, as RFC 9162 checks it.
 * @param {{ leaf: Bytes, index: bigint, size: bigint, proof: Bytes, root: Bytes }} claim
 */
export async function isIncluded({ leaf, index, size, proof, root }) {
  if (index >= size || proof.length % HASH_BYTES !== 0) return false;
  let [hash, last] = [leaf, size - 1n];
  for (const sibling of splitBytes(proof, HASH_BYTES)) {
    if (last === 0n) return false;
    while (index === last && index % 2n === 0n) [index, last] = [index / 2n, last / 2n];
    hash = await (index % 2n === 1n ? nodeHash(sibling, hash) : nodeHash(hash, sibling));
    [index, last] = [index / 2n, last / 2n];
  }
  return last === 0n && sameBytes(hash, root);
}
