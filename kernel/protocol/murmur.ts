/** MurmurHash2. JupyterLab's debugger identifies a cell by this hash of its text, and supports no other. */

const MULTIPLIER = 0x5bd1e995;

/** Returns the 32-bit MurmurHash2 of a text's UTF-8 bytes. */
export function murmur2(text: string, seed: number): number {
  const bytes = new TextEncoder().encode(text);
  // Reads up to four bytes, little-endian.
  const wordAt = (at: number): number => bytes.subarray(at, at + 4).reduceRight((word, byte) => (word << 8) | byte, 0);
  const xorShift = (value: number, shift: number): number => value ^ (value >>> shift);
  let hash = seed ^ bytes.length;
  for (let at = 0; at < bytes.length; at += 4) {
    hash =
      at + 4 <= bytes.length
        ? Math.imul(hash, MULTIPLIER) ^ Math.imul(xorShift(Math.imul(wordAt(at), MULTIPLIER), 24), MULTIPLIER)
        : Math.imul(hash ^ wordAt(at), MULTIPLIER);
  }
  return xorShift(Math.imul(xorShift(hash, 13), MULTIPLIER), 15) >>> 0;
}
