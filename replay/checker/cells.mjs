// The cells of an input event: "Cells" in docs/formats.md.

import { FORBIDDEN_CHARACTER, fromUtf8 } from "./bytes.mjs";
import { HOUR_SECONDS } from "./calendar.mjs";
import { FIRST_DAY, LAST_DAY } from "./dates.mjs";
import { Fraction } from "./fractions.mjs";
import { demand } from "./verdicts.mjs";
/** @import { Bytes } from "./bytes.mjs" */
/** @import { Column, TableDefinition } from "./events.mjs" */

/**
 * A date is its day's number, and an empty cell is null.
 * @typedef {Fraction | string | boolean | number | null} Cell
 */

const BAD_CELLS = "an input's cells do not fit its table";
const EMPTY_CELL = 15n;
const MAX_VARINT_BYTES = 13;

class CellReader {
  at = 0;

  /** @param {Bytes} bytes */
  constructor(bytes) {
    this.bytes = bytes;
  }

  varint() {
    let value = 0n;
    for (let i = 0; ; i++) {
      demand(this.at < this.bytes.length && i < MAX_VARINT_BYTES, BAD_CELLS);
      const byte = this.bytes[this.at++];
      demand(byte !== 0 || i === 0, BAD_CELLS);
      value |= BigInt(byte & 0x7f) << BigInt(7 * i);
      if (byte < 0x80) return value;
    }
  }

  /** @param {bigint} length */
  text(length) {
    demand(length <= this.bytes.length - this.at, BAD_CELLS);
    return fromUtf8(this.bytes.subarray(this.at, (this.at += Number(length))));
  }

  /**
   * @param {Column} column
   * @returns {Cell}
   */
  cell(column) {
    const code = this.varint();
    if (code === EMPTY_CELL && column.optional) return null;
    const [zigzag, scale] = [code / 16n, Number(code % 16n)];
    const units = zigzag % 2n === 0n ? zigzag / 2n : -(zigzag + 1n) / 2n;
    if (column.kind === "number") {
      const limit = 10n ** BigInt(15 + scale);
      demand(scale <= 9 && (scale === 0 || units % 10n !== 0n) && -limit < units && units < limit, BAD_CELLS);
      return new Fraction(units, scale);
    }
    demand(scale === 0, BAD_CELLS);
    if (column.kind === "text") return checkedText(this.text(zigzag), column);
    const [least, most] = column.kind === "flag" ? [0, 1] : [FIRST_DAY, LAST_DAY];
    demand(least <= units && units <= most, BAD_CELLS);
    return column.kind === "flag" ? units === 1n : Number(units);
  }
}

/**
 * @param {string} text
 * @param {Column} column
 */
function checkedText(text, { choices }) {
  demand(text !== "" && !FORBIDDEN_CHARACTER.test(text), BAD_CELLS);
  demand(choices.length === 0 || choices.includes(text), BAD_CELLS);
  return text;
}

/**
 * Each row has a cell for every column, keys included, and its seconds within the hour. A retraction has no rows.
 * @param {Bytes} bytes
 * @param {TableDefinition} definition
 */
export function readCells(bytes, { grain, columns }) {
  const reader = new CellReader(bytes);
  const keyColumns = columns.filter((column) => column.key);
  const joinedKey = reader.text(reader.varint());
  const key = joinedKey === "" ? [] : joinedKey.split("\0");
  demand(key.length === keyColumns.length, BAD_CELLS);
  key.forEach((part, i) => checkedText(part, keyColumns[i]));

  const count = Number(reader.varint());
  demand(count <= (grain === "interval" ? HOUR_SECONDS : 1), BAD_CELLS);
  /** @type {{ start: number, end: number, cells: Cell[] }[]} */
  const rows = [];
  while (rows.length < count) {
    const start = grain === "interval" ? (rows.at(-1)?.end ?? 0) + Number(reader.varint()) : 0;
    const end = grain === "interval" ? start + Number(reader.varint()) : HOUR_SECONDS;
    demand(start < end && end <= HOUR_SECONDS, BAD_CELLS);
    rows.push({ start, end, cells: [...key] });
  }
  for (const column of columns.slice(key.length)) for (const row of rows) row.cells.push(reader.cell(column));
  demand(reader.at === bytes.length, BAD_CELLS);
  return { key, rows };
}
