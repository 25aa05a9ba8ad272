// A rule whose names and types have been checked. This file has only its shapes.

/** @import { Grain } from "./calendar.mjs" */
/** @import { Cell } from "./cells.mjs" */
/** @import { Span } from "./expression_parser.mjs" */
/** @import { Table } from "./tables.mjs" */
/** @import { Type } from "./types.mjs" */
/** @import { Version } from "./versions.mjs" */

/**
 * @typedef {object} Rule
 * @property {string} name
 * @property {Version} version
 * @property {Map<string, Definition>} values A charge's parts are among them, as CHARGE.PART.
 * @property {Map<string, Block>} charges
 * @property {Map<string, Definition>} findings Their conditions.
 * @property {Set<Rule>} reach Itself, and the rules that it uses, directly or through others.
 * @property {number} height The longest chain of rules from it, itself included.
 */

/**
 * @typedef {object} Block
 * @property {Rule} rule
 * @property {Grain} grain
 * @property {string[]} keys
 * @property {Table[]} tables
 * @property {string[] | null} list The texts of a list that stands for the tables.
 * @property {string} subject Its subject if it has no keys.
 */

/**
 * A named value.
 * @typedef {object} Definition
 * @property {string} name
 * @property {Block} block
 * @property {Formula} formula
 * @property {{ kind: string, text: string, when: Formula | null }[]} remarks
 */

/**
 * The texts that some columns or keys must have.
 * @typedef {{ name: string, text: Formula }[]} Narrowing
 */

/**
 * What a formula does. `checked` says that the check for holes applies.
 * @typedef {{ form: "constant", value: Cell }
 *   | { form: "variable", name: string }
 *   | { form: "clock", name: string }
 *   | { form: "apply", name: string, operands: Formula[] }
 *   | { form: "overHour", name: string, operand: Formula }
 *   | { form: "row", table: Table, keys: Formula[] }
 *   | { form: "column", row: Formula, index: number, isKey: boolean }
 *   | { form: "value", definition: Definition, keys: Formula[], checked: boolean }
 *   | { form: "overList", name: string, terms: { label: string, filter: Formula | null, term: Formula }[] }
 *   | { form: "overRows", name: string, table: Table, narrowing: Narrowing, variable: string,
 *       filter: Formula | null, term: Formula, checked: boolean }
 *   | { form: "overTime", name: string, grain: Grain, filter: Formula | null, term: Formula }
 *   | { form: "overSubjects", definition: Definition, narrowing: Narrowing, parties: Narrowing,
 *       checked: boolean }
 *   | { form: "share", cost: Formula, weight: Formula, group: Formula | null }
 *   | { form: "on", operand: Formula, time: Formula }
 *   | { form: "previous", name: string, start: Formula | null, checked: boolean }} Operation
 */

/**
 * `varies` says that it can vary within the hour. `height` counts the operations on its longest chain, through
 * the values that it names.
 * @typedef {Operation & { type: Type, varies: boolean, height: number, span: Span }} Formula
 */

/**
 * @template {Operation["form"]} Form
 * @typedef {Extract<Formula, { form: Form }>} FormulaOf
 */

export {};
