// The page: takes what the reader chooses, runs the check, and shows its outcome.

import { checkBundle } from "./bundle.mjs";
import { chosenBundle, chosenFolder, chosenText } from "./choices.mjs";
import { requireEd25519 } from "./crypto.mjs";
import { element, visible } from "./elements.mjs";
import { checkFolder } from "./folder.mjs";
import { parseKeptCheckpoint, parseRoot } from "./trust.mjs";
import { bundleOutcome, folderOutcome, stoppedOutcome } from "./verdict_view.mjs";
import { Refusal } from "./verdicts.mjs";
/** @import { Progress } from "./bundle_file.mjs" */
/** @import { Content } from "./elements.mjs" */

const MILLISECONDS_BETWEEN_PAUSES = 50;

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
function byId(id, type) {
  const found = document.getElementById(id);
  if (found instanceof type) return found;
  throw new TypeError(`the page has no ${id}`);
}

const rootBox = byId("root", HTMLTextAreaElement);
const outcomeBox = byId("outcome", HTMLElement);
const workBox = byId("work", HTMLElement);

/** @type {{ evidence: File | File[] | null, checkpoint: File | null }} A bundle, or a folder's files. */
const chosenFiles = { evidence: null, checkpoint: null };
let running = new AbortController();

/** Takes away the outcome, and stops any check, so that no verdict stands beside choices that it is not about. */
function reset() {
  running.abort();
  running = new AbortController();
  workBox.hidden = true;
  outcomeBox.replaceChildren();
  return running.signal;
}

/**
 * Shows how far a check has come, and now and then lets the page answer. A timer would crawl in a hidden tab.
 * @param {AbortSignal} signal
 * @returns {Progress}
 */
function progressUntil(signal) {
  let lastPause = 0;
  return async (stage, done, total) => {
    signal.throwIfAborted();
    if (performance.now() - lastPause < MILLISECONDS_BETWEEN_PAUSES) return;
    workBox.hidden = false;
    byId("stage", HTMLElement).textContent = visible(stage);
    byId("bar", HTMLProgressElement).value = done / total;
    const { port1, port2 } = new MessageChannel();
    await new Promise((resolve) => {
      port1.onmessage = resolve;
      port2.postMessage(null);
    });
    lastPause = performance.now();
  };
}

function evidenceName() {
  const { evidence } = chosenFiles;
  return Array.isArray(evidence)
    ? (evidence[0]?.webkitRelativePath.split("/")[0] ?? "")
    : (evidence?.name ?? "");
}

function showChoices() {
  byId("evidence-name", HTMLElement).textContent = visible(evidenceName());
  byId("checkpoint-name", HTMLElement).textContent = visible(chosenFiles.checkpoint?.name ?? "");
  byId("forget", HTMLElement).hidden = !chosenFiles.checkpoint;
}

/**
 * @param {AbortSignal} signal
 * @returns {Promise<Content[]>}
 */
async function outcomeOfChoices(signal) {
  const { evidence, checkpoint } = chosenFiles;
  await requireEd25519();
  const trust = {
    root: parseRoot(rootBox.value),
    checkpoint: checkpoint && parseKeptCheckpoint(await chosenText(checkpoint)),
  };
  const [name, progress] = [evidenceName(), progressUntil(signal)];
  if (!evidence) return [element("p", "note", "Now choose a bundle or a folder.")];
  if (Array.isArray(evidence))
    return folderOutcome(name, await checkFolder(chosenFolder(evidence), trust, progress));
  return bundleOutcome(name, await checkBundle(await chosenBundle(evidence), trust, progress));
}

/** @param {(signal: AbortSignal) => unknown} choose Changes what is chosen. If it throws, that is the outcome. */
async function checkAfter(choose) {
  const signal = reset();
  let outcome;
  try {
    await choose(signal);
    showChoices();
    outcome = await outcomeOfChoices(signal);
  } catch (error) {
    showChoices();
    outcome = stoppedOutcome(evidenceName(), error);
  }
  if (signal.aborted) return;
  workBox.hidden = true;
  outcomeBox.replaceChildren(element("div", "", ...outcome));
  outcomeBox.focus({ preventScroll: true });
  outcomeBox.querySelector(".verdict")?.scrollIntoView({ block: "nearest" });
}

/**
 * A button opens a hidden input, which is emptied so that the same file can be chosen again.
 * @param {string} id
 * @param {(files: File[], signal: AbortSignal) => unknown} take
 */
function onChosen(id, take) {
  const input = byId(id, HTMLInputElement);
  byId(`choose-${id}`, HTMLElement).addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    const files = [...(input.files ?? [])];
    input.value = "";
    if (files.length > 0 || input.webkitdirectory) void checkAfter((signal) => take(files, signal));
  });
}

/**
 * @param {File} file
 * @param {AbortSignal} signal
 */
async function takeKey(file, signal) {
  rootBox.value = "";
  const text = await chosenText(file);
  signal.throwIfAborted();
  // It is shown only if it is a public key, and so no secret.
  if (parseRoot(text)) rootBox.value = text.trim();
}

onChosen("bundle", ([file]) => (chosenFiles.evidence = file));
onChosen("folder", (files) => (chosenFiles.evidence = files));
onChosen("checkpoint", ([file]) => (chosenFiles.checkpoint = file));
onChosen("key", ([file], signal) => takeKey(file, signal));

rootBox.addEventListener("input", reset);
byId("check", HTMLElement).addEventListener("click", () => checkAfter(() => {}));
byId("stop", HTMLElement).addEventListener("click", reset);
byId("forget", HTMLElement).addEventListener("click", () =>
  checkAfter(() => (chosenFiles.checkpoint = null)),
);

document.addEventListener(
  "dragover",
  (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault(),
);
document.addEventListener("drop", (event) => {
  const items = [...(event.dataTransfer?.items ?? [])].filter(({ kind }) => kind === "file");
  if (items.length === 0) return;
  event.preventDefault();
  const file = items.length === 1 && !items[0].webkitGetAsEntry()?.isDirectory ? items[0].getAsFile() : null;
  void checkAfter(async (signal) => {
    if (file && event.target === rootBox) return takeKey(file, signal);
    chosenFiles.evidence = file;
    if (!file)
      throw new Refusal("Drop one bundle at a time. For a folder, use the button “Choose a folder”.");
  });
});

requireEd25519().catch(() => checkAfter(() => {}));
