/** Looking things up in a sorted list. */

/** How many of the first items pass a test, where all that do come before all that do not. */
export function countLeading<T>(items: ArrayLike<T>, passes: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}
