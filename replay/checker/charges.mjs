// The named values that a charge stands for, and their units.

import { ofKind, requireDollars, steady, typeOfAll } from "./context.mjs";
import { parseExpression } from "./expression_parser.mjs";
import { Tokens } from "./tokens.mjs";
import { numberType, parseUnit } from "./types.mjs";
import { productType } from "./typing.mjs";
/** @import { Context } from "./context.mjs" */
/** @import { Syntax } from "./expression_parser.mjs" */
/** @import { DeclarationSyntax } from "./rule_parser.mjs" */

/** The name of the value that each clause of a charge gives, and its type. */
const CLAUSE_VALUES = /** @type {const} */ ([
  ["payer", "payer", "text"],
  ["payee", "payee", "text"],
  ["when", "applies", "flag"],
  ["quantity", "quantity", "number"],
  ["rate", "rate", "number"],
  ["amount", "unrounded", "number"],
]);

/**
 * The other values that a charge stands for: "What a line uses" in docs/formats.md, where
 * `quantity` and `rate` are q and r.
 * @param {Map<string, Syntax>} clauses
 */
function chargeFormulas(clauses) {
  const [hasWhen, hasQuantity, hasRate] = ["when", "quantity", "rate"].map((clause) => clauses.has(clause));
  const unrounded = clauses.has("amount") ? "unrounded" : "quantity * rate";
  const derivesRate = hasQuantity && !hasRate;
  return {
    ...(derivesRate && { rate: "if quantity == 0 then none else unrounded / quantity" }),
    amount: hasWhen ? `if applies then round(${unrounded}, 2) else 0` : `round(${unrounded}, 2)`,
    ...(hasQuantity
      ? hasWhen && { shown_quantity: "if applies then quantity else 0" }
      : { quantity: "none" }),
    ...(hasQuantity || hasRate
      ? hasWhen && { shown_rate: "if applies then rate else none" }
      : { rate: "none" }),
  };
}

/**
 * A derived one names only the charge's other values.
 * @param {Map<string, Syntax>} clauses
 */
export const chargeValues = (clauses) => [
  ...CLAUSE_VALUES.flatMap(([clause, part]) => {
    const syntax = clauses.get(clause);
    return syntax ? [{ part, syntax, isDerived: false }] : [];
  }),
  ...Object.entries(chargeFormulas(clauses)).map(([part, text]) => ({
    part,
    syntax: parseExpression(new Tokens(text, 1)),
    isDerived: true,
  })),
];

/**
 * @param {DeclarationSyntax} declaration
 * @param {Context} context
 */
export function checkCharge({ name, clauses }, context) {
  const { checker } = context;
  const [, , , quantity, rate, amount] = CLAUSE_VALUES.map(([clause, part, kind]) =>
    clauses.has(clause) ? steady(ofKind(checker.value(`${name}.${part}`).formula, kind)) : null,
  );
  if (amount) requireDollars(amount, context);
  if (quantity && rate)
    requireDollars({ ...rate, type: productType(rate, quantity.type, rate.type, 1) }, context);
  if (checker.syntax.language > 1) return;
  if (quantity) typeOfAll(quantity, [quantity.type, numberType(parseUnit("MWh"))]);
  if (rate) typeOfAll(rate, [rate.type, numberType(parseUnit("$/MWh"))]);
}
