// Days since 1970-01-01, in the Gregorian calendar, by whole numbers alone.

/** @param {number} year */
const isLeapYear = (year) => year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);

/**
 * @param {number} year
 * @param {number} month
 */
const daysInMonth = (year, month) =>
  [31, isLeapYear(year) ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1];

/**
 * @param {number} year
 * @param {number} month
 * @param {number} dayOfMonth
 */
function dayNumber(year, month, dayOfMonth) {
  const past = year - 1;
  let day = 365 * past + Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400) - 719162;
  for (let earlier = 1; earlier < month; earlier++) day += daysInMonth(year, earlier);
  return day + dayOfMonth - 1;
}

export const FIRST_DAY = dayNumber(1, 1, 1);
export const LAST_DAY = dayNumber(9999, 12, 31);

/** @param {number} day */
export function civilDate(day) {
  let year = 1972 + Math.floor((day * 400) / 146097);
  while (dayNumber(year, 1, 1) > day) year--;
  let [month, rest] = [1, day - dayNumber(year, 1, 1)];
  while (rest >= daysInMonth(year, month)) rest -= daysInMonth(year, month++);
  return { year, month, dayOfMonth: rest + 1 };
}

/**
 * Null if there is no such date.
 * @param {string} text As 2010-11-07.
 */
export function parseDate(text) {
  const [year, month, dayOfMonth] = text.split("-").map(Number);
  const exists = year >= 1 && dayOfMonth >= 1 && dayOfMonth <= daysInMonth(year, month);
  return exists ? dayNumber(year, month, dayOfMonth) : null;
}

/** @param {number} number */
export const twoDigits = (number) => String(number).padStart(2, "0");

/** @param {number} day */
export function dateText(day) {
  const { year, month, dayOfMonth } = civilDate(day);
  return `${String(year).padStart(4, "0")}-${twoDigits(month)}-${twoDigits(dayOfMonth)}`;
}

/**
 * Monday is 1.
 * @param {number} day
 */
export const weekdayOf = (day) => ((((day + 3) % 7) + 7) % 7) + 1;

/** @param {number} day */
export const monthStart = (day) => day - civilDate(day).dayOfMonth + 1;

/** @param {number} day */
export function quarterStart(day) {
  const { year, month } = civilDate(day);
  return dayNumber(year, month - ((month - 1) % 3), 1);
}

/**
 * The same day of the month, or the month's last if it has no such day.
 * @param {number} day
 * @param {number} months
 */
export function addMonths(day, months) {
  const from = civilDate(day);
  const count = from.year * 12 + from.month - 1 + months;
  const year = Math.floor(count / 12);
  const month = count - year * 12 + 1;
  return dayNumber(year, month, Math.min(from.dayOfMonth, daysInMonth(year, month)));
}
