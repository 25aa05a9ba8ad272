// Who holds each key, and with what rights: "Keys" in docs/formats.md.

import { hex } from "./bytes.mjs";
import { isKey } from "./crypto.mjs";
import { readGenesis, readGrant, readRevocation, readRotation } from "./events.mjs";
import { isKeyName } from "./notes.mjs";
import { demand } from "./verdicts.mjs";
/** @import { Bytes } from "./bytes.mjs" */
/** @import { LedgerEvent, Opened } from "./events.mjs" */

/**
 * A key, and the name that holds it.
 * @typedef {object} Holder
 * @property {Bytes} key
 * @property {string} name
 * @property {number} from The ledger's size when it became current.
 * @property {number} until The size when it ended, or Infinity.
 * @property {boolean} hasSigned Whether it signed a commit that has been seen.
 * @property {number} compromisedSince Infinity unless it was declared compromised.
 */

const RIGHTS = ["keys", "rules", "invoices", "disputes", "submit"];

/**
 * The right that a stream's events need, or "" for none.
 * @param {string} stream
 */
export function rightFor(stream) {
  if (stream === "@statements" || stream.startsWith("statement:")) return "table:statements";
  if (["@rules", "@invoices", "@disputes"].includes(stream)) return stream.slice(1);
  return stream.startsWith("@") ? "" : `table:${stream}`;
}

export class KeyRing {
  /** @type {Map<string, Holder>} By the key in hex. */
  holders = new Map();
  /** @type {Map<string, Holder>} Each name's latest key. */
  #latest = new Map();
  /** @type {Map<string, Set<string>>} By name. */
  #rights = new Map();

  /** @param {Opened} genesis */
  constructor(genesis) {
    const { origin, name, key } = readGenesis(genesis);
    demand(isKeyName(origin), "the ledger's name is not a valid one");
    this.origin = origin;
    this.root = this.#admit(key, name, 0);
  }

  /**
   * @param {Bytes} key
   * @param {string} name
   * @param {number} from
   */
  #admit(key, name, from) {
    demand(isKey(key) && isKeyName(name), "a key or its name is not a valid one");
    demand(!this.holders.has(hex(key)), "a key is given out twice");
    const holder = { key, name, from, until: Infinity, hasSigned: false, compromisedSince: Infinity };
    this.holders.set(hex(key), holder);
    this.#latest.set(name, holder);
    return holder;
  }

  /**
   * The holder of a key that is current after the changes so far.
   * @param {Bytes} key
   */
  current(key) {
    const holder = this.holders.get(hex(key));
    return holder?.until === Infinity ? holder : undefined;
  }

  /** @param {string} name */
  currentByName(name) {
    const holder = this.#latest.get(name);
    return holder?.until === Infinity ? holder : undefined;
  }

  /**
   * Whether a name has a right, after the changes so far.
   * @param {Holder} holder
   * @param {string} right
   */
  may({ name }, right) {
    const rights = this.#rights.get(name) ?? new Set();
    const isCovered = rights.has(right) || (right.startsWith("table:") && rights.has("table:*"));
    return right === "" || name === this.root.name || isCovered;
  }

  /**
   * @param {string} name
   * @param {number} position
   */
  wasRevoked(name, position) {
    return (this.#latest.get(name)?.until ?? Infinity) <= position;
  }

  /**
   * Applies a commit's key changes, once everything else in it has been checked.
   * @param {LedgerEvent[]} events
   */
  applyChanges(events) {
    const hasKeys = events.length > 0 && this.may(events[0].commit.signer, "keys");
    for (const event of events) {
      const { signer, size } = event.commit;
      if (event.kind === "genesis") demand(event.position === 0, "the ledger starts twice");
      if (event.kind === "grant") {
        const { name, key, rights } = readGrant(event);
        demand(hasKeys, `${signer.name} gives out rights without the right keys`);
        demand(
          rights.every((right) => RIGHTS.includes(right) || right.startsWith("table:")),
          "a grant names no right",
        );
        demand(name !== this.root.name, "a grant names the root");
        if (!this.#latest.has(name)) this.#admit(key, name, size);
        demand(this.current(key)?.name === name, `a grant gives ${name} a key that is not its current one`);
        this.#rights.set(name, new Set(rights));
      }
      if (event.kind === "rotation") {
        demand(this.current(signer.key), "a key that has ended passes on its name");
        this.#admit(readRotation(event).key, signer.name, size);
        signer.until = size;
      }
      if (event.kind === "revocation") {
        const { key, compromised, since } = readRevocation(event);
        const holder = this.holders.get(hex(key));
        demand(
          holder && holder !== this.currentByName(this.root.name),
          "a revocation names an unknown key, or the root's",
        );
        const isAllowed = holder.name === signer.name || (hasKeys && holder.name !== this.root.name);
        demand(isAllowed, `${signer.name} revokes a key without the right to`);
        holder.until = Math.min(holder.until, size);
        if (compromised) holder.compromisedSince = Math.min(holder.compromisedSince, since);
      }
    }
  }
}
