// Checks the aggregates: over a list, a table's rows, hours or days, and a block's subjects.

import { isFiner } from "./calendar.mjs";
import { comparedType, faultAt, formulaAt, isChecked, ofKind, ownKey } from "./context.mjs";
import { requireGrain, requireLanguage2, steady, typeOfAll } from "./context.mjs";
import { namedParameter, namedValue, typedText } from "./name_typing.mjs";
import { numberType, plainType, UNITS } from "./types.mjs";
import { typed } from "./typing.mjs";
/** @import { Grain } from "./calendar.mjs" */
/** @import { Context, Variable } from "./context.mjs" */
/** @import { Syntax } from "./expression_parser.mjs" */
/** @import { Formula } from "./formulas.mjs" */
/** @import { Parameter } from "./rule_parser.mjs" */

const MAX_LIST_ITEMS = 100;

/**
 * @param {Syntax} syntax
 * @param {Formula[]} terms
 */
function aggregateType(syntax, terms) {
  const { name } = syntax;
  if (name === "min" || name === "max" || (name === "peak" && syntax.form === "each")) {
    return comparedType(terms, true);
  }
  const kind = name === "sum" ? "number" : name === "joined" ? "text" : "flag";
  if (kind === "flag" && name !== "any" && name !== "all")
    throw faultAt(syntax, `${name} does not go with this for`);
  return typeOfAll(
    syntax,
    terms.map((term) => ofKind(term, kind).type),
  );
}

/**
 * @param {Syntax | undefined} syntax
 * @param {Context} context
 */
const typedFilter = (syntax, context) => (syntax ? ofKind(typed(syntax, context), "flag") : null);

/**
 * @param {Syntax} syntax An aggregate that names a variable.
 * @param {Variable} variable
 * @param {Context} context
 */
function withVariable(syntax, variable, context) {
  const [name] = syntax.labels;
  if (context.variables.has(name) || context.checker.has(name))
    throw faultAt(syntax, `${name} is already in use`);
  return { ...context, variables: new Map(context.variables).set(name, variable) };
}

/**
 * Each item's term is checked by itself, as if the item were written there.
 * @param {Syntax} syntax
 * @param {Parameter} list
 * @param {Context} context
 */
function typedOverList(syntax, { items, columns }, context) {
  const { name, parts, labels } = syntax;
  if (items.length < 1 || items.length > MAX_LIST_ITEMS)
    throw faultAt(syntax, "a list has 1 to 100 items here");
  if (parts[2]) requireLanguage2(syntax, context);
  if (parts[2] && (name === "min" || name === "max")) throw faultAt(syntax, "here `where` goes with tables");
  const terms = items.map((item, i) => {
    const inner = withVariable(syntax, { columns, item }, context);
    return {
      label: `${labels[0]} ${i + 1} of ${items.length}`,
      filter: typedFilter(parts[2], inner),
      term: typed(parts[0], inner),
    };
  });
  const type = aggregateType(
    syntax,
    terms.map(({ term }) => term),
  );
  return formulaAt(
    syntax,
    { form: "overList", name, terms },
    type,
    terms.flatMap(({ filter, term }) => [filter, term]),
  );
}

/**
 * @param {Syntax} syntax
 * @param {Context} context
 */
export function typedOverItems(syntax, context) {
  const [termSyntax, source, filterSyntax] = syntax.parts;
  const list = namedParameter(source, context);
  if (list?.isList) return typedOverList(syntax, list, context);

  const [named, ...texts] = source.form === "index" ? source.parts : [source];
  const table = named.form === "name" ? context.checker.rulebook.tables.get(named.name) : undefined;
  if (!table) throw faultAt(source, "expected a table or a list");
  requireGrain(source, table.grain, context);
  const narrowing = texts.map((text, i) => {
    const name = source.labels[i] ?? table.keys[i];
    const column = table.definition.columns[table.columnIndex(name)];
    if (column?.kind !== "text" || (table.grain === "interval" && !column.key)) {
      throw faultAt(text, "rows are found by texts that hold for the whole hour");
    }
    return { name, text: typedText(text, context) };
  });
  const inner = {
    ...withVariable(syntax, { type: { kind: "row", unit: null, table } }, context),
    overRows: true,
  };
  const [filter, term] = [typedFilter(filterSyntax, inner), typed(termSyntax, inner)];
  const { name, labels } = syntax;
  const checked = isChecked([table], context.block, context);
  return formulaAt(
    syntax,
    { form: "overRows", name, table, narrowing, variable: labels[0], filter, term, checked },
    aggregateType(syntax, [term]),
    [filter, term, ...narrowing.map(({ text }) => text)],
    table.grain === "interval" || term.varies || Boolean(filter?.varies),
  );
}

/**
 * @param {Grain} grain
 * @param {Context} context
 * @returns {Context}
 */
const forEach = (grain, context) => ({
  ...context,
  grain,
  elsewhere: true,
  outer: context.outer ?? context.grain,
});

/**
 * @param {Syntax} syntax
 * @param {Context} context
 */
export function typedOverTime(syntax, context) {
  const { name, parts, labels } = syntax;
  const grain = labels[0] === "hour" ? "hour" : "day";
  if (grain === "day") requireLanguage2(syntax, context);
  if (!isFiner(grain, context.grain)) throw faultAt(syntax, `there is only one ${grain} here`);
  const [filter, term] = [
    typedFilter(parts[1], forEach(grain, context)),
    steady(typed(parts[0], forEach(grain, context))),
  ];
  if (filter) steady(filter);
  const type = aggregateType(syntax, [term]);
  const peakType = plainType(grain === "hour" ? "hour" : "date");
  return formulaAt(
    syntax,
    { form: "overTime", name, grain, filter, term },
    name === "peak" ? peakType : type,
    [filter, term],
  );
}

/**
 * The `amount` of the charge that CHARGE or RULE.CHARGE names.
 * @param {Syntax} syntax
 * @param {Context} context
 */
function namedAmount({ form, name, parts }, { checker }) {
  const isQualified = form === "member" && parts[0].form === "name";
  const owner = isQualified
    ? checker.rulebook.checkerOf(parts[0].name)
    : form === "name"
      ? checker
      : undefined;
  return owner && checker.use(owner).definition(`${name}.amount`);
}

/**
 * @param {Syntax} syntax A call of `total` or `billed`.
 * @param {Context} context
 * @returns {Formula}
 */
export function typedOverSubjects(syntax, context) {
  const [argument] = syntax.parts;
  const [named, ...texts] = argument.form === "index" ? argument.parts : [argument];
  const isBilled = syntax.name === "billed";
  const definition = isBilled ? namedAmount(named, context) : namedValue(named, context);
  if (!definition || syntax.parts.length > 1) throw faultAt(syntax, `${syntax.name} cannot take this`);
  const { block, formula } = definition;
  if (isFiner(context.grain, block.grain))
    throw faultAt(syntax, `this would count again in each ${context.grain}`);
  if (isFiner(block.grain, context.grain)) {
    const term = steady(typedOverSubjects(syntax, forEach(block.grain, context)));
    return formulaAt(
      syntax,
      { form: "overTime", name: "sum", grain: block.grain, filter: null, term },
      term.type,
      [term],
    );
  }

  const asked =
    texts.length > 0
      ? texts.map((text, i) => ({ name: argument.labels[i], text: typedText(text, context) }))
      : context.block.keys.map((name) => ({ name, text: ownKey(syntax, name, context) }));
  const narrowing = asked.filter(({ name }) => block.keys.includes(name));
  const parties = asked.filter(({ name }) => !block.keys.includes(name));
  if (parties.some(({ name }) => !isBilled || texts.length === 0 || (name !== "payer" && name !== "payee"))) {
    throw faultAt(syntax, "say which of its subjects count");
  }
  const checked = isChecked(block.tables, block, context);
  return formulaAt(
    syntax,
    { form: "overSubjects", definition, narrowing, parties, checked },
    isBilled ? numberType(UNITS.$) : ofKind(formula, "number").type,
    [formula, ...asked.map(({ text }) => text)],
  );
}
