// Checks a whole rule against the tables, and against the other rules that are in force with it.

import { chargeValues, checkCharge } from "./charges.mjs";
import { faultAt, notRow, ofKind, steady } from "./context.mjs";
import { memo } from "./memo.mjs";
import { plainType } from "./types.mjs";
import { typed } from "./typing.mjs";
import { Damage, demand } from "./verdicts.mjs";
/** @import { Context } from "./context.mjs" */
/** @import { Syntax } from "./expression_parser.mjs" */
/** @import { Block, Definition, Formula, Rule } from "./formulas.mjs" */
/** @import { BlockSyntax, Remark, DeclarationSyntax } from "./rule_parser.mjs" */
/** @import { Rulebook } from "./rulebook.mjs" */
/** @import { Version } from "./versions.mjs" */

const MAX_OPERATIONS = 100_000;
const MAX_TYPING_DEPTH = 400;
const MAX_RULE_CHAIN = 8;

/** Checks one rule, each value when it is first needed. */
export class RuleChecker {
  /** @type {Map<string, { block: Block, syntax: Syntax, remarks: Remark[], charge: string }>} The values. */
  declarations = new Map();
  /** @type {(() => void)[]} Checks that wait until each value has its type. */
  afterwards = [];
  /** @type {Set<string>} */
  #unfinished = new Set();
  /** @type {"new" | "checking" | "checked"} */
  #state = "new";
  #operations = 0;
  #depth = 0;

  /**
   * @param {Rulebook} rulebook
   * @param {Version} version
   */
  constructor(rulebook, version) {
    this.rulebook = rulebook;
    this.syntax = version.syntax;
    /** @type {Rule} */
    this.rule = {
      name: version.syntax.name,
      version,
      values: new Map(),
      charges: new Map(),
      findings: new Map(),
      reach: new Set(),
      height: 1,
    };
    this.rule.reach.add(this.rule);
    rulebook.budget.spend(version.text.length >> 3);
    this.valueNames = new Set(
      this.syntax.blocks
        .flatMap(({ declarations }) => declarations.filter(({ kind }) => kind === "value"))
        .map(({ name }) => name),
    );
  }

  /** @param {string} name Of a value or a parameter. */
  has(name) {
    return this.valueNames.has(name) || this.syntax.parameters.has(name);
  }

  /** @param {number} operations */
  count(operations) {
    this.rulebook.budget.spend(operations);
    demand((this.#operations += operations) <= MAX_OPERATIONS, "it has too many operations");
  }

  /**
   * Counts an expression against the limits while it is checked.
   * @param {Syntax} syntax
   * @param {() => Formula} check
   */
  nested(syntax, check) {
    this.count(1);
    if (++this.#depth > MAX_TYPING_DEPTH) throw faultAt(syntax, "values use one another too deeply");
    const formula = check();
    this.#depth--;
    return formula;
  }

  /**
   * Notes that this rule's text names something of that one.
   * @param {RuleChecker} other
   */
  use(other) {
    if (other === this || this.rule.reach.has(other.rule)) return other;
    const { reach, height } = other.checked();
    for (const rule of reach) this.rule.reach.add(rule);
    this.rule.height = Math.max(this.rule.height, height + 1);
    demand(this.rule.height <= MAX_RULE_CHAIN, "rules use one another too deeply");
    return other;
  }

  /**
   * @param {Block} block
   * @returns {Context}
   */
  #context(block, charge = "") {
    const variables = new Map(block.keys.map((key) => [key, { type: plainType("text") }]));
    const { grain } = block;
    return {
      checker: this,
      block,
      grain,
      variables,
      charge,
      elsewhere: false,
      overRows: false,
      sparse: false,
      outer: null,
    };
  }

  /**
   * @param {Remark[]} remarks
   * @param {Block} block
   */
  #typedRemarks(remarks, block) {
    return remarks.map(({ kind, text, when }) => ({
      kind,
      text,
      when: when && ofKind(typed(when, this.#context(block)), "flag"),
    }));
  }

  /** @param {string} name */
  definition(name) {
    const declaration = this.declarations.get(name);
    if (!declaration) return undefined;
    const { block, syntax, remarks, charge } = declaration;
    return memo(this.rule.values, name, () => {
      if (this.#unfinished.has(name)) throw faultAt(syntax, `${name} depends on itself`);
      this.#unfinished.add(name);
      const formula = typed(syntax, this.#context(block, charge));
      return { name, block, formula, remarks: this.#typedRemarks(remarks, block) };
    });
  }

  /** @param {string} name Of a value that the rule has. */
  value(name) {
    return /** @type {Definition} */ (this.definition(name));
  }

  /**
   * @param {BlockSyntax} syntax
   * @returns {Block}
   */
  #blockOf({ grain, keys, sources, subject }) {
    for (const key of keys) demand(!this.has(key), `${key} is a key, and also a value or a parameter`);
    const list = this.syntax.parameters.get(sources[0]);
    /** @type {Block} */
    const block = { rule: this.rule, grain, keys, tables: [], list: null, subject: this.rule.name };
    if (list?.isList) {
      demand(
        keys.length === 1 && sources.length === 1 && !list.columns,
        "a list gives one key, and stands alone",
      );
      this.rulebook.budget.spend(list.items.length);
      block.list = list.items.map(([{ value }]) => {
        demand(typeof value === "string", "a key is a text");
        return value;
      });
    } else {
      block.tables = sources.map((name) => this.rulebook.table(name));
      demand(
        block.tables.every((table) => keys.every((key) => table.keys.includes(key))),
        "a table lacks its block's key",
      );
    }
    if (subject) {
      const text = (subject.form === "name" ? this.syntax.parameters.get(subject.name) : null) ?? {
        isList: false,
        items: [subject.constants],
      };
      const value = text.isList || subject.form === "list" ? null : text.items[0][0]?.value;
      demand(typeof value === "string" && value !== "", "a subject is a text, or a parameter that is one");
      block.subject = value;
    }
    return block;
  }

  /**
   * @param {DeclarationSyntax} declaration
   * @param {Block} block
   */
  #declare({ kind, name, clauses, remarks }, block) {
    const syntax = clauses.get("");
    if (kind === "value" && syntax) {
      demand(!this.declarations.has(name), `there are two values ${name}`);
      this.declarations.set(name, { block, syntax, remarks, charge: "" });
    }
    if (kind !== "charge") return;
    demand(!this.rule.charges.has(name) && !this.syntax.isPart, `it cannot have this charge ${name}`);
    this.rule.charges.set(name, block);
    for (const { part, syntax: own, isDerived } of chargeValues(clauses)) {
      const value = {
        block,
        syntax: own,
        remarks: part === "amount" ? remarks : [],
        charge: isDerived ? name : "",
      };
      this.declarations.set(`${name}.${part}`, value);
    }
  }

  /**
   * @param {DeclarationSyntax} declaration
   * @param {Block} block
   */
  #checkDeclaration(declaration, block) {
    const { kind, name, clauses, shown, remarks } = declaration;
    const context = this.#context(block);
    const syntax = clauses.get("");
    if (kind === "charge") checkCharge(declaration, context);
    if (kind === "value" || !syntax) return;

    const formula = typed(syntax, context);
    if (kind !== "require") steady(ofKind(formula, kind === "due" ? "date" : "flag"));
    for (const part of shown) steady(notRow(typed(part, context)));
    const definition = { name, block, formula, remarks: this.#typedRemarks(remarks, block) };
    if (kind !== "finding") return;
    demand(!this.rule.findings.has(name), `there are two findings ${name}`);
    this.rule.findings.set(name, definition);
  }

  #check() {
    const { parameters, tables, drivers, blocks: blockSyntaxes } = this.syntax;
    const names = [...parameters.keys(), ...new Set(tables.map(({ name }) => name)), ...this.valueNames];
    demand(new Set(names).size === names.length, "a parameter, a table or a value has the name of another");
    for (const name of drivers) this.rulebook.table(name);

    const blocks = blockSyntaxes.map((syntax) => this.#blockOf(syntax));
    const all = blockSyntaxes.flatMap(({ declarations }, i) =>
      declarations.map((declaration) => ({ declaration, block: blocks[i] })),
    );
    const dues = all.filter(({ declaration }) => declaration.kind === "due").map(({ block }) => block);
    demand(
      dues.every(({ grain, keys }) => grain !== "hour" && keys.length === 0) &&
        new Set(dues.map(({ grain }) => grain)).size === dues.length,
      "`due` stands once for days and once for months, in a block with no keys",
    );
    for (const { declaration, block } of all) this.#declare(declaration, block);
    for (const { declaration, block } of all) this.#checkDeclaration(declaration, block);
    for (const name of this.declarations.keys()) this.definition(name);
    for (const check of this.afterwards) check();
  }

  checked() {
    demand(this.#state !== "checking", "rules use one another in a circle");
    if (this.#state === "new") {
      this.#state = "checking";
      demand(++this.rulebook.depth <= MAX_RULE_CHAIN, "rules use one another too deeply");
      try {
        this.#check();
      } catch (error) {
        throw error instanceof Damage
          ? new Damage(`the rule ${this.rule.name} does not check: ${error.message}`)
          : error;
      }
      this.rulebook.depth--;
      this.#state = "checked";
    }
    return this.rule;
  }
}
