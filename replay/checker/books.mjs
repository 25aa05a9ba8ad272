// What some events say, for computing lines: the calendar, the tables, the rules, and each block's subjects.

import { compareTexts } from "./bytes.mjs";
import { Calendar, isFiner, periodKey } from "./calendar.mjs";
import { readInput, readTable } from "./events.mjs";
import { memo } from "./memo.mjs";
import { Rulebook } from "./rulebook.mjs";
import { decodeInput, definitionFault, extendsDefinition, keyText, Table } from "./tables.mjs";
import { demand } from "./verdicts.mjs";
import { Versions } from "./versions.mjs";
/** @import { Budget } from "./budget.mjs" */
/** @import { Period } from "./calendar.mjs" */
/** @import { LedgerEvent, TableDefinition } from "./events.mjs" */
/** @import { Block } from "./formulas.mjs" */
/** @import { Opening } from "./openings.mjs" */
/** @import { Input } from "./tables.mjs" */

/**
 * A key of a block in a period. The subject row is the position of the input that brings it there.
 * @typedef {{ name: string, key: string[], subjectRow: number[] }} Subject
 */

export class Books {
  /** @type {Map<string, Table>} */
  tables = new Map();
  /** @type {Map<number, Input>} By position. */
  inputs = new Map();
  /** @type {Map<string, Opening>} By openingPlace(). */
  openings = new Map();
  /** @type {Set<string>} Each opening that a line has started from, with its value. */
  openingsUsed = new Set();
  /** @type {Map<number, TableDefinition>} By position. */
  #definitions = new Map();
  /** @type {Map<number | string, Rulebook>} By day, and by the positions of its versions. */
  #rulebooks = new Map();
  /** @type {Map<object, Map<string, unknown>>} */
  #remembered = new Map();
  #rememberedCount = 0;

  /**
   * @param {LedgerEvent[]} events In the order of their positions.
   * @param {(name: string, position: number) => boolean} wasRevoked
   * @param {Budget} budget
   */
  constructor(events, wasRevoked, budget) {
    this.budget = budget;
    this.versions = new Versions(wasRevoked, budget);
    for (const event of events) {
      this.versions.add(event);
      if (event.kind === "table") this.#define(event);
      if (event.kind === "input" && !event.stream.startsWith("statement:")) this.#addInput(event);
    }
    // A bundle leaves out the definition of a table of which it has no input.
    for (const declared of this.versions.approved.flatMap(({ syntax }) => syntax.tables)) {
      const table = this.tables.get(declared.name);
      if (!table || !extendsDefinition(table.definition, declared)) this.#extend(declared);
    }
    const calendar = events
      .filter(({ kind }) => kind === "calendar")
      .map((event) => new Calendar(event))
      .at(-1);
    demand(calendar, "it has no calendar");
    this.calendar = calendar;
  }

  /** @param {TableDefinition} definition */
  #extend(definition) {
    const table = memo(this.tables, definition.name, () => new Table(definition));
    demand(extendsDefinition(definition, table.definition), `the table ${table.name} changes its meaning`);
    table.definition = definition;
  }

  /** @param {LedgerEvent} event */
  #define(event) {
    const definition = readTable(event);
    const fault = definitionFault(definition);
    demand(!fault, fault);
    this.#extend(definition);
    this.#definitions.set(event.position, definition);
  }

  /** @param {LedgerEvent} event */
  #addInput(event) {
    const { definition: position, cells } = readInput(event);
    this.budget.spend(cells.length >> 2);
    const definition = this.#definitions.get(position);
    demand(
      definition?.name === event.stream,
      `event ${event.position} does not follow a definition of its table`,
    );
    const input = decodeInput(event, definition);
    this.inputs.set(event.position, input);
    this.tables.get(definition.name)?.add(input);
  }

  /** @param {number} day */
  rulebook(day) {
    return memo(this.#rulebooks, day, () => {
      const versions = this.versions.inForce(day);
      const positions = [...versions.values()].map(({ event }) => event.position).join();
      return memo(this.#rulebooks, positions, () => new Rulebook(versions, this.tables, this.budget));
    });
  }

  /**
   * Computes a thing once for an owner and a label. Each owner has things of one type.
   * @template T
   * @param {object} owner
   * @param {string} label
   * @param {() => T} compute
   */
  remember(owner, label, compute) {
    const known = memo(this.#remembered, owner, () => new Map());
    if (!known.has(label)) this.#rememberedCount++;
    return /** @type {T} */ (memo(known, label, compute));
  }

  /**
   * Between lines, so that memory does not grow with their number.
   * @param {number} most
   */
  forgetBeyond(most) {
    if (this.#rememberedCount <= most) return;
    this.#remembered.clear();
    this.#rememberedCount = 0;
  }

  /**
   * The inputs that give a table a row at any time in a period, by time and then by key.
   * @param {Table} table
   * @param {Period} period
   */
  inputsDuring(table, period) {
    return this.remember(table, periodKey(period), () => {
      const step = isFiner(table.grain, "day") || period.grain === "hour" ? "hour" : "day";
      return this.calendar
        .partsOf(period, step)
        .flatMap((part) => {
          const entries = table.entriesAt(part, this.budget);
          this.budget.spend(1 + entries.size);
          return [...entries.values()];
        })
        .flatMap(({ input }) => input ?? []);
    });
  }

  /**
   * A block's subjects in one of its periods, by their keys' texts, in the order of their names.
   * @param {Block} block
   * @param {Period} period
   */
  subjects(block, period) {
    return this.remember(block, String(period.hour), () => {
      /** @type {Map<string, Subject>} */
      const found = new Map();
      /**
       * @param {string[]} key
       * @param {number[]} subjectRow
       */
      const meet = (key, subjectRow) => {
        this.budget.spend(1);
        memo(found, keyText(key), () => ({
          name: key.length > 0 ? key.join(":") : block.subject,
          key,
          subjectRow,
        }));
      };
      for (const table of block.tables) {
        const places = block.keys.map((name) => table.keys.indexOf(name));
        for (const { key, event } of this.inputsDuring(table, period)) {
          meet(
            places.map((place) => key[place]),
            [event.position],
          );
        }
      }
      if (block.list) for (const text of block.list) meet([text], []);
      else if (block.tables.length === 0) meet([], []);
      return new Map([...found].sort(([, a], [, b]) => compareTexts(a.name, b.name)));
    });
  }
}
