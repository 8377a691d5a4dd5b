const FACTOR = 0x5bd1e995;

/** The 32-bit MurmurHash2 of a text's UTF-8. JupyterLab's debugger names a cell by this hash, and knows no other. */
export function murmur2(text: string, seed: number): number {
  const bytes = new TextEncoder().encode(text);
  const wordAt = (at: number): number => bytes.subarray(at, at + 4).reduceRight((word, byte) => (word << 8) | byte, 0);
  const folded = (value: number, shift: number): number => value ^ (value >>> shift);
  let hash = seed ^ bytes.length;
  for (let at = 0; at < bytes.length; at += 4) {
    hash =
      at + 4 <= bytes.length
        ? Math.imul(hash, FACTOR) ^ Math.imul(folded(Math.imul(wordAt(at), FACTOR), 24), FACTOR)
        : Math.imul(hash ^ wordAt(at), FACTOR);
  }
  return folded(Math.imul(folded(hash, 13), FACTOR), 15) >>> 0;
}
