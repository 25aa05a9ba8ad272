// Bounds the work that a file can ask for, since a short rule can describe a very long computation.

import { Refusal } from "./verdicts.mjs";

const BASE_STEPS = 3_000_000;
const STEPS_PER_BYTE = 100;
const MAX_STEPS_AT_ONCE = 30_000_000;

export class Budget {
  #spent = 0;
  #limit = 0;

  /** @param {number} bytes The size of the evidence. */
  constructor(bytes) {
    this.total = BASE_STEPS + STEPS_PER_BYTE * bytes;
    this.startLine();
  }

  /** The page cannot answer while one line is computed, so each line has a limit of its own as well. */
  startLine() {
    this.#limit = Math.min(this.total, this.#spent + MAX_STEPS_AT_ONCE);
  }

  /** For work that the reader asks for once the check is over. */
  renew() {
    this.#spent = 0;
    this.startLine();
  }

  /** @param {number} steps */
  spend(steps) {
    if ((this.#spent += steps) <= this.#limit) return;
    throw new Refusal(
      "It asks for more computing than this checker allows for a file of its size. Check it with " +
        "`tieout verify`, or ask for a bundle of fewer lines.",
    );
  }
}
