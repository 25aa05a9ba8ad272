// The words in which forgeries are written. Each forged_*.mjs lists ways to make evidence false under true
// signatures, beside the nearest cases that pass. A case is its name, its verdict, and a change to the honest plan.
// The verdict is PASSES, LATER, or some words of the checker's fault.

import { hash } from "./forge.mjs";

export const [PASSES, LATER] = [Symbol("passes"), Symbol("later")];

export const seal = (id, changeSeal) => (p) => p.set(id, { changeSeal });
export const set = (id, changes) => (p) => p.set(id, changes);
export const bundle = (changeBundle) => (p) => Object.assign(p, { changeBundle });
export const insert =
  (after, signer, ...events) =>
  (p) =>
    p.insert(after, signer, ...events);
export const append =
  (id, ...events) =>
  (p) =>
    p.get(id).events.push(...events);
export const rewrite = (from, to) => (p) => p.rewrite(from, to);
export const folder = (changes) => (p) => Object.assign(p, { folder: changes });
export const all =
  (...changes) =>
  (p) =>
    changes.forEach((change) => change(p));
export const byMaker = (maker) => (p) => p.byMaker(maker);
export const assign = (changes) => (p) => Object.assign(p, changes);
export const withStatement = (...changes) => all((p) => p.withStatement(), ...changes);

export const grant = (name, rights, key) => ({ kind: "grant", name, rights, key });
export const rotation = (key) => ({ kind: "rotation", key });
export const revocation = (key, since) => ({ kind: "revocation", key, since });
export const reason = (changes) => ({ kind: "reason", text: "Made up", ...changes });
export const OTHER_HASH = hash("other");
export const approval = (subject) => ({ kind: "approval", subject });
export const line = (changes) => (p) => Object.assign(p.lines[0], changes);
