// Values, and how one runs through an hour.

import { HOUR_SECONDS } from "./calendar.mjs";
/** @import { Cell } from "./cells.mjs" */
/** @import { Input, Row } from "./tables.mjs" */

/** A value that cannot be computed. Unlike none, no rule can test for it. */
export class Missing {
  /** @param {string} reason */
  constructor(reason) {
    this.reason = reason;
  }
}

export const ABSENT = new Missing("a row or a cell that it needs is absent");

/**
 * None is null. A date is its day's number, and an hour its hour's.
 * @typedef {Cell | Row | Missing} Value
 */

/**
 * Pieces that cover the hour in order, each with the second at which it ends. A steady value is one piece, and
 * so is a daily or a monthly one.
 * @typedef {{ end: number, value: Value }[]} Timeline
 */

/**
 * @param {Value} value
 * @returns {Timeline}
 */
export const throughout = (value) => [{ end: HOUR_SECONDS, value }];

/**
 * Cuts timelines at one another's edges, and combines their values in each piece.
 * @param {Timeline[]} timelines
 * @param {(values: Value[]) => Value} combine
 */
export function combined(timelines, combine) {
  /** @type {Timeline} */
  const result = [];
  const places = timelines.map(() => 0);
  for (let end = 0; end < HOUR_SECONDS;) {
    const pieces = timelines.map((timeline, i) => timeline[places[i]]);
    end = pieces.reduce((first, piece) => Math.min(first, piece.end), HOUR_SECONDS);
    result.push({ end, value: combine(pieces.map(({ value }) => value)) });
    pieces.forEach((piece, i) => (places[i] += piece.end === end ? 1 : 0));
  }
  return result;
}

/**
 * @param {Timeline} timeline
 * @param {Value} value
 */
export const isEver = (timeline, value) => timeline.some((piece) => piece.value === value);

/**
 * The value just before a second of the hour.
 * @param {Timeline} timeline
 * @param {number} second
 */
export const valueBefore = (timeline, second) => timeline.find(({ end }) => end >= second)?.value ?? null;

/**
 * An input's rows, with none between them.
 * @param {Input | null | undefined} input
 */
export function rowsTimeline(input) {
  /** @type {Timeline} */
  const timeline = [];
  for (const row of input?.rows ?? []) {
    if (row.start > (timeline.at(-1)?.end ?? 0)) timeline.push({ end: row.start, value: null });
    timeline.push({ end: row.end, value: row });
  }
  if (timeline.at(-1)?.end !== HOUR_SECONDS) timeline.push({ end: HOUR_SECONDS, value: null });
  return timeline;
}

/**
 * What a value is where it is needed: none has become missing.
 * @param {Value} value
 */
export const needed = (value) => value ?? ABSENT;
