// The ledger's own clock, from its Calendar event, and the hours, days and months that it makes.

import { addMonths, dateText, FIRST_DAY, LAST_DAY, monthStart, twoDigits } from "./dates.mjs";
import { readCalendar } from "./events.mjs";
import { memo } from "./memo.mjs";
import { demand } from "./verdicts.mjs";
/** @import { LedgerEvent } from "./events.mjs" */

export const HOUR_SECONDS = 3600;
const DAY_SECONDS = 86400;
const MAX_OFFSET_SECONDS = 12 * HOUR_SECONDS;
const MIN_SECONDS_BETWEEN_CHANGES = 4 * DAY_SECONDS;

/** @typedef {"hour" | "day" | "month"} Grain */

/**
 * One hour, day or month, by its first day and its first hour.
 * @typedef {{ grain: Grain, day: number, hour: number }} Period
 */

const GRAIN_LENGTHS = { interval: 0, hour: 0, day: 1, month: 2, quarter: 3, effective: 3 };

/**
 * An effective table is finer than nothing, since it has a row for any day.
 * @param {keyof typeof GRAIN_LENGTHS} grain
 * @param {Grain} than
 */
export const isFiner = (grain, than) => GRAIN_LENGTHS[grain] < GRAIN_LENGTHS[than];

/** @param {Period} period */
export const periodKey = ({ grain, hour }) => `${grain} ${hour}`;

export class Calendar {
  /** @type {Map<number, number>} */
  #firstHours = new Map();

  /** @param {LedgerEvent} event */
  constructor(event) {
    const { zone, changes, end } = readCalendar(event);
    const isSound = changes.every(
      ({ at, offset }, i) =>
        at % HOUR_SECONDS === 0 &&
        offset % HOUR_SECONDS === 0 &&
        Math.abs(offset) <= MAX_OFFSET_SECONDS &&
        (i === 0 ? at >= FIRST_DAY * DAY_SECONDS : at - changes[i - 1].at >= MIN_SECONDS_BETWEEN_CHANGES) &&
        at < end,
    );
    demand(
      changes.length > 0 && isSound && end <= LAST_DAY * DAY_SECONDS,
      "the calendar's changes are not whole hours in order",
    );
    this.position = event.position;
    this.zone = zone;
    this.changes = changes;
    this.end = end;
  }

  /**
   * Whether it reaches over the whole day that has the hour.
   * @param {number} hour
   */
  covers(hour) {
    const day = this.periodAt("day", hour);
    return this.changes[0].at < day.hour * HOUR_SECONDS && this.endOf(day) * HOUR_SECONDS <= this.end;
  }

  /**
   * Hours east of UTC.
   * @param {number} hour
   */
  #offset(hour) {
    let [low, high] = [0, this.changes.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.changes[middle].at <= hour * HOUR_SECONDS) low = middle;
      else high = middle;
    }
    return this.changes[low].offset / HOUR_SECONDS;
  }

  /** @param {number} hour */
  dayOf(hour) {
    return Math.floor((hour + this.#offset(hour)) / 24);
  }

  /** @param {number} hour */
  clockHour(hour) {
    return hour + this.#offset(hour) - 24 * this.dayOf(hour);
  }

  /** @param {number} day */
  firstHour(day) {
    return memo(this.#firstHours, day, () => {
      let hour = 24 * day - 24;
      while (this.dayOf(hour) < day) hour++;
      return hour;
    });
  }

  /**
   * The period that has the hour.
   * @param {Grain} grain
   * @param {number} hour
   * @returns {Period}
   */
  periodAt(grain, hour) {
    if (grain === "hour") return { grain, day: this.dayOf(hour), hour };
    const day = grain === "day" ? this.dayOf(hour) : monthStart(this.dayOf(hour));
    return { grain, day, hour: this.firstHour(day) };
  }

  /**
   * The first hour after the period.
   * @param {Period} period
   */
  endOf({ grain, day, hour }) {
    return grain === "hour" ? hour + 1 : this.firstHour(grain === "day" ? day + 1 : addMonths(day, 1));
  }

  /** @param {Period} period */
  before({ grain, hour }) {
    return this.periodAt(grain, hour - 1);
  }

  /**
   * The periods of a grain that meet this one, in order.
   * @param {Period} period
   * @param {Grain} grain
   */
  partsOf(period, grain) {
    const parts = [];
    for (let hour = period.hour, end = this.endOf(period); hour < end;) {
      parts.push(this.periodAt(grain, hour));
      hour = this.endOf(parts[parts.length - 1]);
    }
    return parts;
  }

  /**
   * As 2010-11-07T01:00-05:00.
   * @param {number} hour
   */
  hourText(hour) {
    const offset = this.#offset(hour);
    const clock = `${dateText(this.dayOf(hour))}T${twoDigits(this.clockHour(hour))}:00`;
    return `${clock}${offset < 0 ? "-" : "+"}${twoDigits(Math.abs(offset))}:00`;
  }

  /** @param {Period} period */
  periodText({ grain, day, hour }) {
    return grain === "hour" ? this.hourText(hour) : dateText(day).slice(0, grain === "day" ? 10 : 7);
  }
}
