// Shows what a bundle holds: its totals, a statement's rows against its lines, its lines, and its keys.

import { compareTexts } from "./bytes.mjs";
import { grouped } from "./claims.mjs";
import { fingerprintOf } from "./crypto.mjs";
import { button, element, moneyText, pagedTable, section } from "./elements.mjs";
import { Fraction } from "./fractions.mjs";
import { lineView, provenanceOf } from "./line_view.mjs";
import { linePartsOf } from "./lines.mjs";
import { memo } from "./memo.mjs";
import { unitText } from "./types.mjs";
/** @import { CheckedBundle, Line } from "./bundle.mjs" */
/** @import { KeyRing } from "./keys.mjs" */
/** @import { Comparison } from "./statements.mjs" */

/** @param {bigint} cents */
const centsText = (cents) => moneyText(new Fraction(cents, 2));

/** @param {Line[]} lines */
function totalsTable(lines) {
  /** @type {Map<string, { names: string[], count: number, cents: bigint }>} */
  const totals = new Map();
  for (const { charge, payer, payee, cents } of lines) {
    const names = [charge, payer, payee];
    const total = memo(totals, names.join("\0"), () => ({ names, count: 0, cents: 0n }));
    total.count++;
    total.cents += cents;
  }
  const sorted = [...totals].sort(([a], [b]) => compareTexts(a, b));
  return pagedTable(
    ["Charge", "Payer", "Payee", "#Lines", "#Amount, $"],
    sorted,
    ([, { names, count, cents }]) => [...names, grouped(count), centsText(cents)],
  );
}

/**
 * @param {CheckedBundle} bundle
 * @param {Comparison} comparison
 */
function comparisonSection(bundle, { terms, pairings }) {
  const { calendar } = bundle.books;
  const table = pagedTable(
    ["Their rows", "Our lines", "#Billed, $", "#Computed, $", "#Difference, $"],
    pairings,
    (pairing) => {
      const { rows, lines, whole, billed, computed, difference } = pairing;
      const theirs = element("div");
      for (const { input, statement, start, end, amount } of rows) {
        const { file, signer } = provenanceOf(bundle, input);
        const time = calendar.hourText(start) + (end - start > 1 ? ` for ${grouped(end - start)} hours` : "");
        const origin = `$${moneyText(amount)} in ${statement}: ${file}; event ${input.event.position}, signed by ${signer}`;
        theirs.append(
          element(
            "div",
            "",
            `${input.key[0]}, ${input.key[1]}, ${time}\n`,
            element("span", "origin", origin),
          ),
        );
      }
      const ours =
        lines.length > 2
          ? `${grouped(lines.length)} lines, from\n${lines[0].name}`
          : lines.map(({ name }) => name).join("\n");
      return [
        rows.length > 0 ? theirs : "none",
        ours || "none",
        moneyText(billed),
        whole ? moneyText(computed) : "not known",
        whole ? element(difference.units === 0n ? "span" : "b", "", moneyText(difference)) : "not known",
      ];
    },
  );
  const partial = pairings.some(({ whole }) => !whole)
    ? " Nothing is known of rows that were not recomputed, or that also cover lines which this bundle does not hold."
    : "";
  const note = `Amounts are positive where ${terms.party.join(", ")} pays, and a positive difference is an overbilling.${partial}`;
  return section(`Statement ${terms.id} against our lines`, table, element("p", "note", note));
}

/**
 * A button that opens a line in a row of its own, under the row that has the button.
 * @param {CheckedBundle} bundle
 * @param {Line} line
 */
function lineButton(bundle, line) {
  const cell = element("td");
  const row = element("tr", "opened", cell);
  const opener = button(line.name, async () => {
    opener.setAttribute("aria-expanded", String(!row.isConnected));
    if (row.isConnected) return row.remove();
    cell.colSpan = opener.closest("tr")?.cells.length ?? 1;
    opener.closest("tr")?.after(row);
    cell.replaceChildren(
      await lineView(bundle, line).catch((error) => element("p", "", `It cannot be shown. ${error.message}`)),
    );
  });
  opener.className = "link";
  opener.setAttribute("aria-expanded", "false");
  return opener;
}

/**
 * @param {Line} line
 * @param {"quantity" | "rate"} part
 */
function measureText(line, part) {
  const { unit } = linePartsOf(line.block, line.charge)[part].formula.type;
  return line[part] && `${grouped(line[part])} ${unit ? unitText(unit) : ""}`;
}

/** @param {CheckedBundle} bundle */
function linesSection(bundle) {
  const listing = element("div");
  const search = element("input");
  const show = () => {
    const words = search.value.toLowerCase().split(/\s+/);
    const found = bundle.lines.filter(({ name }) => words.every((word) => name.toLowerCase().includes(word)));
    const table = pagedTable(
      ["Line", "Payer", "Payee", "#Quantity", "#Rate", "#Amount, $"],
      found,
      (line) => [
        lineButton(bundle, line),
        line.payer,
        line.payee,
        measureText(line, "quantity"),
        measureText(line, "rate"),
        centsText(line.cents),
      ],
    );
    listing.replaceChildren(found.length > 0 ? table : element("p", "", "No line has those words."));
  };
  search.type = "search";
  search.addEventListener("input", show);
  show();
  const hint = element("span", "note", "Open a line for its formulas, inputs and rules.");
  return section("Lines", element("p", "tools", hint, element("label", "", "Find ", search)), listing);
}

/** @param {KeyRing} keys */
export async function keysSection({ holders, root }) {
  const known = await Promise.all(
    [...holders.values()].map(async (holder) => ({
      ...holder,
      fingerprint: await fingerprintOf(holder.key),
    })),
  );
  const table = pagedTable(
    ["Name", "Fingerprint", "State"],
    known,
    ({ name, fingerprint, until, compromisedSince }) => [
      name === root.name && name !== "root" ? `${name} (the root)` : name,
      element("code", "", fingerprint),
      (until === Infinity ? "no end is shown" : `ended at ${grouped(until)} events`) +
        (compromisedSince === Infinity ? "" : `; compromised after ${grouped(compromisedSince)}`),
    ],
  );
  const note =
    "The root can give a new name to any key. To be sure of a party's key, get its fingerprint from that party.";
  return section("Keys", table, element("p", "note", note));
}

/** @param {CheckedBundle} bundle */
export const bundleSections = (bundle) => [
  bundle.lines.length > 0 && section("Totals of these lines", totalsTable(bundle.lines)),
  bundle.comparison && comparisonSection(bundle, bundle.comparison),
  bundle.lines.length > 0 && linesSection(bundle),
];
