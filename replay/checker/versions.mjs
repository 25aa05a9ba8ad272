// Which version of a rule holds on a day: "Rules" in docs/formats.md.

import { FIRST_DAY, LAST_DAY } from "./dates.mjs";
import { readApproval, readEnding, readRequirement, readRuleVersion, readWithdrawal } from "./events.mjs";
import { memo } from "./memo.mjs";
import { parseRule } from "./rule_parser.mjs";
import { Damage, demand } from "./verdicts.mjs";
/** @import { Budget } from "./budget.mjs" */
/** @import { LedgerEvent } from "./events.mjs" */
/** @import { RuleSyntax } from "./rule_parser.mjs" */

const STEPS_PER_CHARACTER = 4;
const MAX_RECENT_RULES = 64;

/**
 * @typedef {object} Version
 * @property {LedgerEvent} event
 * @property {number} number
 * @property {string} text
 * @property {RuleSyntax} syntax
 * @property {LedgerEvent[]} approvals
 */

/** @typedef {{ position: number, last: number }} Ending */

/**
 * What has been approved for one rule.
 * @typedef {object} RuleState
 * @property {Set<Version>} versions Less those that are withdrawn.
 * @property {string[]} approvers
 * @property {Ending[]} endings Those that stand, with the latest approved last.
 */

/**
 * A change that waits for approval.
 * @typedef {{ proposer: string, awaited: Set<string>, approvals: LedgerEvent[], apply: () => void }} Proposal
 */

/**
 * @param {Version} version
 * @param {Ending} ending
 */
const restarts = ({ event, syntax }, { position, last }) =>
  event.position > position && syntax.effective > last;

/** @type {Map<string, RuleSyntax>} The bundles of one folder mostly hold the same rules. */
const RECENT_RULES = new Map();

/** @param {string} text */
function syntaxOf(text) {
  if (RECENT_RULES.size > MAX_RECENT_RULES) RECENT_RULES.clear();
  try {
    return memo(RECENT_RULES, text, () => parseRule(text));
  } catch (error) {
    throw error instanceof Damage ? new Damage(`a rule's text cannot be read: ${error.message}`) : error;
  }
}

export class Versions {
  /** @type {Map<number, Version>} Every version by its position, approved or not. */
  recorded = new Map();
  /** @type {Version[]} Those that were approved, even if they were later withdrawn. */
  approved = [];
  /** @type {Map<string, RuleState>} */
  #rules = new Map();
  /** @type {Map<number, Proposal>} */
  #waiting = new Map();

  /**
   * @param {(name: string, position: number) => boolean} wasRevoked
   * @param {Budget} budget
   */
  constructor(wasRevoked, budget) {
    this.budget = budget;
    this.wasRevoked = wasRevoked;
  }

  /** @param {string} rule */
  #state(rule) {
    return memo(this.#rules, rule, () => ({ versions: new Set(), approvers: [], endings: [] }));
  }

  /**
   * @param {LedgerEvent} event
   * @param {string[]} approvers
   * @param {() => void} apply
   * @param {LedgerEvent[]} approvals Which collects those that it gets.
   */
  #propose({ position, commit }, approvers, apply, approvals = []) {
    this.budget.spend(approvers.length);
    const proposer = commit.signer.name;
    const awaited = new Set(approvers.filter((name) => name !== proposer));
    if (awaited.size === 0) apply();
    else this.#waiting.set(position, { proposer, awaited, approvals, apply });
  }

  /** @param {LedgerEvent} event */
  #addVersion(event) {
    const { text, number } = readRuleVersion(event);
    this.budget.spend(STEPS_PER_CHARACTER * text.length);
    const syntax = syntaxOf(text);
    demand(syntax.language <= event.format, "a rule's language needs a later format than it has");
    /** @type {Version} */
    const version = { event, number, text, syntax, approvals: [] };
    const state = this.#state(syntax.name);
    this.recorded.set(event.position, version);
    const approve = () => {
      state.versions.add(version);
      this.approved.push(version);
    };
    this.#propose(event, state.approvers, approve, version.approvals);
  }

  /** @param {LedgerEvent} event */
  #addWithdrawal(event) {
    const { version: position, unopposed } = readWithdrawal(event);
    if (unopposed) {
      if (this.#waiting.get(position)?.proposer === event.commit.signer.name) this.#waiting.delete(position);
      return;
    }
    const version = this.recorded.get(position);
    demand(version, "a withdrawal names no rule version");
    const state = this.#state(version.syntax.name);
    this.#propose(event, state.approvers, () => {
      state.versions.delete(version);
      this.#waiting.delete(position);
    });
  }

  /** @param {LedgerEvent} event */
  #addEnding(event) {
    const { rule, last } = readEnding(event);
    demand(FIRST_DAY <= last && last <= LAST_DAY, "an ending is on no day");
    const state = this.#state(rule);
    this.#propose(event, state.approvers, () => {
      this.budget.spend(state.versions.size);
      const latest = state.endings.at(-1);
      if (latest && ![...state.versions].some((version) => restarts(version, latest))) state.endings.pop();
      state.endings.push({ position: event.position, last });
    });
  }

  /** @param {LedgerEvent} event */
  #addRequirement(event) {
    const { rule, approvers } = readRequirement(event);
    const state = this.#state(rule);
    const awaited = state.approvers.filter((name) => !this.wasRevoked(name, event.position));
    this.#propose(event, awaited, () => (state.approvers = approvers));
  }

  /** @param {LedgerEvent} event */
  #addApproval(event) {
    const { subject } = readApproval(event);
    const proposal = this.#waiting.get(subject);
    if (!proposal?.awaited.delete(event.commit.signer.name)) return;
    proposal.approvals.push(event);
    if (proposal.awaited.size > 0) return;
    this.#waiting.delete(subject);
    proposal.apply();
  }

  /**
   * Takes events in the order of their positions, and passes over those of other kinds.
   * @param {LedgerEvent} event
   */
  add(event) {
    if (event.kind === "rule") this.#addVersion(event);
    if (event.kind === "withdrawal") this.#addWithdrawal(event);
    if (event.kind === "ending") this.#addEnding(event);
    if (event.kind === "requirement") this.#addRequirement(event);
    if (event.kind === "approval") this.#addApproval(event);
  }

  /**
   * Each rule's version for the day, by the rule's name.
   * @param {number} day
   */
  inForce(day) {
    /** @type {Map<string, Version>} */
    const chosen = new Map();
    for (const [name, { versions, endings }] of this.#rules) {
      this.budget.spend(1 + versions.size * (1 + endings.length));
      const latest = [...versions]
        .filter(({ syntax }) => syntax.effective <= day && day <= syntax.until)
        .filter((version) => endings.every((ending) => day <= ending.last || restarts(version, ending)))
        .sort((a, b) => a.syntax.effective - b.syntax.effective || a.event.position - b.event.position)
        .at(-1);
      if (latest) chosen.set(name, latest);
    }
    return chosen;
  }
}
