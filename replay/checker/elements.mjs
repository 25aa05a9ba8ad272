// The parts that the page is built from. Every text reaches the page through `element`, as text and never as markup.

import { counted, grouped } from "./claims.mjs";
import { decimalText } from "./fractions.mjs";
/** @import { Fraction } from "./fractions.mjs" */

/** @typedef {Node | string | null | false} Content */

/**
 * Spells out the characters that could hide or reorder their neighbours.
 * @param {string} text
 */
export const visible = (text) =>
  text.replace(
    /(?![\n\t])[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu,
    (character) => `⟨U+${Number(character.codePointAt(0)).toString(16).toUpperCase().padStart(4, "0")}⟩`,
  );

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {Content[]} contents
 */
export function element(tag, className = "", ...contents) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  for (const content of contents)
    if (content) made.append(typeof content === "string" ? visible(content) : content);
  return made;
}

/**
 * @param {string} label
 * @param {() => void} action
 */
export function button(label, action) {
  const made = element("button", "", label);
  made.type = "button";
  made.addEventListener("click", action);
  return made;
}

/**
 * A part that opens, and whose contents are made when it first does.
 * @param {Content[]} summary
 * @param {() => Content[]} contents
 */
export function disclosure(summary, contents, isOpen = false) {
  const details = element("details", "", element("summary", "", ...summary));
  const fill = () => details.children.length === 1 && details.append(element("div", "", ...contents()));
  details.addEventListener("toggle", fill);
  details.open = isOpen;
  if (isOpen) fill();
  return details;
}

/**
 * Fills a container a page at a time, and returns the line that offers the rest.
 * @template T
 * @param {Element} container
 * @param {T[]} items
 * @param {(item: T) => Node} render
 */
export function paged(container, items, render, pageSize = 100) {
  const offer = element("p", "more");
  let shown = 0;
  /** @param {number} count */
  const show = (count) => {
    for (const item of items.slice(shown, (shown += count))) container.append(render(item));
    offer.hidden = shown >= items.length;
    status.textContent = `${grouped(shown)} of ${counted(items.length, "row")} are shown. `;
  };
  const status = element("span");
  offer.append(
    status,
    button("Show more", () => show(Math.min(shown, 20 * pageSize))),
  );
  show(pageSize);
  return offer;
}

/**
 * A heading that starts with # is that of a column of figures.
 * @template T
 * @param {string[]} headings
 * @param {T[]} items
 * @param {(item: T) => Content[]} cells
 */
export function pagedTable(headings, items, cells) {
  const kinds = headings.map((heading) => (heading.startsWith("#") ? "figure" : ""));
  const head = element(
    "tr",
    "",
    ...headings.map((heading, i) => element("th", kinds[i], heading.replace("#", ""))),
  );
  const body = element("tbody");
  const offer = paged(body, items, (item) =>
    element("tr", "", ...cells(item).map((cell, i) => element("td", kinds[i], cell))),
  );
  return element("div", "table", element("table", "", element("thead", "", head), body), offer);
}

/**
 * @param {string} heading
 * @param {Content[]} contents
 */
export const section = (heading, ...contents) =>
  element("section", "", element("h2", "", heading), ...contents);

/** @param {string[]} texts */
export function bulleted(texts) {
  const list = element("ul");
  return element(
    "div",
    "",
    list,
    paged(list, texts, (text) => element("li", "", text)),
  );
}

/**
 * Exact: a statement's row may have more decimals than cents.
 * @param {Fraction} dollars
 */
export const moneyText = (dollars) => grouped(decimalText(dollars, 9, 2));
