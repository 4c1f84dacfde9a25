import { EDGES, SIZE, type Diagram } from '../diagrams/diagram.js';
import type { Flow } from './flows.js';

/** Numbers nodes in the order in which they come. */
export class NodeList {
  readonly nodes: number[];
  private indices: Map<number, number> | undefined;

  constructor(nodes: readonly number[] = []) {
    this.nodes = [...nodes];
  }

  indexOf(node: number): number {
    const indices = (this.indices ??= new Map(this.nodes.map((known, index) => [known, index])));
    const known = indices.get(node);
    if (known !== undefined) return known;
    indices.set(node, this.nodes.length);
    return this.nodes.push(node) - 1;
  }
}

const EMPTY = 0;

/**
 * Passes the weights of nodes on to their children. Where a place has many tokens, the list of one node's children is
 * mostly the tail of another's. So the weights go along the distinct tails, which takes two additions for each of
 * those, and not one for each edge. A node that is `undefined` has no weight.
 */
export function flowToChildren(
  diagram: Diagram,
  nodes: readonly (number | undefined)[],
): { flow: Flow; children: number[] } {
  const words = diagram.nodes;
  // By tail: its first child, the rest of it, and a tail that is one longer. Any further such are in `others`.
  const [heads, rests, longer] = [[0], [EMPTY], [EMPTY]];
  const others = new Map<number, Map<number, number>>();
  const extended = (tail: number, head: number): number => {
    const first = longer[tail];
    if (first !== EMPTY && heads[first] === head) return first;
    const byHead = first === EMPTY ? undefined : (others.get(tail) ?? others.set(tail, new Map()).get(tail));
    const known = byHead?.get(head);
    if (known !== undefined) return known;
    if (byHead) byHead.set(head, heads.length);
    else longer[tail] = heads.length;
    rests.push(tail);
    longer.push(EMPTY);
    return heads.push(head) - 1;
  };
  const wholes = nodes.map((node) => {
    if (node === undefined) return EMPTY;
    let tail = EMPTY;
    for (let child = node + EDGES + words[node + SIZE] - 1; child > node + EDGES; child -= 2)
      tail = extended(tail, words[child]);
    diagram.work += words[node + SIZE] / 16;
    diagram.needRoom(12 * heads.length);
    return tail;
  });
  // Only a tail at which several weights meet needs a sum of its own. Any other passes on the one that it gets.
  const [arrivals, sums] = [new Int32Array(heads.length), new Int32Array(heads.length)];
  for (const list of [wholes, rests]) for (const tail of list) arrivals[tail]++;
  let firstChild = nodes.length;
  for (let tail = heads.length - 1; tail > EMPTY; tail--) if (arrivals[tail] > 1) sums[tail] = firstChild++;
  const links: number[] = [];
  const pass = (from: number, tail: number): void => {
    if (tail === EMPTY) return;
    if (arrivals[tail] > 1) links.push(from, sums[tail]);
    else sums[tail] = from;
  };
  const children = new NodeList();
  wholes.forEach((tail, from) => pass(from, tail));
  for (let tail = heads.length - 1; tail > EMPTY; tail--) {
    links.push(sums[tail], firstChild + children.indexOf(heads[tail]));
    pass(sums[tail], rests[tail]);
  }
  return { flow: { links, firstResult: firstChild, size: children.nodes.length }, children: children.nodes };
}
