// Builds card decks and tapes in the binary file formats that 704 simulators use, and small 704 programs to test them
// with. The encoders follow the formats' descriptions and share no code with the product, so they can check it.
//
// A tape record is a list of frames. A frame is one byte, with six data bits and a parity bit.

const countOnes = (number) => number.toString(2).replaceAll('0', '').length;
const withParity = (frame, isOdd) => (countOnes(frame) % 2 === Number(isOdd) ? frame : frame + 0o100);
const framesOf = (word) => [5, 4, 3, 2, 1, 0].map((position) => Math.floor(word / 64 ** position) % 64);

/** The frames of a binary record, which has odd parity, from its 36-bit words. */
export const binaryRecord = (...words) => words.flatMap(framesOf).map((frame) => withParity(frame, true));
/** The frames of a decimal (text) record, which has even parity, from its six-bit characters. */
export const decimalRecord = (...frames) => frames.map((frame) => withParity(frame, false));
/** An end-of-file marker, to pass to `p7b` or `simh` in place of a record. */
export const FILE_MARK = [];

/** A tape file in the P7B format, in which bit 0o200 marks the first frame of each record. */
export const p7b = (...records) =>
  Uint8Array.from(records.flatMap(([first = 0o17, ...rest]) => [first + 0o200, ...rest]));

const lengthBytes = (number) => [...new Uint8Array(Uint32Array.of(number).buffer)];
/** A tape file in SIMH's format, in which each record has its length before and after it. */
export const simh = (...records) =>
  Uint8Array.from(
    records.flatMap((bytes) =>
      bytes.length === 0
        ? lengthBytes(0)
        : [...lengthBytes(bytes.length), ...bytes, ...(bytes.length % 2 ? [0] : []), ...lengthBytes(bytes.length)],
    ),
  );

/** The 80 columns of a binary card that holds these words. Each row has two words, starting with the 9 row. */
export const columnsFor = (words) =>
  Array.from({ length: 80 }, (_, column) => {
    const bit = (row) => Math.floor((words[2 * row + Math.floor(column / 36)] ?? 0) / 2 ** (35 - (column % 36))) % 2;
    return column < 72 ? Array.from({ length: 12 }, (_, row) => bit(row) << row).reduce((a, b) => a + b) : 0;
  });

/** A deck file in the CBN format, from each card's columns. A card is a P7B record, with two frames to a column. */
export const cbn = (...cards) =>
  p7b(...cards.map((columns) => columns.flatMap((each) => [each >> 6, each % 64]).map((x) => withParity(x, true))));
/** A deck file in the BIN format, from each card's columns. A column is the top 12 bits of a little-endian pair. */
export const bin = (...cards) => Uint8Array.from(cards.flat().flatMap((each) => [(each * 16) % 256, each >> 4]));

/** The words of a bootable card or record. The first four load the rest, and `words` then run from address 4. */
export const selfLoading = (...words) => [0o053400400000, 0o070000400002, 0o177777400001, 0, ...words];

/**
 * A cell that runs some lines of SAP (704 assembly) as the function XTRYF. The lines end by reaching the label OUT. J
 * then has the fixed point number that they left in the accumulator.
 */
export const sap = (...lines) =>
  ['%sap', 'XTRYF SXD BACK,4', ...lines, 'OUT LXD BACK,4', ' TRA 1,4', 'BACK PZE', ' END', 'J = XTRYF(0)', ''].join(
    '\n',
  );
