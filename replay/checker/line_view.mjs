// Shows one line: each formula with its numbers, down to its inputs, and the rules that it rests on.

import { counted, grouped } from "./claims.mjs";
import { HOUR_SECONDS, isFiner } from "./calendar.mjs";
import { dateText } from "./dates.mjs";
import { disclosure, element, moneyText, paged, pagedTable } from "./elements.mjs";
import { explainStep, minuteText, valueText } from "./explain.mjs";
import { Fraction } from "./fractions.mjs";
import { computeLine, linePartsOf } from "./lines.mjs";
import { keyedName } from "./scope.mjs";
import { Missing } from "./timelines.mjs";
import { columnType } from "./types.mjs";
import { valueStep } from "./values.mjs";
/** @import { CheckedBundle, Line } from "./bundle.mjs" */
/** @import { Holder } from "./keys.mjs" */
/** @import { LedgerEvent } from "./events.mjs" */
/** @import { Step } from "./scope.mjs" */
/** @import { Input } from "./tables.mjs" */
/** @import { Version } from "./versions.mjs" */

const STEPS_OPEN_AT_FIRST = 24;
const STEPS_PER_PAGE = 25;
/** A step with more parts than this, such as a sum over hours, leaves them closed. */
const MOST_PARTS_OPENED = 6;

/**
 * @param {Holder} holder
 * @param {LedgerEvent} event
 */
const signerText = (holder, { commit }) =>
  holder.name + (commit.size > holder.compromisedSince ? " (a compromised key)" : "");

/**
 * @param {CheckedBundle} bundle
 * @param {Input} input
 */
export function provenanceOf({ history }, { event, row, rows }) {
  const { sources = [], attester } = history.provenances.get(event.position) ?? {};
  const recorder = signerText(event.commit.signer, event);
  const path = sources.map(({ name, sheet }) => (sheet ? `${name}, sheet ${sheet}` : name)).join(" › ");
  const derivations = sources.flatMap((source) => source.derivations).join("; ");
  return {
    file: path
      ? `${path}, ${rows.length > 1 ? `${rows.length} intervals from ` : ""}row ${row}${derivations && ` (${derivations})`}`
      : "no file",
    signer: attester ? `${signerText(attester, event)}, recorded by ${recorder}` : recorder,
  };
}

/**
 * @param {CheckedBundle} bundle
 * @param {Input} input
 */
function inputCells(bundle, input) {
  const { calendar } = bundle.books;
  const { definition, key, rows, time, event } = input;
  const rowTexts = rows.map(({ start, end, cells }) => {
    const span = end - start < HOUR_SECONDS ? `${minuteText(start)} to ${minuteText(end)}: ` : "";
    const values = definition.columns.map(
      (column, i) => `${column.name} ${valueText(cells[i], columnType(column), calendar)}`,
    );
    return span + values.slice(key.length).join(", ");
  });
  return {
    name: keyedName(definition.name, key),
    time: isFiner(definition.grain, "day") ? calendar.hourText(time) : dateText(time),
    values: rows.length > 0 ? rowTexts.join("\n") : "retracted",
    event: String(event.position),
    ...provenanceOf(bundle, input),
  };
}

/**
 * @param {CheckedBundle} bundle
 * @param {{ label: string, input: Input | null, isOpening?: boolean }} row
 */
function rowView(bundle, { label, input, isOpening }) {
  if (isOpening)
    return element(
      "p",
      "row",
      element("b", "", label),
      " is as the invoice signed it. This bundle lacks the periods behind it.",
    );
  if (!input) return element("p", "row", element("b", "", label), " has no row in this bundle.");
  const { time, values, file, event, signer } = inputCells(bundle, input);
  const origin = element("span", "origin", `${file}; event ${event}, signed by ${signer}`);
  return element("p", "row", element("b", "", label), ` for ${time}\n${values}\n`, origin);
}

/**
 * @param {CheckedBundle} bundle
 * @param {Step} step
 * @param {{ left: number, seen: Set<string> }} unfolding How many more steps may start open, and which have.
 * @returns {HTMLElement}
 */
function stepView(bundle, step, unfolding) {
  bundle.books.budget.renew();
  const { formula, pieces, remarks, steps, rows } = explainStep(step);
  const isSteady = pieces.every(({ result }) => result === pieces[0].result);
  const summary = [
    element("b", "", step.label),
    isSteady ? ` = ${pieces[0].result}` : " varies within the hour",
  ];
  const isOpen = unfolding.left > 0 && !unfolding.seen.has(step.label);
  if (isOpen) unfolding.left--;
  unfolding.seen.add(step.label);

  const contents = () => {
    const [{ numbers, result }] = pieces;
    const isObvious = numbers === formula || result === numbers || result.startsWith(`${numbers} `);
    const arithmetic =
      pieces.length > 1
        ? pagedTable(["Into the hour", "With its numbers", "#Result"], pieces, (piece) => [
            piece.span,
            piece.numbers,
            piece.result,
          ])
        : !isObvious && element("p", "formula", `= ${numbers}`);
    const inner = { left: steps.length > MOST_PARTS_OPENED ? 0 : 1, seen: unfolding.seen };
    const parts = element("div");
    const offer = paged(
      parts,
      [...rows, ...steps],
      (part) =>
        "input" in part ? rowView(bundle, part) : stepView(bundle, part, inner.left > 0 ? unfolding : inner),
      STEPS_PER_PAGE,
    );
    const remarkViews = remarks.map(({ kind, text }) =>
      element(
        "p",
        `remark ${kind}`,
        `${kind === "cite" ? "Source" : kind === "reading" ? "Reading" : "Unconfirmed"}: ${text}`,
      ),
    );
    const weighting =
      pieces.length > 1 &&
      element("p", "note", "In an integral or an average, each piece counts for its share of the hour.");
    return [element("p", "formula", `= ${formula}`), arithmetic, weighting, ...remarkViews, parts, offer];
  };
  return disclosure(summary, contents, isOpen);
}

/** @param {Version} version */
function ruleView({ event, number, text, syntax, approvals }) {
  const approved = approvals
    .map((approval) => `, approved by ${signerText(approval.commit.signer, approval)}`)
    .join("");
  const origin = `: event ${event.position}, signed by ${signerText(event.commit.signer, event)}${approved}`;
  const owners = [
    syntax,
    ...[...syntax.parameters].map(([name, { remarks }]) => ({ name, remarks })),
    ...syntax.blocks.flatMap(({ declarations }) => declarations),
  ];
  const doubts = owners.flatMap(({ name, remarks }) =>
    remarks
      .filter(({ kind }) => kind === "unconfirmed")
      .map((doubt) => `Unconfirmed, in ${name || syntax.name}: ${doubt.text}`),
  );
  return element(
    "div",
    "",
    disclosure([element("b", "", `${syntax.name} version ${number}`), origin], () => [
      element("pre", "", text.replaceAll("\r\n", "\n")),
    ]),
    ...doubts.map((doubt) => element("p", "remark unconfirmed", doubt)),
  );
}

/**
 * @param {CheckedBundle} bundle
 * @param {Line} line
 */
export async function lineView(bundle, line) {
  const { books } = bundle;
  books.budget.renew();
  const computed = await computeLine(books, line);
  if (computed instanceof Missing) throw new Error(computed.reason);
  const positions = computed.uses.positions();
  const inputs = positions.flatMap((position) => books.inputs.get(position) ?? []);
  const versions = positions.flatMap((position) => books.versions.recorded.get(position) ?? []);

  const unfolding = { left: STEPS_OPEN_AT_FIRST, seen: new Set() };
  const steps = Object.values(linePartsOf(line.block, line.charge))
    .filter(({ formula }) => formula.type.kind !== "none")
    .flatMap((definition, i) => {
      const step = valueStep(books, { definition, key: line.subject.key, period: line.period });
      return unfolding.seen.has(step.label)
        ? []
        : stepView(bundle, step, i === 0 ? unfolding : { ...unfolding, left: 0 });
    });
  const [payer, payee, cents] =
    line.cents < 0n ? [line.payee, line.payer, -line.cents] : [line.payer, line.payee, line.cents];
  const sign = line.cents < 0n ? ", as the amount is negative" : "";
  return element(
    "div",
    "line",
    element("p", "lead", `${payer} pays ${payee} $${moneyText(new Fraction(cents, 2))}${sign}.`),
    element("h3", "", "Formulas"),
    element("div", "steps", ...steps),
    element("h3", "", counted(inputs.length, "signed input")),
    pagedTable(["Input", "Time", "Values", "File", "#Event", "Signed by"], inputs, (input) => {
      const { name, time, values, file, event, signer } = inputCells(bundle, input);
      return [name, element("span", "time", time), values, file, event, signer];
    }),
    element("h3", "", "Rules"),
    element("p", "note", "Each lists all that it marks as unconfirmed, whether or not this line reaches it."),
    ...versions.map(ruleView),
    element(
      "p",
      "note",
      `Times are those of the ledger's calendar, ${books.calendar.zone}, in event ${grouped(books.calendar.position)}.`,
    ),
  );
}
