// What a name stands for, with its dot and its keys: "Names" in docs/evaluation.md.

import { isFiner } from "./calendar.mjs";
import { constantAt, faultAt, formulaAt, isChecked, ofKind, ownKey } from "./context.mjs";
import { requireGrain, requireLanguage2, steady } from "./context.mjs";
import { columnType, plainType, UNITS } from "./types.mjs";
import { typed } from "./typing.mjs";
/** @import { Context } from "./context.mjs" */
/** @import { Syntax } from "./expression_parser.mjs" */
/** @import { Definition, Formula } from "./formulas.mjs" */
/** @import { Parameter } from "./rule_parser.mjs" */
/** @import { Table } from "./tables.mjs" */

/** @type {Map<string, "date" | "hour" | "number">} */
const CLOCK_KINDS = new Map([
  ["day", "date"],
  ["hour", "hour"],
  ["clock_hour", "number"],
]);

/**
 * The rule that has a name or a `RULE.NAME` as a value or a parameter, if any does.
 * @param {Syntax} syntax
 * @param {Context} context
 */
function ownerOf(syntax, { checker, variables }) {
  if (syntax.form === "name") return checker.has(syntax.name) && !variables.has(syntax.name) ? checker : null;
  const before = syntax.parts[0];
  if (syntax.form !== "member" || before.form !== "name") return null;
  if (variables.has(before.name) || checker.declarations.has(before.name)) return null;
  const owner = checker.rulebook.checkerOf(before.name);
  if (!owner?.has(syntax.name)) return null;
  if ((checker.rulebook.tables.get(before.name)?.columnIndex(syntax.name) ?? -1) >= 0) {
    if (owner === checker) return null;
    throw faultAt(syntax, "this can be a rule's value or a table's column");
  }
  return checker.use(owner);
}

/**
 * @param {Syntax} syntax
 * @param {Context} context
 * @returns {Definition | undefined}
 */
export function namedValue(syntax, context) {
  if (context.charge) return context.checker.definition(`${context.charge}.${syntax.name}`);
  return ownerOf(syntax, context)?.definition(syntax.name);
}

/**
 * A list that is written out counts as a parameter.
 * @param {Syntax} syntax
 * @param {Context} context
 * @returns {Parameter | undefined}
 */
export function namedParameter(syntax, context) {
  if (syntax.form === "list")
    return { isList: true, columns: null, items: syntax.constants.map((item) => [item]) };
  const owner = ownerOf(syntax, context);
  const parameter = owner?.syntax.parameters.get(syntax.name);
  if (parameter && owner !== context.checker) requireLanguage2(syntax, context);
  return parameter;
}

/**
 * @param {Syntax} syntax
 * @param {Context} context
 */
export const typedText = (syntax, context) => steady(ofKind(typed(syntax, context), "text"));

/**
 * @param {Syntax} syntax Which has the keys in brackets, or else stands for the block's own.
 * @param {string[]} names
 * @param {Context} context
 */
function typedKeys(syntax, names, context) {
  if (syntax.form !== "index") return names.map((name) => ownKey(syntax, name, context));
  if (syntax.labels.length > 0 || syntax.parts.length !== 1 + names.length) {
    throw faultAt(syntax, `this takes the keys (${names.join(", ")}) in their order`);
  }
  return syntax.parts.slice(1).map((key) => typedText(key, context));
}

/**
 * @param {Syntax} syntax
 * @param {Definition} definition
 * @param {Context} context
 */
function typedValue(syntax, definition, context) {
  const { block, formula } = definition;
  requireGrain(syntax, block.grain, context);
  const keys = typedKeys(syntax, block.keys, context);
  const checked =
    formula.type.kind !== "row" &&
    isFiner(block.grain, context.outer ?? "hour") &&
    isChecked(block.tables, block, context);
  return formulaAt(syntax, { form: "value", definition, keys, checked }, formula.type, [formula, ...keys]);
}

/**
 * @param {Syntax} syntax
 * @param {Table} table
 * @param {Context} context
 */
function typedRow(syntax, table, context) {
  requireGrain(syntax, table.grain, context);
  const keys = typedKeys(syntax, table.keys, context);
  return formulaAt(
    syntax,
    { form: "row", table, keys },
    { kind: "row", unit: null, table },
    keys,
    table.grain === "interval",
  );
}

/**
 * @param {Syntax} syntax
 * @param {Context} context
 */
function typedColumn(syntax, context) {
  const before = syntax.parts[0];
  const variable = before.form === "name" ? context.variables.get(before.name) : undefined;
  if (variable && "item" in variable && variable.columns?.includes(syntax.name)) {
    return constantAt(syntax, variable.item[variable.columns.indexOf(syntax.name)]);
  }
  const row = typed(before, context);
  const index = row.type.table?.columnIndex(syntax.name) ?? -1;
  const column = row.type.table?.definition.columns[index];
  if (!column) throw faultAt(syntax, `there is no column ${syntax.name} here`);
  const isKey = column.key;
  return formulaAt(
    syntax,
    { form: "column", row, index, isKey },
    columnType(column),
    [row],
    row.varies && !isKey,
  );
}

/**
 * @param {Syntax} syntax A name, a member or an index.
 * @param {Context} context
 * @returns {Formula}
 */
export function typedReference(syntax, context) {
  const named = syntax.form === "index" ? syntax.parts[0] : syntax;
  const definition = namedValue(named, context);
  if (definition) return typedValue(syntax, definition, context);

  const parameter = namedParameter(named, context);
  if (parameter) {
    if (parameter.isList || named !== syntax) throw faultAt(syntax, "a list or a parameter cannot stand so");
    const { value, type } = parameter.items[0][0];
    return constantAt(syntax, {
      value,
      type: type.kind === "number" ? { ...type, unit: type.unit ?? UNITS[""] } : type,
    });
  }
  if (syntax.form === "member") return typedColumn(syntax, context);

  const { name } = named;
  const [variable, clock] = [context.variables.get(name), CLOCK_KINDS.get(name)];
  if (syntax.form === "name" && variable && "type" in variable) {
    return formulaAt(
      syntax,
      { form: "variable", name },
      variable.type,
      [],
      variable.type.table?.grain === "interval",
    );
  }
  if (syntax.form === "name" && variable && "item" in variable && !variable.columns) {
    return constantAt(syntax, variable.item[0]);
  }
  if (syntax.form === "name" && !variable && clock) {
    if (name !== "day") requireGrain(syntax, "hour", context);
    return formulaAt(syntax, { form: "clock", name }, plainType(clock));
  }
  const table = named.form === "name" && !variable ? context.checker.rulebook.tables.get(name) : undefined;
  if (!table) throw faultAt(syntax, `${name || "this"} is nothing that can stand here`);
  return typedRow(syntax, table, context);
}
