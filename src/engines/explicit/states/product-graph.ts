import { allNodesOf } from '../../../base/components.js';
import { atLeast } from '../../../base/keys/words.js';
import type { Task } from '../../../base/task.js';
import type { Buchi, BuchiEdge } from '../../../logic/buchi.js';
import { holds } from '../../../logic/conditions.js';
import type { Fairness } from '../../../logic/fairness.js';
import type { Witness } from '../../../logic/queries.js';
import { STUTTER, type Step } from '../../successors/duties.js';
import type { StateWalk } from '../../successors/state-walk.js';
import { FairComponents, type RunGraph } from './fair-components.js';
import { PathSearch } from './path-search.js';
import { tooLarge, type StateGraph } from './state-graph.js';

/** Its columns, with room for them to grow, and what the search for components and paths takes. An edge is held twice while the edges grow. */
const [BYTES_PER_NODE, BYTES_PER_EDGE] = [130, 12];

/**
 * The product of a net's states and an automaton, made on the fly and depth first. Node 0 is initial. It expands only the
 * states that the automaton gets to, in a graph that other products may have begun.
 */
export class ProductGraph implements RunGraph {
  size = 0;
  first: Int32Array = new Int32Array(0);
  last: Int32Array = new Int32Array(0);
  targets: Int32Array = new Int32Array(0);
  /** Set once the automaton accepts whatever follows some node. */
  isFulfilled = false;
  private states: Int32Array = new Int32Array(0);
  private automatonStates: Int32Array = new Int32Array(0);
  /** The nodes of one state are a list. These hold 1 more than its first node, and than the one after a node. */
  private heads: Int32Array = new Int32Array(0);
  private following: Int32Array = new Int32Array(0);
  /** By expanded node. Its edges are, for each of these, all those of its state. */
  private readonly choices: (BuchiEdge[] | undefined)[] = [];
  /** By node, the edge of its state that is tried first. */
  private readonly shifts: number[] = [];
  private edgeCount = 0;
  private expandedCount = 0;
  /** Pairs of a node, and the number of its edges that have been followed. */
  private readonly stack = [0, 0];

  /** The search tries the edges of a state from this share of them on, so that another attempt goes elsewhere. */
  constructor(
    private readonly graph: StateGraph,
    private readonly automaton: Buchi,
    private readonly bytes: number,
    private readonly turn: () => number,
  ) {
    this.nodeOf(0, 0);
  }

  get walk(): StateWalk {
    return this.graph.walk;
  }

  get isComplete(): boolean {
    return this.expandedCount === this.size;
  }

  load(node: number): void {
    this.graph.load(this.states[node]);
  }

  stepAt(node: number, at: number): Step<number> {
    const { length } = this.graph.successors(this.states[node]);
    const index = at - this.first[node];
    const { untils } = this.choices[node]![Math.floor(index / (length || 1))];
    return { to: this.targets[at], edge: length === 0 ? STUTTER : index % length, untils };
  }

  /** Goes on until it has all edges, or has done the work of so many. After a `Halt` it can still be searched. */
  *grow(edges: number): Task<void> {
    const { stack, choices, automaton } = this;
    const isSpent = (): boolean => this.edgeCount + automaton.work >= edges;
    while (!this.isComplete && !isSpent()) {
      const [node, done] = [stack.at(-2)!, stack.at(-1)!];
      if (choices[node] === undefined)
        for (const task = this.expand(node); !task.next().done; yield) if (isSpent()) return;
      let at = this.first[node] + done;
      while (at < this.last[node] && choices[this.targetInTurn(node, at)]) at++;
      stack[stack.length - 1] = at - this.first[node];
      if (at < this.last[node]) stack.push(this.targetInTurn(node, at), 0);
      else stack.length -= 2;
      yield;
    }
  }

  /** What gives a witness, if the edges so far have an accepting and fair cycle. */
  *acceptingRun(fairness: Fairness | undefined): Task<(() => Task<Witness>) | undefined> {
    const cycles = new FairComponents(this, fairness);
    yield* cycles.findAmong(allNodesOf(this));
    if (cycles.isEmpty) return undefined;
    const search = new PathSearch(this);
    return function* () {
      return yield* cycles.lassoAfter(0, yield* search.toNode(0, (node) => cycles.has(node)));
    };
  }

  private targetInTurn(node: number, at: number): number {
    const degree = (this.last[node] - this.first[node]) / this.choices[node]!.length;
    const edge = (at - this.first[node]) % degree;
    return this.targets[at - edge + ((edge + this.shifts[node]) % degree)];
  }

  private *expand(node: number): Task<void> {
    const { graph, automaton } = this;
    const state = this.states[node];
    graph.load(state);
    const choices = yield* automaton.edgesAt(this.automatonStates[node], (condition) =>
      holds(condition, graph.walk.cell),
    );
    if (choices.length > 0) graph.expand(state);
    const own = choices.length > 0 ? graph.successors(state) : [];
    const successors = own.length > 0 ? own : [state];
    const most = choices.length * successors.length;
    if (
      BYTES_PER_NODE * (this.size + most) + BYTES_PER_EDGE * (this.edgeCount + most) + 8 * graph.size >
      this.bytes
    )
      throw tooLarge();
    this.targets = atLeast(this.targets, this.edgeCount + most);
    this.first[node] = this.edgeCount;
    for (const { target } of choices) {
      this.isFulfilled ||= automaton.isFulfilled(target);
      for (const next of successors) this.targets[this.edgeCount++] = this.nodeOf(next, target);
    }
    this.last[node] = this.edgeCount;
    this.shifts[node] = Math.floor(this.turn() * successors.length);
    this.choices[node] = choices;
    this.expandedCount++;
  }

  private nodeOf(state: number, automatonState: number): number {
    this.heads = atLeast(this.heads, state + 1);
    for (let next = this.heads[state]; next > 0; next = this.following[next - 1])
      if (this.automatonStates[next - 1] === automatonState) return next - 1;
    const node = this.size++;
    if (node === this.states.length)
      for (const column of ['first', 'last', 'states', 'automatonStates', 'following'] as const)
        this[column] = atLeast(this[column], node + 1);
    [this.states[node], this.automatonStates[node]] = [state, automatonState];
    [this.following[node], this.heads[state]] = [this.heads[state], node + 1];
    this.choices.push(undefined);
    this.shifts.push(0);
    return node;
  }
}
