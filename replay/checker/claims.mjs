// What evidence that has passed proves, and what it does not. Nothing here may claim more than docs/guarantees.md.

/** @import { CheckedBundle } from "./bundle.mjs" */
/** @import { CheckedFolder } from "./folder.mjs" */

/** @typedef {{ proved: string[], notProved: string[], warnings: string[] }} Claims */

/** @param {number | string} number Digits, perhaps with a sign and decimals. */
export const grouped = (number) =>
  String(number).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;

/** @param {string[]} texts */
const distinctTexts = (texts) => [...new Set(texts)];

/** @param {CheckedBundle["root"]} root */
function trustClaims({ knownBy, fingerprint, extended }) {
  const proved = [];
  if (knownBy === "key")
    proved.push(`It comes from the root key that you gave, whose fingerprint is ${fingerprint}.`);
  if (knownBy === "fingerprint")
    proved.push(`It comes from a root key with the fingerprint that you gave, ${fingerprint}.`);
  if (extended) proved.push(`It extends your checkpoint of ${counted(extended.size, "event")}.`);
  const notProved = [];
  if (!knownBy) notProved.push("Who made it. Every name here is only what its own root key says.");
  if (!extended)
    notProved.push(
      "That its history is the one that you saw earlier. A checkpoint that you kept would show that.",
    );
  return { proved, notProved };
}

/**
 * One for each compromised key that signed a commit, or a file in one, at a time when it was in doubt.
 * @param {CheckedBundle["history"]} history
 */
function compromiseWarnings({ events, provenances }) {
  const suspects = events.flatMap(({ position, commit }) =>
    [commit.signer, provenances.get(position)?.attester].filter(
      (holder) => holder && commit.size > holder.compromisedSince,
    ),
  );
  return [...new Set(suspects)].map(
    (holder) =>
      `A key of ${holder?.name} was declared compromised after the first ${counted(Number(holder?.compromisedSince), "event")}, ` +
      "and signed some of this evidence later than that. A thief may have signed it.",
  );
}

/** @param {CheckedBundle} bundle */
function signedFileDoubts({ history: { events, provenances } }) {
  const files = events.flatMap(({ position, commit }) => {
    const { sources = [], attester } = provenances.get(position) ?? {};
    return attester
      ? [`${sources[0].name} (signed by ${attester.name}, recorded by ${commit.signer.name})`]
      : [];
  });
  const doubt = "That the rows are what these signed files say, as a bundle holds no file";
  return files.length > 0 ? [`${doubt}: ${distinctTexts(files).join("; ")}.`] : [];
}

/** @param {CheckedBundle} bundle */
function openingDoubts({ openings }) {
  const listed =
    openings.slice(0, 10).join("; ") +
    (openings.length > 10 ? `; and ${grouped(openings.length - 10)} more` : "");
  return openings.length > 0
    ? [
        `The carried values that the lines start from, which the invoice signed: ${listed}. A bundle made with --history proves them from the periods before.`,
      ]
    : [];
}

const ALWAYS_UNPROVED = "That the signed inputs are true, or that a rule says what the tariff means.";

/**
 * @param {CheckedBundle} bundle
 * @returns {Claims}
 */
export function bundleClaims(bundle) {
  const { history, root, asOf, lines, invoice, lineSigners, comparison } = bundle;
  const lineSigner = distinctTexts(lineSigners.map(({ name }) => name)).join(", ");
  const trust = trustClaims(root);
  const them = lines.length === 1 ? "it" : "them";
  const proved = [];
  if (lines.length > 0) {
    proved.push(
      `${lines.length === 1 ? "This line follows" : "These lines follow"} from signed inputs and rules in ${history.head.origin} ` +
        `as of ${counted(asOf, "event")}. This page computed ${them} from the signed rule text.`,
      "Each of those rules and inputs, or the file that an input came in, was signed by a key with the right to.",
      invoice === null
        ? `${lineSigner} signed for ${them}, on no invoice.`
        : `${lineSigner} signed ${them} in invoice ${invoice}.`,
    );
  }
  const notProved = [
    `That no input, correction, rule version or need for approval was left out, which rests on the word of ${lineSigner}, ` +
      "or that no key was revoked or lost a right. Only the whole ledger proves these.",
    ...openingDoubts(bundle),
    ...signedFileDoubts(bundle),
  ];
  for (const { added, terms } of comparison?.chain ?? []) {
    proved.push(
      `${added.commit.signer.name} recorded the statement ${terms.id}, from ${terms.issuer} to ${terms.party.join(", ")}, and the rows of it that are shown.`,
    );
  }
  if (comparison) {
    notProved.push(
      `That the rows are what ${comparison.terms.issuer} sent, or that each has all the lines and other rows that ` +
        `belong with it. The last rests on the word of ${lineSigner}.`,
    );
  }
  const withdrawn = (comparison?.chain ?? []).filter(({ terms }) => terms.withdrawn);
  return {
    proved: [...proved, ...trust.proved],
    notProved: [...notProved, ...trust.notProved, ALWAYS_UNPROVED],
    warnings: [
      ...compromiseWarnings(history),
      ...withdrawn.map(({ terms }) => `The statement ${terms.id} has been withdrawn.`),
    ],
  };
}

/**
 * @param {CheckedFolder} folder
 * @returns {Claims}
 */
export function folderClaims({ history, root, signer, files, bundles }) {
  const trust = trustClaims(root);
  const lines = bundles.reduce((sum, { bundle }) => sum + bundle.lines.length, 0);
  const proved = [
    `The folder is whole: its ${counted(files.length, "file")} are those that ${signer.name} signed for, in ` +
      `${history.head.origin} at ${counted(history.head.size, "event")}.`,
  ];
  if (bundles.length > 0) {
    proved.push(
      `It has ${counted(bundles.length, "bundle")} with ${counted(lines, "line")}, which this page computed from signed inputs and rules.`,
    );
  }
  return {
    proved: [...proved, ...trust.proved],
    notProved: [
      "That its page, listings and workbook follow from the ledger, or agree with its bundles. The signature shows " +
        "who made them, and not that they are right. Someone with the ledger can prove that, by the command that the folder's own page gives.",
      "That no input, correction, rule version, need for approval or revocation was left out of the bundles. Only " +
        "the whole ledger proves these.",
      ...distinctTexts(
        bundles.flatMap(({ bundle }) => [...openingDoubts(bundle), ...signedFileDoubts(bundle)]),
      ),
      ...(files.some(({ path }) => path.startsWith("timestamps/"))
        ? ["What its timestamps say. This page does not read them; `tieout verify --tsa` does."]
        : []),
      ...(bundles.some(({ bundle }) => bundle.comparison)
        ? ["That a statement's rows are what its issuer sent."]
        : []),
      ...trust.notProved,
      ALWAYS_UNPROVED,
    ],
    warnings: distinctTexts([
      ...compromiseWarnings(history),
      ...bundles.flatMap(({ bundle }) => bundleClaims(bundle).warnings),
    ]),
  };
}
