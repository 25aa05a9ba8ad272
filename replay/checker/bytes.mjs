// Bytes and texts, in the notation of docs/formats.md.

import { Damage } from "./verdicts.mjs";

/** @typedef {Uint8Array<ArrayBuffer>} Bytes */

const UTF8_ENCODER = new TextEncoder();
const UTF8_DECODER = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const HEX_PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

/** Control characters and direction overrides, which no name or cell may hold. */
export const FORBIDDEN_CHARACTER = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/u;

/** @param {string} text */
export const utf8 = (text) => UTF8_ENCODER.encode(text);

/** @param {Bytes} bytes */
export function fromUtf8(bytes) {
  // Most texts are short and plain, and a decoder is slow to start.
  if (bytes.length < 64 && bytes.every((byte) => byte < 0x80)) return String.fromCharCode(...bytes);
  try {
    return UTF8_DECODER.decode(bytes);
  } catch {
    throw new Damage("a text is not UTF-8");
  }
}

/** @param {Bytes} bytes */
export const hex = (bytes) => bytes.reduce((text, byte) => text + HEX_PAIRS[byte], "");

/** @param {Bytes} bytes */
export const base64 = (bytes) => btoa(bytes.reduce((text, byte) => text + String.fromCharCode(byte), ""));

/**
 * Null unless the text is base64 in its one canonical spelling.
 * @param {string} text
 */
export function fromBase64(text) {
  if (text.length % 4 !== 0 || !/^[A-Za-z0-9+/]*={0,2}$/.test(text)) return null;
  const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  return base64(bytes) === text ? bytes : null;
}

/** @param {ArrayLike<number>[]} parts */
export function joinBytes(parts) {
  const joined = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}

/**
 * @param {Bytes} bytes Whose length is a multiple of `size`.
 * @param {number} size
 */
export const splitBytes = (bytes, size) =>
  Array.from({ length: bytes.length / size }, (_, i) => bytes.subarray(i * size, (i + 1) * size));

/**
 * Eight bytes, most significant first, in two's complement.
 * @param {number | bigint} number
 */
export function u64(number) {
  const bytes = new Uint8Array(8);
  new DataView(bytes.buffer).setBigUint64(0, BigInt(number));
  return bytes;
}

/**
 * Their number and then each, all as u64.
 * @param {number[]} numbers
 */
export function u64List(numbers) {
  const view = new DataView(new ArrayBuffer(8 + 8 * numbers.length));
  [numbers.length, ...numbers].forEach((number, i) => view.setBigUint64(8 * i, BigInt(number)));
  return new Uint8Array(view.buffer);
}

/**
 * @param {Bytes} a
 * @param {Bytes} b
 */
export function compareBytes(a, b) {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) if (a[i] !== b[i]) return a[i] - b[i];
  return a.length - b.length;
}

/**
 * @param {Bytes} a
 * @param {Bytes} b
 */
export const sameBytes = (a, b) => compareBytes(a, b) === 0;

/**
 * Orders texts by their UTF-8 bytes, which is by code point. JavaScript's own order, by UTF-16, differs.
 * @param {string} a
 * @param {string} b
 */
export function compareTexts(a, b) {
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  return (a.codePointAt(i) ?? -1) - (b.codePointAt(i) ?? -1);
}
