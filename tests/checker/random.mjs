// Seeded chance, so that a failure can be had again.

import { createHash } from "node:crypto";

export class Random {
  #state;

  constructor(seed) {
    this.#state = createHash("sha256").update(String(seed)).digest().readUInt32BE() | 1;
  }

  /** A whole number from 0 up to `limit`, by xorshift. */
  below(limit) {
    this.#state ^= this.#state << 13;
    this.#state ^= this.#state >>> 17;
    this.#state ^= this.#state << 5;
    return Math.floor(((this.#state >>> 0) / 2 ** 32) * limit);
  }

  percent(chance) {
    return this.below(100) < chance;
  }

  pick(choices) {
    return choices[this.below(choices.length)];
  }

  /** From `least` to `most` things. */
  several(least, most, make) {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, i) => make(i));
  }

  shuffled(things) {
    return things
      .map((thing) => [this.below(1 << 30), thing])
      .sort(([a], [b]) => a - b)
      .map(([, thing]) => thing);
  }
}

/** The seeds of a run: `quick` of them, unless TIEOUT_SEEDS asks for a long run, of which this takes a share. */
export function seeds(quick, share = 1) {
  const count = process.env.TIEOUT_SEEDS
    ? Math.max(quick, Math.ceil(process.env.TIEOUT_SEEDS * share))
    : quick;
  return Array.from({ length: count }, (_, i) => Number(process.env.TIEOUT_FIRST_SEED ?? 1) + i);
}

/** Goes on after a fault, so that a long run names every seed that has one. It reports what was counted. */
export async function forEachSeed(context, list, counts, check) {
  const faults = [];
  for (const seed of list) await check(seed).catch((error) => faults.push(`seed ${seed}: ${error.message}`));
  context.diagnostic(`${list.length} seeds: ${JSON.stringify(counts)}`);
  if (faults.length > 0) throw new Error(faults.join("\n"));
}
