// Sets the checker's answers against the engine's, for the scenarios that engine_answers prints.

import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import "./web_crypto.mjs";
import { Books } from "../../replay/checker/books.mjs";
import { Budget } from "../../replay/checker/budget.mjs";
import { compareTexts, hex } from "../../replay/checker/bytes.mjs";
import { dateText } from "../../replay/checker/dates.mjs";
import { openEvent } from "../../replay/checker/events.mjs";
import { decimalText, Fraction } from "../../replay/checker/fractions.mjs";
import { computeLine, subjectsByName } from "../../replay/checker/lines.mjs";
import { Missing } from "../../replay/checker/timelines.mjs";
import { fromTheTop, resultOf } from "../../replay/checker/values.mjs";
import { Damage } from "../../replay/checker/verdicts.mjs";

/** One answer for each scenario. If the rule files themselves are refused, one answer says why. */
export function engineAnswers(args) {
  const run = spawnSync(process.env.TIEOUT_ENGINE_ANSWERS, args, { encoding: "utf8", maxBuffer: 1 << 30 });
  if (run.error || run.signal) throw run.error ?? new Error(`the engine died of ${run.signal}`);
  return run.status === 0 ? run.stdout.trim().split("\n").map(JSON.parse) : [{ refused: run.stderr }];
}

/** The answer for one scenario, under only these rules. */
export function answerFor(folder, ruleTexts, scenarioText) {
  const texts = [...ruleTexts, scenarioText];
  const files = texts.map((_, i) => join(folder, i < ruleTexts.length ? `${i}.rule` : "made-up.scenario"));
  files.forEach((file, i) => writeFileSync(file, texts[i]));
  return engineAnswers(files)[0];
}

export function booksOf({ events }) {
  const commit = { signer: { name: "root" } };
  const opened = events.map(([position, stream, bytes]) => ({
    position,
    stream,
    commit,
    ...openEvent(new Uint8Array(Buffer.from(bytes, "hex"))),
  }));
  return new Books(
    opened.sort((a, b) => a.position - b.position),
    () => false,
    new Budget(1 << 30),
  );
}

const byFirstText = (a, b) => compareTexts(a[0], b[0]);

/** The checker's lines of one charge at one hour, in the engine's shape. `onLine` hears of each. */
async function checkerLines(books, { charge, hour }, onLine) {
  const block = books.rulebook(books.calendar.dayOf(hour)).chargeBlock(charge);
  const period = books.calendar.periodAt(block.grain, hour);
  const [lines, missing] = [[], []];
  try {
    for (const subject of subjectsByName(books, block, period).values()) {
      const place = { charge, block, period, subject };
      const line = await computeLine(books, place);
      if (line instanceof Missing) missing.push(subject.name);
      else lines.push([subject.name, hex(line.record)]);
      if (!(line instanceof Missing)) onLine?.(books, place);
    }
  } catch (error) {
    if (error instanceof Damage) return { error: true };
    throw error;
  }
  return { lines: lines.sort(byFirstText), missing: missing.sort(compareTexts) };
}

const timelineOf = (books, instance) =>
  fromTheTop(books, () => resultOf(instance, { books, depth: 0 })).timeline;

/** Joins neighbours with one value, since where a value is cut into pieces is no part of the language. */
function joinedRows(rows) {
  const joined = [];
  for (const [subject, start, end, text] of rows.sort((a, b) => byFirstText(a, b) || a[1] - b[1])) {
    const last = joined.at(-1);
    if (last?.[0] === subject && last[2] === start && last[3] === text) last[2] = end;
    else joined.push([subject, start, end, text]);
  }
  return joined;
}

/** The engine writes a decimal whole, perhaps with zeros at its end, and a quotient to six decimals. */
function valueText(books, value, { kind }, theirs) {
  if (value instanceof Fraction) {
    const exact = decimalText(value, 36);
    return theirs.has(exact) ? exact : decimalText(value, 6);
  }
  return kind === "date" ? dateText(value) : kind === "hour" ? books.calendar.hourText(value) : String(value);
}

function compareValues(books, { rule: ruleName, name, hour, rows }) {
  const { calendar } = books;
  const rulebook = books.rulebook(calendar.dayOf(hour));
  const parts = [...rulebook.versions.values()]
    .filter(({ syntax }) => syntax.isPart)
    .map(({ syntax }) => syntax.name);
  const definition = [ruleName, ...parts]
    .map((owner) => rulebook.rule(owner)?.values.get(name))
    .find(Boolean);
  const { block, formula } = definition;
  const period = calendar.periodAt(block.grain, hour);
  const isNumber = formula.type.kind === "number";
  const engine = rows.map((row) => [
    ...row.slice(0, 3),
    isNumber ? row[3].replace(/(\.\d*?)0+$/, "$1").replace(/\.$/, "") : row[3],
  ]);
  const theirs = new Set(engine.map((row) => row[3]));
  const start = period.hour * 3600;
  const checker = [...books.subjects(block, period).values()].flatMap(({ name: subject, key }) =>
    timelineOf(books, { definition, key, period }).flatMap(({ end, value }, i, pieces) => {
      if (value === null || value instanceof Missing) return [];
      const until = block.grain === "hour" ? start + end : calendar.endOf(period) * 3600;
      return [
        [subject, start + (pieces[i - 1]?.end ?? 0), until, valueText(books, value, formula.type, theirs)],
      ];
    }),
  );
  return {
    what: `values of ${name} at hour ${hour}`,
    engine: joinedRows(engine),
    checker: joinedRows(checker),
  };
}

/** The findings that hold at an hour, each as NAME/SUBJECT. */
function checkerFindings(books, hour) {
  const rulebook = books.rulebook(books.calendar.dayOf(hour));
  return [...rulebook.versions.keys()]
    .flatMap((rule) => [...rulebook.rule(rule).findings.values()])
    .flatMap((definition) => {
      const period = books.calendar.periodAt(definition.block.grain, hour);
      const subjects = period.hour === hour ? [...books.subjects(definition.block, period).values()] : [];
      return subjects
        .filter(({ key }) => timelineOf(books, { definition, key, period })[0].value === true)
        .map(({ name }) => `${definition.name}/${name}`);
    })
    .sort();
}

/**
 * Yields what the engine and the checker each make of every part of an answer, and adds to the counts.
 * `onLine` hears of each line that the checker computes.
 */
export async function* comparisons(answer, counts, onLine) {
  const books = booksOf(answer);
  const count = (kind, number) => (counts[kind] = (counts[kind] ?? 0) + number);
  for (const entry of answer.charges) {
    const { charge, hour, lines, missing, error } = entry;
    const engine = error
      ? { error: true }
      : { lines: lines.sort(byFirstText), missing: missing.sort(compareTexts) };
    count("lines", lines?.length ?? 0);
    count("missing", missing?.length ?? 0);
    count("errors", error ? 1 : 0);
    yield { what: `${charge} at hour ${hour}`, engine, checker: await checkerLines(books, entry, onLine) };
  }
  for (const entry of answer.values.filter(({ rows }) => rows)) {
    count("values", entry.rows.length);
    yield compareValues(books, entry);
  }
  for (const { hour, found } of answer.findings) {
    count("findings", found.length);
    const engine = found.map(([name, subject]) => `${name}/${subject}`).sort();
    yield { what: `findings at hour ${hour}`, engine, checker: checkerFindings(books, hour) };
  }
}
