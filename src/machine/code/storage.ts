/** What generated code keeps its cells in: a WebAssembly memory if one can be had, and otherwise a plain buffer. */

export type Storage = WebAssembly.Memory | ArrayBuffer;

export const isMemory = (storage: Storage): storage is WebAssembly.Memory => storage instanceof WebAssembly.Memory;

const PAGE = 0x10000;

/** Each memory reserves 10 GB of addresses. Where `ulimit -v` leaves room for fewer, the rest of the process needs them more. */
const FEWEST = 4;

/** A refusal takes V8 several collections of garbage, so after one this many requests are not even made. */
const PATIENCE = 2000;

let hasHadOne = false;
let toPassOver = 0;

export function wasmMemory(bytes: number): WebAssembly.Memory | undefined {
  if (toPassOver-- > 0) return undefined;
  const pages = Math.ceil(bytes / PAGE);
  try {
    const [memory] = Array.from(
      { length: hasHadOne ? 1 : FEWEST },
      () => new WebAssembly.Memory({ initial: pages, maximum: pages }),
    );
    hasHadOne = true;
    return memory;
  } catch {
    toPassOver = hasHadOne ? PATIENCE : Infinity;
    return undefined;
  }
}
