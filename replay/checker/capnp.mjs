// Reads Cap'n Proto messages, in canonical form only: one segment with no table, each object straight after
// the one before in the order of the pointers, and no zero word at the end of a struct's data or pointers.

import { fromUtf8 } from "./bytes.mjs";
import { demand, Refusal } from "./verdicts.mjs";
/** @import { Bytes } from "./bytes.mjs" */

const NOT_CANONICAL = "its encoding is broken, or is not the canonical one";
const MAX_POINTER_DEPTH = 16;
const MAX_LIST_LENGTH = 500_000;
/** The bits in an element, for each code of a list's pointer but the last, which is for structs. */
const ELEMENT_BITS = [0, 1, 8, 16, 32, 64, 64];
const [BYTE_LIST, U32_LIST, U64_LIST, POINTER_LIST, STRUCT_LIST] = [2, 4, 5, 6, 7];

/**
 * Every reading of the pointer in a word. Which of them count depends on its kind: 0 a struct, 1 a list.
 * @param {DataView} view
 * @param {number} word
 */
function pointerAt(view, word) {
  demand(word * 8 + 8 <= view.byteLength, NOT_CANONICAL);
  const [low, high] = [view.getInt32(word * 8, true), view.getUint32(word * 8 + 4, true)];
  return {
    isNull: low === 0 && high === 0,
    kind: low & 3,
    offset: low >> 2,
    target: word + 1 + (low >> 2),
    dataWords: high & 0xffff,
    pointers: high >>> 16,
    elementCode: high & 7,
    count: high >>> 3,
  };
}

/**
 * Checks the object that a pointer leads to, which must start at the word `next`.
 * @param {DataView} view
 * @param {number} word
 * @param {number} next
 * @param {number} depth
 * @returns {number} The word after the object and all that it points to.
 */
function checkCanonical(view, word, next, depth) {
  const pointer = pointerAt(view, word);
  if (pointer.isNull) return next;
  if (pointer.kind === 0 && pointer.dataWords + pointer.pointers === 0) {
    demand(pointer.target === word, NOT_CANONICAL);
    return next;
  }
  demand(pointer.kind < 2 && pointer.target === next && depth < MAX_POINTER_DEPTH, NOT_CANONICAL);

  let [start, count, { dataWords, pointers }] = [next, 1, pointer];
  const ofPointers = pointer.kind === 1 && pointer.elementCode === POINTER_LIST;
  if (ofPointers) {
    [count, dataWords, pointers] = [pointer.count, 0, 1];
  } else if (pointer.kind === 1 && pointer.elementCode === STRUCT_LIST) {
    const tag = pointerAt(view, start++);
    [count, { dataWords, pointers }] = [tag.offset, tag];
    demand(tag.kind === 0 && count >= 0 && count * 8 <= view.byteLength, NOT_CANONICAL);
    demand(count * (dataWords + pointers) === pointer.count, NOT_CANONICAL);
  } else if (pointer.kind === 1) {
    const bits = pointer.count * ELEMENT_BITS[pointer.elementCode];
    const end = start + Math.ceil(bits / 64);
    demand(end * 8 <= view.byteLength, NOT_CANONICAL);
    const padding = bits % 64 && view.getBigUint64(end * 8 - 8, true) >> BigInt(bits % 64);
    demand(!padding, NOT_CANONICAL);
    return end;
  }

  const size = dataWords + pointers;
  let end = start + count * size;
  demand(end * 8 <= view.byteLength, NOT_CANONICAL);
  let [usesLastData, usesLastPointer] = [dataWords === 0, pointers === 0 || ofPointers];
  for (let at = start; at < start + count * size; at += size) {
    usesLastData ||= !pointerAt(view, at + dataWords - 1).isNull;
    usesLastPointer ||= !pointerAt(view, at + size - 1).isNull;
    for (let i = dataWords; i < size; i++) end = checkCanonical(view, at + i, end, depth + 1);
  }
  demand(usesLastData && usesLastPointer, NOT_CANONICAL);
  return end;
}

/** A struct's fields: numbers by their offset in bytes, and the rest by their pointer's index. */
export class Struct {
  /**
   * @param {DataView<ArrayBuffer>} view
   * @param {number} start
   * @param {{ dataWords: number, pointers: number }} size
   */
  constructor(view, start, { dataWords, pointers }) {
    this.view = view;
    this.start = start;
    this.dataWords = dataWords;
    this.pointers = pointers;
  }

  /**
   * The root of a message.
   * @param {Bytes} bytes
   */
  static of(bytes) {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    demand(checkCanonical(view, 0, 1, 0) * 8 === bytes.length, NOT_CANONICAL);
    return new Struct(view, 0, { dataWords: 0, pointers: 1 }).struct(0);
  }

  /**
   * @param {number} offset
   * @param {number} size In bytes.
   */
  bigUnsigned(offset, size = 8) {
    if (offset >= this.dataWords * 8) return 0n;
    const word = this.view.getBigUint64(this.start * 8 + offset - (offset % 8), true);
    return BigInt.asUintN(size * 8, word >> BigInt((offset % 8) * 8));
  }

  /**
   * Above 2^53 it is not exact, but is still above every position and count.
   * @param {number} offset
   * @param {number} size
   */
  unsigned(offset, size) {
    return Number(this.bigUnsigned(offset, size));
  }

  /**
   * @param {number} offset
   * @param {number} size
   */
  signed(offset, size) {
    return Number(BigInt.asIntN(size * 8, this.bigUnsigned(offset, size)));
  }

  /** @param {number} bit Its offset in bits. */
  flag(bit) {
    return ((this.unsigned(bit >> 3, 1) >> (bit % 8)) & 1) === 1;
  }

  /**
   * @param {number} index
   * @param {number} [elementCode] For a list.
   */
  #pointer(index, elementCode) {
    const pointer = index < this.pointers ? pointerAt(this.view, this.start + this.dataWords + index) : null;
    if (!pointer || pointer.isNull) return null;
    const fits = pointer.kind === 0 ? elementCode === undefined : elementCode === pointer.elementCode;
    demand(fits, "a field is not of the type that the schema gives it");
    const length = elementCode === STRUCT_LIST ? pointerAt(this.view, pointer.target).offset : pointer.count;
    if (elementCode !== undefined && elementCode !== BYTE_LIST && length > MAX_LIST_LENGTH) {
      throw new Refusal(
        "It has more than 500,000 events or lines, which is this checker's limit. Check it with `tieout verify`.",
      );
    }
    return pointer;
  }

  /**
   * Whether it has just so many pointers, all set but for `unset`, and its data is no longer than this.
   * @param {number} pointers
   * @param {number} dataWords
   * @param {number[]} unset
   */
  hasShape(pointers, dataWords, unset = []) {
    const isRight = (/** @type {number} */ i) =>
      pointerAt(this.view, this.start + this.dataWords + i).isNull === unset.includes(i);
    return (
      this.dataWords <= dataWords && this.pointers === pointers && [...Array(pointers).keys()].every(isRight)
    );
  }

  /** @param {number} index */
  struct(index) {
    const pointer = this.#pointer(index) ?? { target: 0, dataWords: 0, pointers: 0 };
    return new Struct(this.view, pointer.target, pointer);
  }

  /** @param {number} index */
  data(index) {
    const { target, count } = this.#pointer(index, BYTE_LIST) ?? { target: 0, count: 0 };
    return new Uint8Array(this.view.buffer, this.view.byteOffset + target * 8, count);
  }

  /** @param {number} index */
  text(index, decode = fromUtf8) {
    if (!this.#pointer(index, BYTE_LIST)) return "";
    const bytes = this.data(index);
    demand(bytes.at(-1) === 0, "a text has no end");
    return decode(bytes.subarray(0, -1));
  }

  /**
   * @param {number} index
   * @param {4 | 8} size
   */
  numbers(index, size) {
    const list = this.#pointer(index, size === 4 ? U32_LIST : U64_LIST) ?? { target: 0, count: 0 };
    const all = new Struct(this.view, list.target, { dataWords: list.count, pointers: 0 });
    return Array.from({ length: list.count }, (_, i) => all.unsigned(i * size, size));
  }

  /** @param {number} index */
  #pointerList(index) {
    const { target, count } = this.#pointer(index, POINTER_LIST) ?? { target: 0, count: 0 };
    return new Struct(this.view, target, { dataWords: 0, pointers: count });
  }

  /** @param {number} index */
  datas(index) {
    const list = this.#pointerList(index);
    return Array.from({ length: list.pointers }, (_, i) => list.data(i));
  }

  /** @param {number} index */
  texts(index) {
    const list = this.#pointerList(index);
    return Array.from({ length: list.pointers }, (_, i) => list.text(i));
  }

  /** @param {number} index */
  structs(index) {
    const list = this.#pointer(index, STRUCT_LIST);
    if (!list) return [];
    const tag = pointerAt(this.view, list.target);
    const size = tag.dataWords + tag.pointers;
    return Array.from(
      { length: tag.offset },
      (_, i) => new Struct(this.view, list.target + 1 + i * size, tag),
    );
  }
}
