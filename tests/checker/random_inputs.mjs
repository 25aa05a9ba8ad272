// Made-up tables and rows for random rules: every grain, with holes, empty cells and awkward numbers.

/** The first letter gives the grain, and the digit the number of keys. */
export const TABLES = [
  ["h0", "per hour", []],
  ["h1", "per hour", ["a"]],
  ["hh1", "per hour", ["a"]],
  ["h2", "per hour", ["a", "b"]],
  ["hh2", "per hour", ["b", "a"]],
  ["i1", "per interval", ["a"]],
  ["i2", "per interval", ["a", "b"]],
  ["d1", "per day", ["a"]],
  ["d2", "per day", ["a", "b"]],
  ["m1", "per month", ["a"]],
  ["q0", "per quarter", []],
  ["e1", "effective", ["a"]],
  ["e2", "effective", ["a", "b"]],
].map(([name, grain, keys]) => ({ name, keys, words: grain, grain: grain.replace("per ", "") }));

/** Each table has these. A type is a unit, "" for a plain number, or the name of another. */
export const COLUMNS = [
  { name: "n", type: "" },
  { name: "mw", type: "MW" },
  { name: "p", type: "$/MWh" },
  { name: "f", type: "flag" },
  { name: "t", type: "text" },
  { name: "d", type: "date" },
  { name: "o", type: "", optional: true },
  { name: "ot", type: "text", optional: true },
];

/** The last two are in another order by UTF-16 than by UTF-8, and "A b" sorts after "A" but before "A:". */
export const TEXTS = ["A", "A b", "é", "\u{ff21}", "\u{1d400}"];

export function tableText({ name, words, grain, keys }, { language, isSparse }) {
  const columns = COLUMNS.map(
    ({ name, type, optional }) => `${name}: ${optional ? "optional " : ""}${type || "number"}`,
  );
  if (language > 1 && grain === "effective") columns.push("through: optional last day");
  if (language > 1 && grain === "interval") columns.push("continued: continuation");
  const holes = isSparse && grain !== "effective" ? " sparse" : "";
  return `table ${name} ${words}${holes} { ${[...keys.map((key) => `key ${key}`), ...columns].join("  ")} }`;
}

const AWKWARD_NUMBERS = [
  "999999999999999",
  "123456789012345.123456789",
  "0.000000001",
  "0.333333333",
  "1099511627776",
];

/** Mostly small, so that ties and equal values are common. */
export function randomNumber(random, awkwardPercent = 2) {
  if (random.percent(awkwardPercent)) return random.pick(AWKWARD_NUMBERS);
  const whole = random.pick([random.below(2), 1, 1, 2, 3, 7, random.below(100), random.below(5000)]);
  return `${random.percent(15) ? "-" : ""}${whole}${random.pick(["", "", "", ".5", ".005", ".25", `.${random.below(1000)}`])}`;
}

const HOUR = 3600_000;
const NEW_YORK = new Intl.DateTimeFormat("en", {
  timeZone: "America/New_York",
  hour: "numeric",
  hourCycle: "h23",
});
export const dayText = (day) => new Date(day * 24 * HOUR).toISOString().slice(0, 10);
export const dayOf = (text) => Date.parse(text) / (24 * HOUR);
const instantText = (second) => new Date(second * 1000).toISOString().replace(".000", "");

/** The first hour of a day in New York, by the host's own time zones, which the checker does not use. */
export const firstHour = (day) => 24 * day + (Number(NEW_YORK.format((24 * day + 4) * HOUR)) === 0 ? 4 : 5);

export const hourText = (hour) => instantText(hour * 3600).replace(":00Z", "Z");

/**
 * The days that have inputs, and the one whose first hour is settled. They meet the clock's changes, a leap day,
 * and the edges of months, quarters and years. In a whole month the first day is settled.
 */
export function randomDays(random) {
  if (random.percent(12)) {
    const [first, length] = random.pick([
      ["2010-11-01", 30],
      ["2012-02-01", 29],
      ["2011-03-01", 31],
    ]);
    return { first: dayOf(first) - 1, last: dayOf(first) + length - 1, settled: dayOf(first), isMonth: true };
  }
  const settled = dayOf(
    random.pick([
      "2010-11-07",
      "2010-11-08",
      "2011-03-13",
      "2011-01-01",
      "2012-03-01",
      "2010-12-01",
      "2010-12-02",
      "2011-04-01",
    ]),
  );
  return { first: settled - 1 - random.below(2), last: settled + random.below(2), settled, isMonth: false };
}

/** The time cells of a key's rows. An interval may run over an hour's edge. */
function rowTimes(random, { grain }, { first, last, isMonth }) {
  const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);
  const days = range(first, last + 1).map(dayText);
  const starts = (months) =>
    days.map(
      (day) =>
        `${day.slice(0, 5)}${String(day.slice(5, 7) - ((day.slice(5, 7) - 1) % months)).padStart(2, "0")}-01`,
    );
  if (grain === "hour") return range(firstHour(first), firstHour(last + 1)).map(hourText);
  if (grain === "day") return days;
  if (grain === "month" || grain === "quarter") return [...new Set(starts(grain === "month" ? 1 : 3))];
  if (grain === "effective")
    return [dayText(first - 40), ...days.filter(() => random.percent(isMonth ? 5 : 30))];
  const intervals = [];
  for (let at = firstHour(first) * 3600, end = firstHour(last + 1) * 3600; at < end;) {
    const length = random.pick(
      isMonth ? [3600, 5400, 86400] : [7, 300, 900, 1800, 1800, 3600, 3600, 8000, 3600 - (at % 3600)],
    );
    intervals.push(`${instantText(at)},${instantText((at = Math.min(at + length, end)))}`);
  }
  return intervals;
}

export function randomCells(random, { grain }, { first, last }, language, time) {
  const day = () => dayText(first + random.below(last - first + 1));
  const makers = { flag: () => random.percent(60), text: () => random.pick(TEXTS.slice(0, 3)), date: day };
  const cells = COLUMNS.map(({ type, optional }) =>
    optional && random.percent(30) ? "" : (makers[type]?.() ?? randomNumber(random)),
  );
  if (language > 1 && grain === "effective")
    cells.push(random.percent(25) ? dayText(Math.max(dayOf(time), last - random.below(3))) : "");
  return cells;
}

/** A table's header, and its rows as { time, key, cells }. */
export function randomRows(random, table, days, language) {
  const texts = [TEXTS[0], random.pick(TEXTS.slice(1)), ...(days.isMonth ? [] : [random.pick(TEXTS)])];
  const keys = table.keys.reduce(
    (all) => all.flatMap((key) => [...new Set(texts)].map((text) => [...key, text])),
    [[]],
  );
  const holePercent = random.pick([0, 0, 0, 0, 2, 30]);
  const rows = keys
    .filter((_, i) => i === 0 || random.percent(table.keys.length > 1 ? 35 : 85))
    .flatMap((key) =>
      rowTimes(random, table, days)
        .filter(() => !random.percent(holePercent))
        .map((time) => ({ time, key, cells: randomCells(random, table, days, language, time) })),
    );
  const through = language > 1 && table.grain === "effective" ? ["through"] : [];
  const time = table.grain === "interval" ? "start,end" : table.grain;
  return { header: [time, ...table.keys, ...COLUMNS.map(({ name }) => name), ...through], rows };
}

export const csvLines = ({ header, rows }) => [
  header.join(),
  ...rows.map(({ time, key, cells }) => [time, ...key, ...cells].join()),
];
