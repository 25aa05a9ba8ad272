// Cuts a rule's text into tokens: "Tokens" in docs/evaluation.md.

import { FORBIDDEN_CHARACTER } from "./bytes.mjs";
import { Damage } from "./verdicts.mjs";

/**
 * @typedef {object} Token
 * @property {(typeof TOKEN_KINDS)[number]} kind
 * @property {string} source As it is written.
 * @property {boolean} spaced Whether a space or a comment is before it.
 * @property {number} line
 */

const RESERVED_WORDS =
  "each in or and not when says if then else otherwise on none true false for where".split(" ");
const TOKEN_KINDS = /** @type {const} */ (["date", "number", "unit", "word", "text", "sign", "end"]);
const MAX_NAME_LENGTH = 64;

/** @param {number} language */
function tokenPattern(language) {
  const end = "(?![A-Za-z0-9_])";
  const first = language === 1 ? `(?:\\$|(?:MWh|MW|h)${end})` : `(?:\\$|(?:(?:MW|kW)(?:h|-month)?|h)${end})`;
  const later = language === 1 ? first : `(?:${first}|month${end})`;
  const kinds = {
    date: "\\d{4}-\\d\\d-\\d\\d",
    number: "\\d+(?:\\.\\d*)?",
    unit: `${first}(?:/${later})*`,
    word: "[A-Za-z_][A-Za-z0-9_]*",
    text: '"(?:[^"\\\\]|\\\\[^])*"',
    sign: "[=!<>]=|[-+*/=<>()[\\]{},.:]",
    end: "$",
  };
  return new RegExp(TOKEN_KINDS.map((kind) => `(${kinds[kind]})`).join("|"), "y");
}

/**
 * A fault in a rule's text.
 * @param {Token} token
 * @param {string} message
 */
export const ruleFault = (token, message) => new Damage(`line ${token.line}: ${message}`);

/**
 * What a text in quotes stands for.
 * @param {Token} token
 */
export function unquoted(token) {
  const text = token.source.slice(1, -1).replace(/\\([^])|[\r\n][ \t\r\n]*/g, (_, escaped) => escaped ?? " ");
  if (FORBIDDEN_CHARACTER.test(text)) throw ruleFault(token, "a text holds a control character");
  return text;
}

/** @param {string} text */
const lineEnds = (text) => (text.includes("\n") ? text.split("\n").length - 1 : 0);

/** The tokens of a text, and a place among them. */
export class Tokens {
  /** @type {Token[]} */
  all = [];
  at = 0;

  /**
   * @param {string} text
   * @param {number} language
   */
  constructor(text, language, line = 1) {
    this.language = language;
    const [gap, pattern] = [/(?:[ \t\r\n]+|#[^\n]*)*/y, tokenPattern(language)];
    while (this.all.at(-1)?.kind !== "end") {
      gap.lastIndex = pattern.lastIndex;
      const skipped = gap.exec(text)?.[0] ?? "";
      line += lineEnds(skipped);
      pattern.lastIndex = gap.lastIndex;
      const match = pattern.exec(text);
      if (!match)
        throw new Damage(`line ${line}: a character has no meaning, or a text has no closing quote`);
      const kind = TOKEN_KINDS[match.indexOf(match[0], 1) - 1];
      const token = { kind, source: match[0], spaced: skipped !== "", line };
      if (kind === "word" && token.source.length > MAX_NAME_LENGTH)
        throw ruleFault(token, "a name is too long");
      this.all.push(token);
      line += lineEnds(token.source);
    }
  }

  peek(ahead = 0) {
    return this.all[Math.min(this.at + ahead, this.all.length - 1)];
  }

  /** @param {string} what */
  expected(what) {
    return ruleFault(this.peek(), `expected ${what}, found ${this.peek().source || "the end"}`);
  }

  /**
   * Passes these words or signs if they come next.
   * @param {string[]} sources
   */
  accept(...sources) {
    const found = sources.every((source, i) => this.peek(i).source === source);
    if (found) this.at += sources.length;
    return found;
  }

  /**
   * Passes one of these, and says which.
   * @template {string} T
   * @param {readonly T[]} sources
   */
  acceptOneOf(sources) {
    return sources.find((source) => this.accept(source));
  }

  /** @param {string} source */
  expect(source) {
    if (!this.accept(source)) throw this.expected(source);
  }

  /** @param {Token["kind"]} kind */
  take(kind) {
    if (this.peek().kind !== kind) throw this.expected(`a ${kind}`);
    return this.all[this.at++];
  }

  isName(ahead = 0) {
    return this.peek(ahead).kind === "word" && !RESERVED_WORDS.includes(this.peek(ahead).source);
  }

  name() {
    if (!this.isName()) throw this.expected("a name");
    return this.take("word").source;
  }

  text() {
    return unquoted(this.take("text"));
  }

  /**
   * One or more of a thing, with a separator between them.
   * @template T
   * @param {() => T} read
   */
  several(read, separator = ",") {
    const things = [read()];
    while (this.accept(separator)) things.push(read());
    return things;
  }

  /** @param {string} what What is about to be read. */
  needLanguage2(what) {
    if (this.language < 2) throw ruleFault(this.peek(), `language 1 does not have ${what}`);
  }
}
