// Cards and tapes as simulators keep them, made from the formats' descriptions and not by the product.

const ones = (number) => number.toString(2).replaceAll('0', '').length;
const withParity = (frame, isOdd) => (ones(frame) % 2 === Number(isOdd) ? frame : frame + 0o100);
const framesOf = (word) => [5, 4, 3, 2, 1, 0].map((place) => Math.floor(word / 64 ** place) % 64);

/** A record's bytes. */
export const binary = (...words) => words.flatMap(framesOf).map((frame) => withParity(frame, true));
export const decimal = (...frames) => frames.map((frame) => withParity(frame, false));
export const MARK = [];

export const p7b = (...records) =>
  Uint8Array.from(records.flatMap(([first = 0o17, ...rest]) => [first + 0o200, ...rest]));

const length = (number) => [...new Uint8Array(Uint32Array.of(number).buffer)];
export const simh = (...records) =>
  Uint8Array.from(
    records.flatMap((bytes) =>
      bytes.length === 0
        ? length(0)
        : [...length(bytes.length), ...bytes, ...(bytes.length % 2 ? [0] : []), ...length(bytes.length)],
    ),
  );

/** The 80 columns of a card that has these words, from 9 left. */
export const columnsFor = (words) =>
  Array.from({ length: 80 }, (_, column) => {
    const bit = (row) => Math.floor((words[2 * row + Math.floor(column / 36)] ?? 0) / 2 ** (35 - (column % 36))) % 2;
    return column < 72 ? Array.from({ length: 12 }, (_, row) => bit(row) << row).reduce((a, b) => a + b) : 0;
  });

export const cbn = (...cards) =>
  p7b(...cards.map((columns) => columns.flatMap((each) => [each >> 6, each % 64]).map((x) => withParity(x, true))));
export const bin = (...cards) => Uint8Array.from(cards.flat().flatMap((each) => [(each * 16) % 256, each >> 4]));

/** A record that reads the rest of itself, and then runs these words from address 4. */
export const selfLoading = (...words) => [0o053400400000, 0o070000400002, 0o177777400001, 0, ...words];

/** A cell that runs some assembly, up to the label OUT, and leaves the decrement of the AC in J. */
export const sap = (...lines) =>
  ['%sap', 'XTRYF SXD BACK,4', ...lines, 'OUT LXD BACK,4', ' TRA 1,4', 'BACK PZE', ' END', 'J = XTRYF(0)', ''].join(
    '\n',
  );
