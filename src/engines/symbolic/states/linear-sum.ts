import { checkExact } from '../../../logic/terms.js';
import type { Slot } from '../diagrams/bounded-sums.js';
import { EDGES, NO_PATH, SIZE, type Diagram } from '../diagrams/diagram.js';

/** What an entry of a map takes of a diagram's room, and of its clock. */
const [ENTRY_WORDS, ENTRY_WORK] = [8, 4];

/**
 * A sum over the levels of a diagram, with factors of either sign. It remembers nodes, so it must not outlive a collection.
 * Nothing below its lowest level is looked at.
 */
export class LinearSum {
  /** By level, the factor of its value; or for a shared level, what each value adds. */
  private readonly weights: (number | number[] | undefined)[] = [];
  private lowest = Infinity;
  /** By node, the index of its least sum in `extremes`. The greatest follows it. */
  private readonly indices = new Map<number, number>();
  private readonly extremes: number[] = [0, 0];
  /** By room and node. */
  private readonly cuts = new Map<number, Map<number, number>>();
  private entries = 0;

  constructor(
    private readonly diagram: Diagram,
    private readonly levels: number,
    private readonly constant: number,
    terms: readonly (Slot & { factor: number })[],
  ) {
    const { weights } = this;
    for (const { level, code, factor } of terms) {
      this.lowest = Math.min(this.lowest, level);
      if (code === 0) weights[level] = ((weights[level] as number | undefined) ?? 0) + factor;
      else {
        const byCode = (weights[level] ??= []) as number[];
        byCode[code] = (byCode[code] ?? 0) + factor;
      }
    }
  }

  /** Over a set that is not empty. */
  greatest(set: number): number {
    const most = this.extremes[this.extremesOf(set, this.levels) + 1];
    checkExact(Math.abs(most) + Math.abs(this.constant));
    return most + this.constant;
  }

  /** No vector whose levels have only these values has a smaller sum. */
  leastAmong(values: readonly ReadonlySet<number>[]): number {
    const leastAt = (level: number): number =>
      [...values[level]].reduce((least, value) => Math.min(least, this.weightOf(level, value)), Infinity);
    return Object.keys(this.weights).reduce((sum, level) => sum + leastAt(Number(level)), this.constant);
  }

  /** The vectors of a set whose sum is at most 0. */
  atMostZero(set: number): number {
    return set === NO_PATH ? set : this.cut(set, this.levels, -this.constant);
  }

  private weightOf(level: number, value: number): number {
    const weight = this.weights[level];
    return weight === undefined ? 0 : typeof weight === 'number' ? weight * value : (weight[value] ?? 0);
  }

  private extremesOf(node: number, level: number): number {
    const known = level < this.lowest ? 0 : this.indices.get(node);
    if (known !== undefined) return known;
    const { extremes } = this;
    const { nodes } = this.diagram;
    let least = Infinity;
    let most = -Infinity;
    for (let edge = node + EDGES, last = edge + nodes[node + SIZE]; edge < last; edge += 2) {
      const weight = this.weightOf(level, nodes[edge]);
      const below = this.extremesOf(nodes[edge + 1], level - 1);
      checkExact(
        Math.abs(weight) + Math.max(-extremes[below], extremes[below + 1]) + Math.abs(this.constant),
      );
      least = Math.min(least, weight + extremes[below]);
      most = Math.max(most, weight + extremes[below + 1]);
    }
    this.noteEntry();
    this.indices.set(node, extremes.length);
    return extremes.push(least, most) - 2;
  }

  /** The vectors below a node whose sum is at most `room`. It stops where the extremes already decide that. */
  private cut(node: number, level: number, room: number): number {
    const { diagram, extremes, cuts } = this;
    const index = this.extremesOf(node, level);
    if (extremes[index + 1] <= room) return node;
    if (extremes[index] > room) return NO_PATH;
    const byNode = cuts.get(room) ?? cuts.set(room, new Map()).get(room)!;
    const known = byNode.get(node);
    if (known !== undefined) return known;
    const edges = diagram.nodes.slice(node + EDGES, node + EDGES + diagram.nodes[node + SIZE]);
    let end = 0;
    for (let edge = 0; edge < edges.length; edge += 2) {
      const child = this.cut(edges[edge + 1], level - 1, room - this.weightOf(level, edges[edge]));
      if (child === NO_PATH) continue;
      edges[end++] = edges[edge];
      edges[end++] = child;
    }
    const result = diagram.make(edges, 0, end);
    this.noteEntry();
    byNode.set(node, result);
    return result;
  }

  private noteEntry(): void {
    this.diagram.spend(ENTRY_WORK);
    this.diagram.needRoom(ENTRY_WORDS * ++this.entries);
  }
}
