// Shows the outcome of a check: the verdict first, then what is and is not proved, then the evidence.

import { bundleSections, keysSection } from "./bundle_view.mjs";
import { bundleClaims, counted, folderClaims } from "./claims.mjs";
import { bulleted, disclosure, element, paged, pagedTable, section } from "./elements.mjs";
import { FilesDiffer } from "./folder.mjs";
import { Damage, Later, OtherLedger, Refusal } from "./verdicts.mjs";
/** @import { CheckedBundle } from "./bundle.mjs" */
/** @import { Claims } from "./claims.mjs" */
/** @import { Content } from "./elements.mjs" */
/** @import { CheckedFolder, FileStanding } from "./folder.mjs" */

const STANDING_TEXTS = {
  signed: "as it was signed",
  changed: "changed since it was signed",
  missing: "missing",
  added: "added, and not signed for",
};

/**
 * @param {"pass" | "caution" | "fail" | "neutral"} tone
 * @param {string} name The evidence's.
 * @param {string} heading
 * @param {string[]} sentences
 */
const verdictBox = (tone, name, heading, sentences) =>
  element(
    "div",
    `verdict ${tone}`,
    element("p", "eyebrow", name),
    element("h2", "", heading),
    ...sentences.map((text) => element("p", "", text)),
  );

/**
 * Green needs a root from outside the evidence, and no warning.
 * @param {string} name
 * @param {CheckedBundle["root"]} root
 * @param {string[]} warnings
 * @param {string} summary
 */
function passVerdict(name, { knownBy, fingerprint }, warnings, summary) {
  if (!knownBy) {
    return verdictBox("caution", name, "Consistent, but anyone could have made it", [
      `${summary} But you gave no root key, and anyone can make a ledger in which every figure agrees.`,
      `Its root key has the fingerprint ${fingerprint}. Get the root's key from the ledger's owner, by another way than this evidence came, and check again.`,
      ...warnings,
    ]);
  }
  const source =
    knownBy === "key"
      ? "It comes from the root key that you gave."
      : "Its root key has the fingerprint that you gave. A fingerprint is shorter than the key, and so weaker: where much is at stake, check with the key itself.";
  const [tone, heading] =
    warnings.length > 0
      ? /** @type {const} */ (["caution", "It passes, with a warning"])
      : /** @type {const} */ (["pass", "It passes"]);
  return verdictBox(tone, name, heading, [...warnings, `${summary} ${source}`]);
}

/**
 * @param {Claims} claims
 * @param {CheckedBundle["root"]} root
 */
const claimsView = ({ proved, notProved }, { knownBy }) =>
  element(
    "div",
    "claims",
    section(knownBy ? "Proved" : "Proved, if its root key is the right one", bulleted(proved)),
    section("Not proved", bulleted(notProved)),
  );

/** @param {FileStanding[]} files */
function filesSection(files) {
  const faultsFirst = [...files].sort(
    (a, b) => Number(a.standing === "signed") - Number(b.standing === "signed"),
  );
  const table = pagedTable(["File", "Standing"], faultsFirst, ({ path, standing }) => [
    path,
    element(standing === "signed" ? "span" : "strong", "", STANDING_TEXTS[standing]),
  ]);
  const note =
    "A folder may hold a copy of this checker. Whoever made the folder could have changed that copy to say " +
    "anything, so a careful recipient gets their own, from a release of Tieout.";
  return section("Files", table, element("p", "note", note));
}

/**
 * @param {string} name
 * @param {CheckedBundle} bundle
 * @returns {Promise<Content[]>}
 */
export async function bundleOutcome(name, bundle) {
  const { root, lines, history } = bundle;
  const claims = bundleClaims(bundle);
  const computed =
    lines.length > 0
      ? `and this page has computed its ${counted(lines.length, "line")} to the figures that were signed`
      : "but it has no line to compute";
  const summary = `Its proofs, signatures and rights hold, ${computed}.`;
  return [
    passVerdict(name, root, claims.warnings, summary),
    claimsView(claims, root),
    ...bundleSections(bundle),
    await keysSection(history.keys),
  ];
}

/**
 * @param {string} name
 * @param {CheckedFolder} folder
 * @returns {Promise<Content[]>}
 */
export async function folderOutcome(name, folder) {
  const { root, files, bundles, history, signer } = folder;
  const claims = folderClaims(folder);
  const summary = `Its files, as they were when you chose the folder, are those that ${signer.name} signed for${bundles.length > 0 ? ", and each bundle in it gives the lines that were signed" : ""}.`;
  const list = element("div", "bundles");
  const offer = paged(list, bundles, ({ path, bundle }) =>
    disclosure([element("b", "", path), `: ${counted(bundle.lines.length, "line")}`], () => {
      const { warnings, ...own } = bundleClaims({ ...bundle, root });
      return [
        ...warnings.map((text) => element("p", "remark unconfirmed", text)),
        claimsView({ ...own, warnings }, root),
        ...bundleSections(bundle),
      ];
    }),
  );
  return [
    passVerdict(name, root, claims.warnings, summary),
    claimsView(claims, root),
    filesSection(files),
    bundles.length > 0 && section("Bundles", list, offer),
    await keysSection(history.keys),
  ];
}

/**
 * @param {string} name
 * @param {unknown} error What stopped the check.
 * @returns {Content[]}
 */
export function stoppedOutcome(name, error) {
  const message = error instanceof Error ? error.message : String(error);
  if (error instanceof Later) {
    const remedy =
      "That is neither a pass nor damage. Get the checker of a later release of Tieout, and check it with that.";
    return [verdictBox("neutral", name, "Later than this checker", [message, remedy])];
  }
  if (error instanceof Refusal) return [verdictBox("neutral", name, "Not checked", [message])];
  if (!(error instanceof Damage)) {
    const remedy =
      "Nothing is proved. Choose it again; if that does not help, have it checked with `tieout verify`.";
    return [verdictBox("neutral", name, "The check could not finish", [message, remedy])];
  }
  if (
    error instanceof FilesDiffer &&
    error.files.every(({ standing }) => ["signed", "added"].includes(standing))
  ) {
    const sentences = [
      "Every signed file is intact, but the folder also has files that nobody signed for, so its lines were not checked. Move those out, and choose the folder again.",
      "Your computer may have made them, if they are .DS_Store, Thumbs.db or desktop.ini. These are hidden: unpack the folder afresh, and choose it here before you open it.",
    ];
    return [verdictBox("fail", name, "Files were added to it", sentences), filesSection(error.files)];
  }
  const [heading, remedy] =
    error instanceof OtherLedger
      ? [
          "It is not from the ledger that you trust",
          "Make sure that you gave the right key and checkpoint. If you did, do not rely on it.",
        ]
      : ["It fails", "It is damaged or false. Do not rely on this copy: ask its maker for another."];
  return [
    verdictBox("fail", name, heading, [`The first fault: ${message}.`, remedy]),
    error instanceof FilesDiffer && filesSection(error.files),
  ];
}
