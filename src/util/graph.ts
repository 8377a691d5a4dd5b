/** Finds recursion in a call graph, in linear time. */
import { addTo } from './collections.js';

/** Repeatedly removes the nodes that have no outgoing edge, and returns the edges that are left. */
function withoutDeadEnds<T>(edges: readonly (readonly [T, T])[]): (readonly [T, T])[] {
  const outDegree = new Map<T, number>();
  const predecessors = new Map<T, T[]>();
  for (const [from, to] of edges) {
    outDegree.set(from, (outDegree.get(from) ?? 0) + 1);
    addTo(predecessors, to, from);
  }
  const dead = new Set([...predecessors.keys()].filter((node) => !outDegree.has(node)));
  // The loop also visits the nodes that it adds to the set.
  for (const node of dead) {
    for (const from of predecessors.get(node) ?? []) {
      outDegree.set(from, (outDegree.get(from) ?? 0) - 1);
      if (outDegree.get(from) === 0) dead.add(from);
    }
  }
  return edges.filter(([, to]) => !dead.has(to));
}

/** The nodes that are in a cycle, or on a path from one cycle to another. */
export function nodesInCycles<T>(callees: ReadonlyMap<T, readonly T[]>): Set<T> {
  const edges = [...callees].flatMap(([from, list]) => list.map((to) => [from, to] as const));
  // Remove the nodes that lead to no cycle. Then reverse the edges, to remove those that no cycle leads to.
  const reversed = withoutDeadEnds(edges).map(([from, to]) => [to, from] as const);
  return new Set(withoutDeadEnds(reversed).flat());
}
