/** Finds recursion in a graph of calls, in time that grows in step with the graph. */
import { addTo } from './collections.js';

/** Takes away, again and again, each node that leads to none of those left. */
function withoutDeadEnds<T>(edges: readonly (readonly [T, T])[]): (readonly [T, T])[] {
  const ways = new Map<T, number>();
  const comers = new Map<T, T[]>();
  for (const [from, to] of edges) {
    ways.set(from, (ways.get(from) ?? 0) + 1);
    addTo(comers, to, from);
  }
  const dead = new Set([...comers.keys()].filter((node) => !ways.has(node)));
  for (const node of dead) {
    for (const from of comers.get(node) ?? []) {
      ways.set(from, (ways.get(from) ?? 0) - 1);
      if (ways.get(from) === 0) dead.add(from);
    }
  }
  return edges.filter(([, to]) => !dead.has(to));
}

/** The nodes that are on a circle, or on the way from one circle to another. */
export function onCircles<T>(callees: ReadonlyMap<T, readonly T[]>): Set<T> {
  const edges = [...callees].flatMap(([from, list]) => list.map((to) => [from, to] as const));
  const reversed = withoutDeadEnds(edges).map(([from, to]) => [to, from] as const);
  return new Set(withoutDeadEnds(reversed).flat());
}
