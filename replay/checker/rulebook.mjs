// The rules that are in force together on some day. Each is checked when it is first needed.

import { compareTexts } from "./bytes.mjs";
import { memo } from "./memo.mjs";
import { RuleChecker } from "./rule_checker.mjs";
import { demand } from "./verdicts.mjs";
/** @import { Budget } from "./budget.mjs" */
/** @import { Table } from "./tables.mjs" */
/** @import { Version } from "./versions.mjs" */

export class Rulebook {
  /** @type {Map<string, RuleChecker>} */
  #checkers = new Map();
  /** @type {Map<string, string>} For each charge, the name of its rule. */
  #chargeOwners = new Map();
  /** How many rules are being checked, each for the one before. */
  depth = 0;

  /**
   * @param {Map<string, Version>} versions
   * @param {Map<string, Table>} tables
   * @param {Budget} budget
   */
  constructor(versions, tables, budget) {
    this.versions = versions;
    this.tables = tables;
    this.budget = budget;
    for (const [name, { syntax }] of [...versions].sort(([a], [b]) => compareTexts(a, b))) {
      for (const declaration of syntax.blocks.flatMap(({ declarations }) => declarations)) {
        budget.spend(1);
        if (declaration.kind === "charge") memo(this.#chargeOwners, declaration.name, () => name);
      }
    }
  }

  /** @param {string} name */
  table(name) {
    const table = this.tables.get(name);
    demand(table, `there is no table ${name}`);
    return table;
  }

  /** @param {string} name */
  checkerOf(name) {
    const version = this.versions.get(name);
    return version && memo(this.#checkers, name, () => new RuleChecker(this, version));
  }

  /** @param {string} name */
  rule(name) {
    return this.checkerOf(name)?.checked();
  }

  /**
   * The block that has a charge. `rules add` lets only one rule have it, and of several the first by name counts.
   * @param {string} charge
   */
  chargeBlock(charge) {
    const name = this.#chargeOwners.get(charge);
    return name === undefined ? undefined : this.rule(name)?.charges.get(charge);
  }
}
