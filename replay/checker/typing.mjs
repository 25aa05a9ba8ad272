// Checks the types and units of an expression, and gives its formula: "Types" in docs/evaluation.md.

import { typedOverItems, typedOverSubjects, typedOverTime } from "./aggregate_typing.mjs";
import { isFiner } from "./calendar.mjs";
import { comparedType, constantAt, faultAt, formulaAt, mustBeWhole, notRow, ofKind } from "./context.mjs";
import { requireDollars, requireGrain, requireLanguage2, steady, typeOfAll } from "./context.mjs";
import { asInteger, Fraction } from "./fractions.mjs";
import { namedParameter, typedReference, typedText } from "./name_typing.mjs";
import { MAX_UNIT_POWER, numberType, plainType, UNITS, unitTimes } from "./types.mjs";
/** @import { Context } from "./context.mjs" */
/** @import { Syntax } from "./expression_parser.mjs" */
/** @import { Formula } from "./formulas.mjs" */
/** @import { Type } from "./types.mjs" */

const MAX_ARGUMENTS = 100;

/**
 * The operations whose operands and result have fixed types, with the result last. A number is a plain one.
 * @type {Map<string, Type["kind"][]>}
 */
const SIGNATURES = new Map([
  ["not", ["flag", "flag"]],
  ["and", ["flag", "flag", "flag"]],
  ["or", ["flag", "flag", "flag"]],
  ["ever", ["flag", "flag"]],
  ["always", ["flag", "flag"]],
  ["upper", ["text", "text"]],
  ["year", ["date", "number"]],
  ["month", ["date", "number"]],
  ["day_of_month", ["date", "number"]],
  ["weekday", ["date", "number"]],
  ["month_start", ["date", "date"]],
  ["quarter_start", ["date", "date"]],
  ["add_days", ["date", "number", "date"]],
  ["add_months", ["date", "number", "date"]],
]);
const OVER_HOUR = ["integral", "average", "highest", "lowest", "ever", "always"];
const LANGUAGE_2_FUNCTIONS = ["upper", "sparse", "total", "billed", "share", "joined", "peak"];

/**
 * A product has no unit of its own if a bare 0 is a factor, nor a quotient if one is its dividend.
 * @param {Pick<Syntax, "span">} at
 * @param {Type} a
 * @param {Type} b
 * @param {1 | -1} power
 */
export function productType(at, a, b, power) {
  if (!a.unit || (!b.unit && power > 0)) return numberType(null);
  const unit = unitTimes(a.unit, b.unit ?? UNITS[""], power);
  if (unit.some((own) => Math.abs(own) > MAX_UNIT_POWER)) throw faultAt(at, "a unit has too high a power");
  return numberType(unit);
}

/**
 * The type that an operator or a function gives.
 * @param {Syntax} syntax
 * @param {Formula[]} operands
 * @returns {Type}
 */
function resultType(syntax, operands) {
  const { name } = syntax;
  /** @param {number} least */
  const takes = (least, most = least) => {
    if (operands.length < least || operands.length > most)
      throw faultAt(syntax, `${name} takes other arguments`);
    return operands;
  };
  /** @param {number} count */
  const numbers = (count) => takes(count).map((operand) => ofKind(operand, "number").type);

  const signature = SIGNATURES.get(name);
  if (signature) {
    takes(signature.length - 1).forEach((operand, i) => {
      typeOfAll(operand, [ofKind(operand, signature[i]).type, plainType(signature[i])]);
    });
    return plainType(signature[operands.length]);
  }
  switch (name) {
    case "+":
    case "-":
      return typeOfAll(syntax, numbers(2));
    case "*":
    case "/":
      return productType(syntax, numbers(2)[0], operands[1].type, name === "*" ? 1 : -1);
    case "integral":
      return productType(syntax, numbers(1)[0], numberType(UNITS.h), 1);
    case "unary -":
    case "abs":
    case "average":
      return numbers(1)[0];
    case "round": {
      const [[type, decimalsType], decimals] = [numbers(2), operands[1]];
      typeOfAll(decimals, [decimalsType, plainType("number")]);
      const count =
        decimals.form === "constant" && decimals.value instanceof Fraction ? asInteger(decimals.value) : null;
      if (count === null || count < 0 || count > 9) throw faultAt(decimals, "the decimals are from 0 to 9");
      return type;
    }
    case "min":
    case "max":
      return comparedType(takes(2, MAX_ARGUMENTS), true);
    case "highest":
    case "lowest":
      return comparedType(takes(1), true);
    case "in":
      for (const item of operands.slice(1)) comparedType([operands[0], item], false);
      return plainType("flag");
    case "==":
    case "!=":
    case "<":
    case "<=":
    case ">":
    case ">=":
      comparedType(operands, name !== "==" && name !== "!=");
      return plainType("flag");
    case "exists":
      takes(1);
      return plainType("flag");
    case "sparse":
      return takes(1)[0].type;
    case "if":
      ofKind(operands[0], "flag");
      return typeOfAll(syntax, [notRow(operands[1]).type, notRow(operands[2]).type]);
    case "otherwise":
      return typeOfAll(syntax, [notRow(operands[0]).type, notRow(operands[1]).type]);
    default:
      throw faultAt(syntax, `there is no function ${name} with such arguments`);
  }
}

/**
 * @param {Syntax} syntax
 * @param {Context} context
 */
function typedOperands({ name, parts }, context) {
  if (name !== "in") {
    return parts.map((part) => typed(part, name === "sparse" ? { ...context, sparse: true } : context));
  }
  const list = namedParameter(parts[1], context);
  if (!list?.isList || list.columns) throw faultAt(parts[1], "expected a list");
  context.checker.count(list.items.length);
  return [typed(parts[0], context), ...list.items.map(([item]) => constantAt(parts[1], item))];
}

/**
 * @param {Syntax} syntax
 * @param {Context} context
 */
function typedOn(syntax, context) {
  const time = steady(typed(syntax.parts[1], context));
  if (time.type.kind === "hour") requireLanguage2(syntax, context);
  else ofKind(time, "date");
  const grain = time.type.kind === "hour" ? "hour" : "day";
  const operand = steady(notRow(typed(syntax.parts[0], { ...context, grain, elsewhere: true, outer: null })));
  return formulaAt(syntax, { form: "on", operand, time }, operand.type, [operand, time]);
}

/**
 * @param {Syntax} syntax
 * @param {Context} context
 */
function typedShare(syntax, context) {
  const { parts } = syntax;
  if (
    context.block.keys.length === 0 ||
    context.elsewhere ||
    context.overRows ||
    ![2, 3].includes(parts.length)
  ) {
    throw faultAt(syntax, "share cannot stand here, or takes other arguments");
  }
  const [cost, weight] = parts.slice(0, 2).map((part) => steady(ofKind(typed(part, context), "number")));
  requireDollars(cost, context);
  const group = parts[2] ? typedText(parts[2], context) : null;
  return formulaAt(syntax, { form: "share", cost, weight, group }, numberType(UNITS.$), [
    cost,
    weight,
    group,
  ]);
}

/**
 * @param {Syntax} syntax
 * @param {Context} context
 */
function typedPrevious(syntax, context) {
  const { checker, block } = context;
  const [{ form, name }, startSyntax] = syntax.parts;
  if (form !== "name" || checker.declarations.get(name)?.block !== block || syntax.parts.length > 2) {
    throw faultAt(syntax, "previous takes a value of the same block");
  }
  if (context.elsewhere) throw faultAt(syntax, "previous cannot stand under `on` or `for each`");
  const earlier = () => notRow(checker.value(name).formula);

  if (startSyntax) {
    if (block.tables.length === 0) throw faultAt(syntax, "a carried value needs a block with a table");
    const start = steady(notRow(typed(startSyntax, context)));
    if (start.type.kind === "none") throw faultAt(start, "previous cannot start from none");
    const type = start.type.kind === "number" ? numberType(start.type.unit ?? UNITS[""]) : start.type;
    // The value may depend on this formula, so its type is not known yet.
    checker.afterwards.push(() => typeOfAll(syntax, [steady(earlier()).type, type]));
    const checked =
      block.tables.every(({ grain }) => isFiner(grain, "month")) && mustBeWhole(block.tables, block, context);
    return formulaAt(syntax, { form: "previous", name, start, checked }, type, [start]);
  }
  const formula = earlier();
  const intervalTables = block.tables.filter(({ grain }) => grain === "interval");
  const lacksMarks =
    checker.syntax.language > 1 && intervalTables.some((table) => table.roleIndex("continuation") < 0);
  if (formula.varies && (intervalTables.length === 0 || lacksMarks)) {
    throw faultAt(syntax, "the block does not say which intervals count");
  }
  return formulaAt(syntax, { form: "previous", name, start: null, checked: false }, formula.type, [formula]);
}

/**
 * @param {Syntax} syntax
 * @param {Context} context
 * @returns {Formula}
 */
export function typed(syntax, context) {
  return context.checker.nested(syntax, () => {
    const { form, name } = syntax;
    if (form === "constant") return constantAt(syntax, syntax.constants[0]);
    if (["name", "member", "index", "list"].includes(form)) return typedReference(syntax, context);
    if (LANGUAGE_2_FUNCTIONS.includes(name)) requireLanguage2(syntax, context);
    if (form === "for") return typedOverItems(syntax, context);
    if (form === "each") return typedOverTime(syntax, context);
    if (name === "on") return typedOn(syntax, context);
    if (name === "share") return typedShare(syntax, context);
    if (name === "previous") return typedPrevious(syntax, context);
    if (name === "total" || name === "billed") return typedOverSubjects(syntax, context);

    const operands = typedOperands(syntax, context);
    const type = resultType(syntax, operands);
    if (!OVER_HOUR.includes(name))
      return formulaAt(syntax, { form: "apply", name, operands }, type, operands);
    requireGrain(syntax, "hour", context);
    return formulaAt(syntax, { form: "overHour", name, operand: operands[0] }, type, operands, false);
  });
}
