// Where an expression stands while its names and types are checked, and the checks that all kinds share.

import { isFiner } from "./calendar.mjs";
import { ruleFault } from "./tokens.mjs";
import { commonType, numberType, plainType, typeText, UNITS, unitTimes } from "./types.mjs";
/** @import { Grain } from "./calendar.mjs" */
/** @import { Constant, Syntax } from "./expression_parser.mjs" */
/** @import { Block, Formula, Operation } from "./formulas.mjs" */
/** @import { RuleChecker } from "./rule_checker.mjs" */
/** @import { Table } from "./tables.mjs" */
/** @import { Type } from "./types.mjs" */

/**
 * A key, or the row of an aggregate, has a type. The item of a list is known, so it has its constants.
 * @typedef {{ type: Type } | { columns: string[] | null, item: Constant[] }} Variable
 */

/**
 * @typedef {object} Context
 * @property {RuleChecker} checker
 * @property {Block} block
 * @property {Grain} grain That of the time for which the expression is evaluated.
 * @property {Map<string, Variable>} variables
 * @property {string} charge In the formulas that a charge stands for, its name.
 * @property {boolean} elsewhere Under an `on` or a `for each`.
 * @property {boolean} overRows Under an aggregate over a table.
 * @property {boolean} sparse Inside `sparse(…)`.
 * @property {Grain | null} outer The grain of the period P of the check for holes.
 */

const MAX_CHAIN = 400;

/**
 * @param {Pick<Syntax, "span">} at
 * @param {string} message
 */
export const faultAt = ({ span }, message) => ruleFault(span.tokens[span.from], message);

/**
 * It varies if any of its parts does, unless it is told otherwise.
 * @param {Pick<Syntax, "span">} at
 * @param {Operation} operation
 * @param {Type} type
 * @param {(Formula | null)[]} parts
 * @returns {Formula}
 */
export function formulaAt(at, operation, type, parts = [], varies = parts.some((part) => part?.varies)) {
  const height = 1 + parts.reduce((most, part) => Math.max(most, part?.height ?? 0), 0);
  if (height > MAX_CHAIN) throw faultAt(at, "values use one another too deeply");
  return { ...operation, type, varies, height, span: at.span };
}

/**
 * @param {Pick<Syntax, "span">} at
 * @param {Constant} constant
 */
export const constantAt = (at, { value, type }) => formulaAt(at, { form: "constant", value }, type);

/**
 * @param {Formula} formula
 * @param {Type["kind"]} kind
 */
export function ofKind(formula, kind) {
  if (formula.type.kind === kind) return formula;
  throw faultAt(formula, `expected ${typeText({ kind, unit: null })}, and this is ${typeText(formula.type)}`);
}

/** @param {Formula} formula */
export function steady(formula) {
  if (formula.varies) throw faultAt(formula, "this can vary within the hour");
  return formula;
}

/** @param {Formula} formula */
export function notRow(formula) {
  if (formula.type.kind === "row") throw faultAt(formula, "this is a whole row");
  return formula;
}

/**
 * @param {Pick<Syntax, "span">} at
 * @param {Type[]} types
 */
export const typeOfAll = (at, types) =>
  types.reduce((a, b) => {
    const common = commonType(a, b);
    if (!common) throw faultAt(at, `one side is ${typeText(a)} and the other is ${typeText(b)}`);
    return common;
  });

/**
 * The one type of formulas that are compared.
 * @param {Formula[]} formulas
 * @param {boolean} byOrder
 */
export function comparedType(formulas, byOrder) {
  for (const formula of formulas) {
    const { kind } = notRow(formula).type;
    if (kind === "none" || (kind === "flag" && byOrder)) throw faultAt(formula, "this cannot be compared so");
  }
  return typeOfAll(
    formulas[0],
    formulas.map(({ type }) => type),
  );
}

/**
 * In a monthly block, dollars a month count as dollars.
 * @param {Pick<Formula, "span" | "type">} formula
 * @param {Context} context
 */
export function requireDollars(formula, { block }) {
  const units = block.grain === "month" ? [UNITS.$, unitTimes(UNITS.$, UNITS.month, -1)] : [UNITS.$];
  if (!units.some((unit) => commonType(formula.type, numberType(unit))) || formula.type.kind === "none") {
    throw faultAt(formula, `expected dollars, and this is ${typeText(formula.type)}`);
  }
}

/**
 * @param {Pick<Syntax, "span">} at
 * @param {Grain | Table["grain"]} grain That of something which the expression reads.
 * @param {Context} context
 */
export function requireGrain(at, grain, context) {
  if (isFiner(grain, context.grain)) throw faultAt(at, `this goes by less than the ${context.grain}`);
}

/**
 * @param {Pick<Syntax, "span">} at
 * @param {Context} context
 */
export function requireLanguage2(at, { block }) {
  if (block.rule.version.syntax.language < 2) throw faultAt(at, "language 1 does not have this");
}

/**
 * The block's own key of this name.
 * @param {Pick<Syntax, "span">} at
 * @param {string} name
 * @param {Context} context
 */
export function ownKey(at, name, { block }) {
  if (!block.keys.includes(name)) throw faultAt(at, `this block has no key ${name}, so say which`);
  return formulaAt(at, { form: "variable", name }, plainType("text"));
}

/**
 * Whether language 2 looks for holes in tables, where the text has not said that they may have some.
 * @param {Table[]} tables
 * @param {Block} owner The block whose value reads them.
 * @param {Context} context
 */
export function mustBeWhole(tables, owner, { block, sparse, checker }) {
  const rules = owner.rule === block.rule ? [block.rule] : [block.rule, ...owner.rule.reach];
  const declared = rules.flatMap((rule) => rule.version.syntax.tables);
  checker.rulebook.budget.spend(rules.length + declared.length * tables.length);
  return (
    block.rule.version.syntax.language > 1 &&
    !sparse &&
    tables.length > 0 &&
    !tables.some((table) => declared.some(({ name, isSparse }) => isSparse && name === table.name))
  );
}

/**
 * Whether the check for holes applies to an aggregate over a table, or to another block's value.
 * @param {Table[]} tables
 * @param {Block} owner
 * @param {Context} context
 */
export function isChecked(tables, owner, context) {
  const { outer } = context;
  return (
    outer !== null &&
    tables.every(({ grain }) => isFiner(grain, outer)) &&
    mustBeWhole(tables, owner, context)
  );
}
