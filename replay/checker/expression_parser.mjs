// Reads an expression: "Grammar" in docs/evaluation.md.

import { parseDate } from "./dates.mjs";
import { negate, parseDecimal } from "./fractions.mjs";
import { ruleFault, unquoted } from "./tokens.mjs";
import { numberType, parseUnit, plainType, UNITS } from "./types.mjs";
/** @import { Cell } from "./cells.mjs" */
/** @import { Token, Tokens } from "./tokens.mjs" */
/** @import { Type } from "./types.mjs" */

/** @typedef {{ value: Cell, type: Type }} Constant */

/**
 * Some tokens of a text, from `from` up to `to`.
 * @typedef {{ tokens: Token[], from: number, to: number }} Span
 */

/**
 * An expression as it is written.
 *
 * | form      | name          | parts                             | labels                     |
 * |-----------|---------------|-----------------------------------|----------------------------|
 * | constant  |               |                                   |                            |
 * | list      |               |                                   |                            |
 * | name      | the name      |                                   |                            |
 * | member    | after the dot | before the dot                    |                            |
 * | index     |               | before the bracket, then the keys | the keys' columns, if named |
 * | operator  | the operator  | the operands                      |                            |
 * | call      | the function  | the arguments                     |                            |
 * | for       | the function  | term, source, perhaps a filter    | the variable               |
 * | each      | the function  | term, perhaps a filter            | hour or day                |
 *
 * @typedef {object} Syntax
 * @property {"constant" | "list" | "name" | "member" | "index" | "operator" | "call" | "for" | "each"} form
 * @property {string} name
 * @property {Syntax[]} parts
 * @property {string[]} labels
 * @property {Constant[]} constants One for a constant, and the items of a list.
 * @property {Span} span
 * @property {number} height
 * @property {boolean} bracketed
 */

const MAX_NESTING = 100;
const COMPARISONS = ["==", "!=", "<", "<=", ">", ">=", "in"];
const ARITHMETIC = ["+", "-", "*", "/"];

/** @param {Tokens} tokens */
export function parseDay(tokens) {
  const token = tokens.take("date");
  const day = parseDate(token.source);
  if (day === null) throw ruleFault(token, "there is no such date");
  return day;
}

/**
 * @param {Tokens} tokens
 * @returns {Constant}
 */
export function parseConstant(tokens) {
  const flag = tokens.acceptOneOf(["true", "false"]);
  if (flag) return { value: flag === "true", type: plainType("flag") };
  if (tokens.peek().kind === "text") return { value: unquoted(tokens.take("text")), type: plainType("text") };
  if (tokens.peek().kind === "date") return { value: parseDay(tokens), type: plainType("date") };

  const isNegative = tokens.accept("-");
  const digits = tokens.take("number");
  if (!/^0*\d{1,15}(\.\d{1,9})?$/.test(digits.source))
    throw ruleFault(digits, "a number has too many digits");
  const [comma, next] = [tokens.peek(), tokens.peek(1)];
  if (comma.source === "," && !comma.spaced && !next.spaced && /^\d{3}(\.|$)/.test(next.source)) {
    throw ruleFault(digits, "a number has no thousands separator");
  }
  const value = parseDecimal(digits.source);
  let unit = value.units === 0n ? null : UNITS[""];
  if (tokens.peek().kind === "unit") unit = parseUnit(tokens.take("unit").source);
  else if (tokens.language > 1 && tokens.peek(1).source !== "=" && tokens.accept("month")) unit = UNITS.month;
  return { value: isNegative ? negate(value) : value, type: numberType(unit) };
}

/**
 * Things in square brackets, which may end in a comma.
 * @template T
 * @param {Tokens} tokens
 * @param {() => T} read
 */
export function parseList(tokens, read) {
  const items = [];
  tokens.expect("[");
  while (!tokens.accept("]")) {
    items.push(read());
    if (tokens.peek().source !== "]") tokens.expect(",");
  }
  return items;
}

class ExpressionParser {
  depth = 0;

  /** @param {Tokens} tokens */
  constructor(tokens) {
    this.tokens = tokens;
  }

  /**
   * The expression that started at the token `from` and has just ended.
   * @param {number} from
   * @param {Syntax["form"]} form
   * @param {string} name
   * @param {Syntax[]} parts
   * @param {string[]} labels
   * @returns {Syntax}
   */
  node(from, form, name, parts = [], labels = []) {
    const height = 1 + parts.reduce((most, part) => Math.max(most, part.height), 0);
    if (height > MAX_NESTING) throw ruleFault(this.tokens.peek(), "an expression is nested too deep");
    const span = { tokens: this.tokens.all, from, to: this.tokens.at };
    return { form, name, parts, labels, constants: [], span, height, bracketed: false };
  }

  /** @param {() => Syntax} read */
  nested(read) {
    if (++this.depth > MAX_NESTING) throw ruleFault(this.tokens.peek(), "an expression is nested too deep");
    const syntax = read();
    this.depth--;
    return syntax;
  }

  /**
   * @param {string[]} operators Which group from the left.
   * @param {() => Syntax} operand
   */
  chain(operators, operand) {
    const from = this.tokens.at;
    let left = operand();
    for (let operator; (operator = this.tokens.acceptOneOf(operators));) {
      left = this.node(from, "operator", operator, [left, operand()]);
    }
    return left;
  }

  /** @returns {Syntax} */
  expression() {
    return this.nested(() => this.chain(["or"], () => this.chain(["and"], () => this.comparison())));
  }

  /** @returns {Syntax} */
  comparison() {
    const from = this.tokens.at;
    const left = this.fallback();
    const operator = this.tokens.acceptOneOf(COMPARISONS);
    return operator ? this.node(from, "operator", operator, [left, this.fallback()]) : left;
  }

  fallback() {
    let count = 0;
    return this.chain(["otherwise"], () => {
      const side = this.chain(["+", "-"], () => this.chain(["*", "/"], () => this.prefixed()));
      const isBeside = count++ > 0 || this.tokens.peek().source === "otherwise";
      if (isBeside && side.form === "operator" && ARITHMETIC.includes(side.name) && !side.bracketed) {
        throw ruleFault(this.tokens.peek(), "arithmetic beside `otherwise` needs brackets");
      }
      return side;
    });
  }

  /** @returns {Syntax} */
  prefixed() {
    const { tokens } = this;
    const from = tokens.at;
    if (tokens.accept("-"))
      return this.node(from, "operator", "unary -", [this.nested(() => this.prefixed())]);
    if (tokens.accept("not"))
      return this.node(from, "operator", "not", [this.nested(() => this.comparison())]);
    if (tokens.accept("if")) {
      const condition = this.expression();
      tokens.expect("then");
      const chosen = this.expression();
      tokens.expect("else");
      return this.node(from, "operator", "if", [condition, chosen, this.expression()]);
    }
    const left = this.postfixed();
    return tokens.accept("on") ? this.node(from, "operator", "on", [left, this.postfixed()]) : left;
  }

  postfixed() {
    const { tokens } = this;
    const from = tokens.at;
    for (let syntax = this.primary(); ;) {
      if (tokens.accept(".")) {
        syntax = this.node(from, "member", tokens.name(), [syntax]);
      } else if (tokens.accept("[")) {
        const isLabelled = tokens.peek(1).source === ":";
        if (isLabelled) tokens.needLanguage2("COLUMN: TEXT");
        /** @type {string[]} */
        const labels = [];
        const keys = tokens.several(() => {
          if (isLabelled) {
            if (labels.includes(tokens.peek().source))
              throw ruleFault(tokens.peek(), "a column is named twice");
            labels.push(tokens.name());
            tokens.expect(":");
          }
          return this.expression();
        });
        tokens.expect("]");
        syntax = this.node(from, "index", "", [syntax, ...keys], labels);
      } else {
        return syntax;
      }
    }
  }

  /** @returns {Syntax} */
  primary() {
    const { tokens } = this;
    const from = tokens.at;
    if (tokens.accept("(")) {
      const inner = this.expression();
      tokens.expect(")");
      return { ...inner, bracketed: true };
    }
    if (tokens.peek().source === "[") {
      const constants = parseList(tokens, () => parseConstant(tokens));
      return { ...this.node(from, "list", ""), constants };
    }
    if (tokens.isName()) {
      const name = tokens.name();
      return tokens.accept("(") ? this.call(from, name) : this.node(from, "name", name);
    }
    if (tokens.peek().source === "-") throw tokens.expected("a value");
    const constant = tokens.accept("none") ? { value: null, type: plainType("none") } : parseConstant(tokens);
    return { ...this.node(from, "constant", ""), constants: [constant] };
  }

  /**
   * @param {number} from
   * @param {string} name
   */
  call(from, name) {
    const { tokens } = this;
    const parts = tokens.several(() => this.expression());
    if (parts.length > 1 || !tokens.accept("for")) {
      tokens.expect(")");
      return this.node(from, "call", name, parts);
    }
    const isOverTime = tokens.accept("each");
    const label = isOverTime ? tokens.acceptOneOf(["hour", "day"]) : tokens.name();
    if (!label) throw tokens.expected("hour or day");
    if (!isOverTime) {
      tokens.expect("in");
      parts.push(this.postfixed());
    }
    if (tokens.accept("where")) parts.push(this.expression());
    tokens.expect(")");
    return this.node(from, isOverTime ? "each" : "for", name, parts, [label]);
  }
}

/** @param {Tokens} tokens */
export const parseExpression = (tokens) => new ExpressionParser(tokens).expression();
