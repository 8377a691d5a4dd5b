/**
 * Allocates the WebAssembly memory that generated code works on. That can fail if the process has too little address
 * space, and the caller then uses a plain buffer instead.
 */

export type BackingStore = WebAssembly.Memory | ArrayBuffer;

export const isWasmMemory = (store: BackingStore): store is WebAssembly.Memory => store instanceof WebAssembly.Memory;

const PAGE_BYTES = 0x10000;

/**
 * The first request succeeds only if there is room for this many memories. Each reserves 10 GB of address space. If
 * `ulimit -v` leaves room for fewer, that space is better left to the rest of the process.
 */
const MIN_MEMORIES = 4;

/** A failed allocation costs V8 several garbage collections, so after one, this many requests fail without trying. */
const REQUESTS_SKIPPED_AFTER_FAILURE = 2000;

let hasSucceeded = false;
let requestsToSkip = 0;

/** Allocates a WebAssembly memory of at least this size. Returns undefined if there is no room for one. */
export function allocateWasmMemory(bytes: number): WebAssembly.Memory | undefined {
  if (requestsToSkip-- > 0) return undefined;
  const pages = Math.ceil(bytes / PAGE_BYTES);
  try {
    // Any memories after the first only prove that there is room, and are left to the garbage collector.
    const [memory] = Array.from(
      { length: hasSucceeded ? 1 : MIN_MEMORIES },
      () => new WebAssembly.Memory({ initial: pages, maximum: pages }),
    );
    hasSucceeded = true;
    return memory;
  } catch {
    // If even the first request failed, never try again.
    requestsToSkip = hasSucceeded ? REQUESTS_SKIPPED_AFTER_FAILURE : Infinity;
    return undefined;
  }
}
