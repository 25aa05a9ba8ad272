// Reads a rule's text: "Grammar" in docs/evaluation.md. Names and types are checked later, in rule_checker.mjs.

import { utf8 } from "./bytes.mjs";
import { LAST_DAY } from "./dates.mjs";
import { TABLE_GRAINS } from "./events.mjs";
import { parseConstant, parseDay, parseExpression, parseList } from "./expression_parser.mjs";
import { compareNumbers, Fraction } from "./fractions.mjs";
import { definitionFault } from "./tables.mjs";
import { ruleFault, Tokens } from "./tokens.mjs";
import { parseUnit, UNITS } from "./types.mjs";
import { demand, Later } from "./verdicts.mjs";
/** @import { Grain } from "./calendar.mjs" */
/** @import { Column } from "./events.mjs" */
/** @import { Constant, Syntax } from "./expression_parser.mjs" */

export const LATEST_LANGUAGE = 2;
const MAX_RULE_BYTES = 256 * 1024;
const CHARGE_CLAUSES = /** @type {const} */ (["payer", "payee", "when", "quantity", "rate", "amount"]);

/** @typedef {{ kind: string, text: string, when: Syntax | null }} Remark A citation, a reading or a doubt. */

/**
 * One constant; or a list of them; or a list of rows, which has `columns`.
 * @typedef {{ isList: boolean, columns: string[] | null, items: Constant[][] }} Parameter
 */

/**
 * @typedef {object} DeclarationSyntax
 * @property {"value" | "charge" | "finding" | "notice" | "require" | "due"} kind
 * @property {string} name
 * @property {Map<string, Syntax>} clauses A charge's by their words. Any other has one, under "".
 * @property {Syntax[]} shown What a message has in braces.
 * @property {Remark[]} remarks
 */

/** @typedef {ReturnType<typeof parseBlock>} BlockSyntax */
/** @typedef {ReturnType<typeof parseRule>} RuleSyntax */

/**
 * @param {Tokens} tokens
 * @param {string[]} names
 */
function requireDistinct(tokens, names) {
  if (new Set(names).size < names.length) throw ruleFault(tokens.peek(), "a name is given twice");
}

/**
 * @param {Tokens} tokens
 * @param {boolean} inBlock Only there can one have a condition.
 */
function parseRemarks(tokens, inBlock) {
  /** @type {Remark[]} */
  const remarks = [];
  for (
    let kind;
    tokens.peek(1).kind === "text" && (kind = tokens.acceptOneOf(["cite", "reading", "unconfirmed"]));
  ) {
    remarks.push({
      kind,
      text: tokens.text(),
      when: inBlock && tokens.accept("when") ? parseExpression(tokens) : null,
    });
  }
  return remarks;
}

/**
 * @param {Tokens} tokens
 * @returns {Parameter}
 */
function parseParameter(tokens) {
  if (tokens.peek().source === "[") {
    return { isList: true, columns: null, items: parseList(tokens, () => [parseConstant(tokens)]) };
  }
  if (!tokens.accept("rows", "(")) return { isList: false, columns: null, items: [[parseConstant(tokens)]] };
  tokens.needLanguage2("rows");
  const columns = tokens.several(() => tokens.name());
  requireDistinct(tokens, columns);
  tokens.expect(")");
  const items = parseList(tokens, () => {
    tokens.expect("(");
    const item = tokens.several(() => parseConstant(tokens));
    if (item.length !== columns.length) throw tokens.expected("a value for each column");
    tokens.expect(")");
    return item;
  });
  return { isList: true, columns, items };
}

/**
 * Bounds bind only `ingest`, so they are checked and dropped.
 * @param {Tokens} tokens
 * @param {Column} column
 */
function parseBounds(tokens, column) {
  /** @type {Map<string, Fraction>} */
  const bounds = new Map();
  let isOpen = false;
  while (["at", "above"].includes(tokens.peek().source) && tokens.peek(1).source !== ":") {
    tokens.needLanguage2("bounds");
    const isAbove = tokens.accept("above");
    const side = isAbove ? "least" : tokens.accept("at") && tokens.acceptOneOf(["least", "most"]);
    if (!side || bounds.has(side)) throw tokens.expected("a bound that the column does not have yet");
    const { value, type } = parseConstant(tokens);
    const fits = [UNITS[""], column.unit].some((unit) => unit.join() === (type.unit ?? unit).join());
    if (!(value instanceof Fraction) || !fits) throw tokens.expected("a bound in the column's unit");
    bounds.set(side, value);
    isOpen ||= isAbove;
    if (tokens.accept("and") && !["at", "above"].includes(tokens.peek().source))
      throw tokens.expected("a bound");
  }
  const [least, most] = [bounds.get("least"), bounds.get("most")];
  if (least && most && compareNumbers(least, most) >= (isOpen ? 0 : 1)) {
    throw ruleFault(tokens.peek(), "no number is within these bounds");
  }
}

/** @param {Tokens} tokens */
function parseColumn(tokens) {
  const key = tokens.peek(1).source !== ":" && tokens.accept("key");
  /** @type {Column} */
  const column = {
    name: tokens.name(),
    kind: "text",
    key,
    optional: false,
    unit: UNITS[""],
    choices: [],
    role: "plain",
  };
  if (!key || tokens.peek().source === ":") {
    tokens.expect(":");
    column.optional = !key && tokens.accept("optional");
    if (tokens.accept("one", "of")) {
      column.choices = tokens.several(() => (tokens.isName() ? tokens.name() : tokens.text()));
    } else if (key) {
      tokens.expect("text");
    } else if (tokens.accept("last", "day")) {
      Object.assign(column, { kind: "date", role: "lastDay" });
    } else if (tokens.accept("continuation")) {
      Object.assign(column, { kind: "flag", role: "continuation", optional: true });
    } else {
      const kind = tokens.acceptOneOf(/** @type {const} */ (["number", "text", "flag", "date"]));
      column.kind = kind ?? "number";
      if (!kind) column.unit = parseUnit(tokens.take("unit").source);
      if (column.kind === "number") parseBounds(tokens, column);
    }
  }
  if (column.role !== "plain") tokens.needLanguage2("this type of column");
  if (tokens.peek().kind === "text") tokens.text();
  return column;
}

/** @param {Tokens} tokens */
function parseTable(tokens) {
  const name = tokens.name();
  const grain = tokens.accept("per")
    ? tokens.acceptOneOf(TABLE_GRAINS.slice(0, -1))
    : tokens.acceptOneOf(TABLE_GRAINS.slice(-1));
  if (!grain) throw tokens.expected("a grain");
  const holes = tokens.acceptOneOf(["complete", "sparse"]);
  if (holes) tokens.needLanguage2(holes);
  if (holes && grain === "effective") throw ruleFault(tokens.peek(), "an effective table has no holes");
  if (tokens.peek().kind === "text") tokens.text();
  tokens.expect("{");
  const columns = [];
  while (!tokens.accept("}")) columns.push(parseColumn(tokens));
  requireDistinct(tokens, [
    ...(grain === "interval" ? ["start", "end"] : [grain]),
    ...columns.map((one) => one.name),
  ]);
  const fault = definitionFault({ name, grain, columns });
  if (fault) throw ruleFault(tokens.peek(), fault);
  return { name, grain, columns, isSparse: holes === "sparse" };
}

/** @param {Tokens} tokens */
function parseMessage(tokens) {
  tokens.expect("says");
  const token = tokens.peek();
  return [...tokens.text().matchAll(/\{([^}]*)(\}?)/g)].map(([, inner, closing]) => {
    if (!closing) throw ruleFault(token, "a brace is never closed");
    const innerTokens = new Tokens(inner, tokens.language, token.line);
    const shown = parseExpression(innerTokens);
    innerTokens.take("end");
    return shown;
  });
}

/**
 * @param {Tokens} tokens
 * @returns {DeclarationSyntax}
 */
function parseDeclaration(tokens) {
  const keywords = /** @type {const} */ (["charge", "finding", "notice", "require", "due"]);
  const kind = (tokens.peek(1).source !== "=" && tokens.acceptOneOf(keywords)) || "value";
  const name = ["value", "charge", "finding"].includes(kind) ? tokens.name() : "";
  const hasMessage = kind === "finding" || kind === "notice";
  /** @type {Map<string, Syntax>} */
  const clauses = new Map();
  if (kind === "charge") {
    tokens.expect("{");
    while (!tokens.accept("}")) {
      const clause = tokens.acceptOneOf(CHARGE_CLAUSES.filter((word) => !clauses.has(word)));
      if (!clause) throw tokens.expected("a clause that the charge does not have yet");
      tokens.expect(":");
      clauses.set(clause, parseExpression(tokens));
    }
    const hasAmount = clauses.has("amount") || (clauses.has("quantity") && clauses.has("rate"));
    if (!clauses.has("payer") || !clauses.has("payee") || !hasAmount) {
      throw ruleFault(tokens.peek(), "a charge needs a payer, a payee, and an amount or a quantity and rate");
    }
  } else {
    if (kind === "value" || hasMessage) tokens.expect(hasMessage ? "when" : "=");
    clauses.set("", parseExpression(tokens));
  }
  return {
    kind,
    name,
    clauses,
    shown: hasMessage ? parseMessage(tokens) : [],
    remarks: parseRemarks(tokens, true),
  };
}

/** @param {Tokens} tokens */
function parseBlock(tokens) {
  const grain = tokens.acceptOneOf(/** @type {Grain[]} */ (["hour", "day", "month"]));
  if (!grain) throw tokens.expected("hour, day or month");
  if (grain === "month") tokens.needLanguage2("each month");
  const keys = tokens.accept(",") ? tokens.several(() => tokens.name()) : [];
  requireDistinct(tokens, keys);
  const sources = tokens.accept("in") ? tokens.several(() => tokens.name(), "or") : [];
  if (keys.length > 0 && sources.length === 0) throw tokens.expected("in");
  const subject = keys.length === 0 && tokens.accept("subject") ? parseExpression(tokens) : null;
  tokens.expect("{");
  const declarations = [];
  while (!tokens.accept("}")) declarations.push(parseDeclaration(tokens));
  return { grain, keys, sources, subject, declarations };
}

/** @param {string} text */
export function parseRule(text) {
  // A later language may have other tokens, so its number is read before any of them.
  const heading = /^(?:[ \t\r\n]|#[^\n]*\n)*language(?:[ \t\r\n]|#[^\n]*\n)+([1-9]\d*)(?![\d.])/;
  const language = Number(heading.exec(text.slice(0, MAX_RULE_BYTES))?.[1] ?? 0);
  if (language > LATEST_LANGUAGE) throw new Later(`It holds a rule in language ${language}.`);
  demand(language > 0, "it does not start with its language");
  demand(utf8(text).length <= MAX_RULE_BYTES, "it is too long");

  const tokens = new Tokens(text, language);
  for (const word of ["language", String(language), "rule"]) tokens.expect(word);
  const [name, title] = [tokens.name(), tokens.text()];
  tokens.expect("effective");
  const effective = parseDay(tokens);
  const until = tokens.accept("until") ? parseDay(tokens) : LAST_DAY;
  demand(effective <= until, "it ends before it starts");
  const remarks = parseRemarks(tokens, false);

  /** @type {Map<string, Parameter & { remarks: Remark[] }>} */
  const parameters = new Map();
  const tables = [];
  const blocks = [];
  const drivers = [];
  let isPart = false;
  while (tokens.peek().kind !== "end") {
    if (tokens.accept("parameter")) {
      const parameter = tokens.name();
      if (parameters.has(parameter)) throw ruleFault(tokens.peek(), `there are two parameters ${parameter}`);
      tokens.expect("=");
      parameters.set(parameter, { ...parseParameter(tokens), remarks: parseRemarks(tokens, false) });
    } else if (tokens.accept("table")) {
      tables.push(parseTable(tokens));
    } else if (tokens.accept("each")) {
      blocks.push(parseBlock(tokens));
    } else if (tokens.accept("driven", "by")) {
      drivers.push(tokens.several(() => tokens.name(), "or"));
    } else if (!isPart && tokens.accept("part", "of")) {
      tokens.needLanguage2("part of");
      tokens.name();
      isPart = true;
    } else {
      throw tokens.expected("a parameter, a table or a block");
    }
  }
  return {
    language,
    name,
    title,
    effective,
    until,
    remarks,
    parameters,
    tables,
    blocks,
    drivers: drivers.flat(),
    isPart,
  };
}
