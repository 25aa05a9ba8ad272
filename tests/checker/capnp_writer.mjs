// Writes canonical Cap'n Proto messages, for forging evidence. A pointer's value is a string for a text, a Buffer
// for data, or what one of these functions gives. Empty ones are left out, except by `data` and `numbers`.

/** `fields` are [offset, size, number], both in bytes. */
export const struct = (fields, pointers = []) => ({ fields, pointers });
export const structs = (elements) => elements.length > 0 && { elements };
export const pointers = (list) => list.length > 0 && { list };
export const data = (bytes) => ({ bytes });
export const numbers = (size, list) => ({
  size,
  bytes: dataOf(struct(list.map((number, i) => [i * size, size, number])), list.length * size),
});

function dataOf({ fields }, length) {
  const bytes = Buffer.alloc(Math.max(length, ...fields.map(([offset]) => offset + 8)));
  for (const [offset, size, number] of fields) {
    const word = Buffer.alloc(8);
    word.writeBigUInt64LE(BigInt.asUintN(64, BigInt(number ?? 0)));
    word.copy(bytes, offset, 0, size);
  }
  return bytes.subarray(0, length);
}

const isEmpty = (value) => !value || value.length === 0;

/** `padding` adds words of zeros to its data, which the canonical form forbids. */
function sizeOf(elements) {
  const used = (element) =>
    Math.ceil((dataOf(element, 128).findLastIndex((byte) => byte !== 0) + 1) / 8) + (element.padding ?? 0);
  const last = (element) => element.pointers.findLastIndex((value) => !isEmpty(value)) + 1;
  return [used, last].map((measure) =>
    elements.reduce((most, element) => Math.max(most, measure(element)), 0),
  );
}

export function message(root) {
  const chunks = [];
  let words = 0;
  const allocate = (count) => {
    const place = { bytes: Buffer.alloc(8 * count), word: words, offset: 0 };
    chunks.push(place.bytes);
    words += count;
    return place;
  };
  const at = ({ bytes, word, offset }, count) => ({ bytes, word: word + count, offset: offset + 8 * count });
  const point = (place, offset, kind, high) => {
    place.bytes.writeInt32LE((offset << 2) | kind, place.offset);
    place.bytes.writeUInt32LE(high, place.offset + 4);
  };

  function write(place, value) {
    if (isEmpty(value)) return;
    const ahead = words - place.word - 1;
    if (value.list) {
      point(place, ahead, 1, value.list.length * 8 + 6);
      const list = allocate(value.list.length);
      value.list.forEach((element, i) => write(at(list, i), element));
    } else if (value.fields || value.elements) {
      const elements = value.elements ?? [value];
      const [dataWords, pointerCount] = sizeOf(elements);
      const [size, shape] = [dataWords + pointerCount, dataWords + 65536 * pointerCount];
      if (value.elements) {
        point(place, ahead, 1, elements.length * size * 8 + 7);
        point(allocate(1), elements.length, 0, shape);
      } else {
        point(place, size === 0 ? -1 : ahead, 0, shape);
      }
      const body = allocate(elements.length * size);
      elements.forEach((element, i) => {
        dataOf(element, 8 * dataWords).copy(body.bytes, 8 * i * size);
        element.pointers
          .slice(0, pointerCount)
          .forEach((inner, n) => write(at(body, i * size + dataWords + n), inner));
      });
    } else {
      const bytes = typeof value === "string" ? Buffer.from(`${value}\0`) : Buffer.from(value.bytes ?? value);
      const size = value.size ?? 1;
      point(place, ahead, 1, (bytes.length / size) * 8 + { 1: 2, 4: 4, 8: 5 }[size]);
      bytes.copy(allocate(Math.ceil(bytes.length / 8)).bytes);
    }
  }

  write(allocate(1), root);
  return Buffer.concat(chunks);
}
