import { numberOf } from '../../../base/decimal.js';
import { Heap } from '../../../base/heap.js';
import { Halt } from '../../../base/stop.js';
import type { Task } from '../../../base/task.js';
import { constantOf } from '../../../domains/bounds.js';
import {
  advanced,
  deadlineOf,
  startedIn,
  ticksOf,
  type Chronometer,
  type Extreme,
} from '../../../domains/chronometer.js';
import { includes, type Domain } from '../../../domains/domain.js';
import { holds } from '../../../logic/conditions.js';
import type { Formula } from '../../../logic/formula.js';
import type { BasicQuery, Result, Witness } from '../../../logic/queries.js';
import { ending, starting } from '../../../semantics/moves.js';
import type { StateSpace } from '../../encoding/state-space.js';
import { StateClass } from '../../successors/state-class.js';
import type { TimedCell, TimedEdge } from '../../successors/timed-cells.js';

/** Two typed arrays, their object, and its places in the lists. */
const NODE_BYTES = 700;
const NO_CHRONOMETER: Chronometer = new Float64Array(0);

/** A class, how it was reached, and once the measuring has begun, how long that took. */
interface Node {
  cell: TimedCell;
  bounds: Int32Array;
  chronometer: Chronometer;
  parent?: Node;
  edge?: TimedEdge;
  depth: number;
  /** The depth at which its chronometer started. */
  start: number;
  isCovered?: boolean;
}

const covers = (outer: Node, inner: Node): boolean =>
  includes(outer.chronometer, inner.chronometer, inner.chronometer.length) &&
  includes(outer.bounds, inner.bounds, inner.bounds.length);

/** Nodes of which none covers another, in a queue. */
class Nodes {
  private readonly byCell = new Map<TimedCell, Node[]>();
  private readonly queue = new Heap<Node>();

  get all(): Node[] {
    return [...this.byCell.values()].flat();
  }

  has(cell: TimedCell): boolean {
    return this.byCell.has(cell);
  }

  add(node: Node, rank: number): boolean {
    const others = this.byCell.get(node.cell) ?? [];
    if (others.some((other) => covers(other, node))) return false;
    this.byCell.set(node.cell, [...others.filter((other) => !(other.isCovered = covers(node, other))), node]);
    this.queue.push(node, rank);
    return true;
  }

  next(): Node | undefined {
    let node;
    while ((node = this.queue.pop())?.isCovered);
    return node;
  }
}

/**
 * Finds the least or the most time until a goal, on classes with a chronometer. It takes the classes in the order of time, and
 * drops one whose domain and chronometer both lie within another's.
 */
export class DelaySearch {
  /** The classes that it has kept. */
  size = 0;
  private bytes = 0;
  private readonly state: StateClass;
  private readonly extreme: Extreme;
  private readonly timed = new Nodes();
  private readonly truths = new Map<Formula, Map<TimedCell, boolean>>();

  constructor(
    private readonly space: StateSpace,
    private readonly query: BasicQuery & { kind: 'delay' },
    private readonly mostBytes: number,
  ) {
    this.state = new StateClass(space, 'oldest', mostBytes);
    this.extreme = query.extreme;
  }

  *result(): Task<Result> {
    const { state, query } = this;
    state.load(this.space.initialKey(), 0);
    const root = this.nodeOf(state.cell, state.domain);
    for (const node of query.from ? yield* this.classesWhere(query.from, root) : [root]) {
      // The least time is measured from the last moment in a class, and the most from the first.
      const isLeft = this.extreme === 'earliest' && query.from && !this.holdsIn(node.cell, query.goal);
      for (const first of isLeft ? this.successors(node) : [node]) yield this.startIn(first);
    }
    return yield* this.extreme === 'earliest' ? this.earliest() : this.latest();
  }

  private *classesWhere(condition: Formula, root: Node): Task<Node[]> {
    const nodes = new Nodes();
    nodes.add(root, 0);
    for (let node; (node = nodes.next()); yield)
      for (const next of this.successors(node)) this.keep(nodes, next, 0);
    return nodes.all.filter(({ cell }) => this.holdsIn(cell, condition));
  }

  private *earliest(): Task<Result> {
    for (let node; (node = this.timed.next()); yield) {
      if (this.holdsIn(node.cell, this.query.goal)) return this.resultAt(node, this.ticksOf(node));
      for (const next of this.successors(node)) this.keep(this.timed, next, this.ticksOf(next));
    }
    return { value: null };
  }

  /** Time passes in a class until its first deadline. There is no most if one has none, or if a cycle takes time. */
  private *latest(): Task<Result> {
    const { timed } = this;
    let [longest, most]: [Node | undefined, number] = [undefined, -1];
    for (let node; (node = timed.next()); yield) {
      const isGoal = this.holdsIn(node.cell, this.query.goal);
      const ticks = isGoal
        ? this.ticksOf(node)
        : constantOf(deadlineOf(node.chronometer, node.cell.isUrgent));
      if (ticks === Infinity) return { value: 'unbounded', witness: this.pathTo(node) };
      if (ticks > most || (ticks === most && isGoal && !this.holdsIn(longest!.cell, this.query.goal)))
        [longest, most] = [node, ticks];
      for (const next of isGoal ? [] : this.successors(node)) {
        const loop = timed.has(next.cell) ? this.startOfCycle(next) : undefined;
        if (loop) return { value: 'unbounded', witness: { ...this.pathTo(next), loop: loop.depth } };
        this.keep(timed, next, this.ticksOf(next));
      }
    }
    return longest ? this.resultAt(longest, most) : { value: null };
  }

  /** An earlier node on the way that this one covers with time to spare. The moves between them can be repeated, and gain that each time. */
  private startOfCycle(node: Node): Node | undefined {
    if (!this.isState(node.cell)) return undefined;
    for (let earlier = node.parent; earlier && earlier.depth >= node.start; earlier = earlier.parent) {
      if (earlier.cell !== node.cell || earlier.chronometer.length === 0) continue;
      const gain = this.ticksOf(node) - this.ticksOf(earlier);
      if (
        gain > 0 &&
        covers(node, { ...earlier, chronometer: earlier.chronometer.map((bound) => bound + 2 * gain) })
      )
        return earlier;
    }
    return undefined;
  }

  private startIn(node: Node): void {
    const { domain } = this.state;
    domain.load(node.cell.variables.length + 1, node.bounds);
    this.keep(this.timed, { ...node, chronometer: startedIn(domain, this.extreme), start: node.depth }, 0);
  }

  private successors(parent: Node): Node[] {
    const { state, extreme } = this;
    const { cell, chronometer, depth, start } = parent;
    state.cell = cell;
    state.domain.load(cell.variables.length + 1, parent.bounds);
    state.findEdges();
    return state.edges.slice(0, state.edgeCount).map((edge) => {
      const node = Object.assign(this.nodeOf(state.fire(edge), state.next), {
        parent,
        edge,
        depth: depth + 1,
        start,
      });
      if (chronometer.length === 0) return node;
      const now =
        extreme === 'earliest' ? chronometer[edge.variable] : deadlineOf(chronometer, cell.isUrgent);
      node.chronometer = advanced(chronometer, now, edge.renewal!, state.next, extreme);
      return node;
    });
  }

  private nodeOf(cell: TimedCell, domain: Domain): Node {
    return { cell, bounds: domain.copy(), chronometer: NO_CHRONOMETER, depth: 0, start: 0 };
  }

  private keep(nodes: Nodes, node: Node, rank: number): void {
    if (!nodes.add(node, rank)) return;
    this.size++;
    this.bytes += NODE_BYTES + node.bounds.byteLength + node.chronometer.byteLength;
    if (this.bytes + this.state.cells.bytes > this.mostBytes)
      throw new Halt(
        'memory-limit',
        `${this.extreme} needs its state classes in memory, and those do not fit into --memory. Raise it`,
      );
  }

  /** Over markings, a class in which a transition is firing is only on the way between two states. */
  private isState(cell: TimedCell): boolean {
    return cell.dimension === 0 || this.query.over === 'cells';
  }

  private holdsIn(cell: TimedCell, condition: Formula): boolean {
    if (!this.isState(cell)) return false;
    const truths = this.truths.get(condition) ?? new Map<TimedCell, boolean>();
    if (!truths.has(cell))
      this.truths.set(condition, truths.set(cell, holds(condition, this.state.cells.untimed(cell).cell)));
    return truths.get(cell)!;
  }

  private ticksOf({ chronometer }: Node): number {
    return ticksOf(chronometer, this.extreme);
  }

  private resultAt(node: Node, ticks: number): Result {
    const time = numberOf(BigInt(ticks) * this.space.model.timing!.tick);
    const span = node.start < node.depth ? { from: node.start, time, is: this.extreme } : undefined;
    return { value: time, witness: { ...this.pathTo(node), span } };
  }

  private pathTo(last: Node): Witness {
    const moves = [];
    for (let { edge, parent } = last; edge; { edge, parent } = parent!)
      moves.push((edge.position < 0 ? starting : ending)(edge.event));
    return { moves: moves.reverse(), grade: 'short' };
  }
}
