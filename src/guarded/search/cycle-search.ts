import { atLeast } from '../../base/keys/words.js';
import { known, type Task } from '../../base/task.js';
import { Buchi, type BuchiEdge } from '../../logic/buchi.js';
import type { Formula } from '../../logic/formula.js';
import { conditionsIn, type Ltl } from '../../logic/ltl.js';
import type { Path } from '../net.js';
import { PairTable } from './pair-table.js';
import type { Frame, Position } from './position.js';
import { Strategy } from './strategy.js';

const DRAWS = 2;
/** What is known of an entry that is not on the path: its component may still grow, or is complete. */
const [LIVE, DONE] = [-1, -2];

/** An entry on the path: a marking with a state of the automaton. It goes through the firings once for each edge of that. */
interface Node {
  frame: Frame;
  state: number;
  edges: readonly BuchiEdge[];
  edge: number;
}

/** The first entry of a component, the edge that leads there, and the untils that all edges within put off, if it has any edge. */
interface Root {
  entry: number;
  arrival: BuchiEdge | undefined;
  putOff: readonly number[] | undefined;
}

const alsoPutOff = (untils: readonly number[] | undefined, edge: BuchiEdge): readonly number[] =>
  untils?.filter((until) => edge.untils.has(until)) ?? [...edge.untils.keys()];

/** Looks for a run that satisfies a formula in LTL. This is Couvreur's algorithm, which merges components as cycles close. */
export class CycleSearch {
  private readonly automaton: Buchi;
  private readonly aims: Formula[];
  private entries!: PairTable;
  /** By entry, its depth on the path or else one of the above. */
  private depths: Int32Array = new Int32Array(0);
  private nodes: Node[] = [];
  private roots: Root[] = [];
  private live: number[] = [];
  private found: Path | undefined;

  /** If it `needsPath`, it takes only an accepting cycle that lies on its path. */
  constructor(
    private readonly position: Position,
    formula: Ltl,
    private readonly needsPath: boolean,
  ) {
    this.automaton = new Buchi(formula, position.bytes / 16);
    this.aims = conditionsIn(formula);
    // The gauge must see them all before a transition fires several times.
    for (const aim of this.aims) position.readingOf(aim);
  }

  get size(): number {
    return this.entries.size;
  }

  /** Once it has found a run, if that was a plain lasso. */
  path(): Task<Path | undefined> {
    return known(this.found);
  }

  /** Nothing, if so much work was not enough. Each call begins anew. */
  *decide(work: number): Task<boolean | undefined> {
    const { position, automaton } = this;
    const [{ game, random }, end] = [position.board, position.work + work];
    [this.entries, this.nodes, this.roots, this.live] = [new PairTable(position.bytes / 8), [], [], []];
    let [strategy, isExhaustive] = [this.newStrategy(), true];
    for (let arrival: BuchiEdge | undefined; game.work < end;) {
      const [state, size] = [arrival?.target ?? 0, this.entries.size];
      if (automaton.isFulfilled(state) && !this.needsPath) return true;
      const entry = this.entries.numberOf(position.marking, state);
      game.work += 30;
      if (entry === size) this.enter(entry, state, arrival, yield* automaton.edgesAt(state, position.isMet));
      else if (this.depths[entry] !== DONE && this.merge(entry, arrival!)) {
        if ((this.found = this.lassoTo(entry)) ?? !this.needsPath) return true;
        isExhaustive = false;
      }
      if (random() * size < 2) strategy = this.newStrategy();
      if ((arrival = this.advance(strategy)) === undefined) return isExhaustive ? false : undefined;
      if (position.isPauseDue()) yield;
    }
    for (const { frame } of this.nodes.reverse()) {
      position.leave(frame);
      if (position.isPauseDue()) yield;
    }
    return undefined;
  }

  private enter(
    entry: number,
    state: number,
    arrival: BuchiEdge | undefined,
    edges: readonly BuchiEdge[],
  ): void {
    if (entry >= this.depths.length) this.depths = atLeast(this.depths, 2 * entry + 1024);
    this.depths[entry] = this.nodes.length;
    this.nodes.push({ frame: this.position.enter(entry, DRAWS), state, edges, edge: 0 });
    this.roots.push({ entry, arrival, putOff: undefined });
    this.live.push(entry);
  }

  /** Takes the next edge of the product, and gives the automaton's part of it. */
  private advance(strategy: Strategy): BuchiEdge | undefined {
    const { position, nodes } = this;
    while (nodes.length > 0) {
      const node = nodes[nodes.length - 1];
      const { frame, state, edges } = node;
      const edge = edges.at(node.edge);
      if (edge === undefined) this.leave();
      else if (frame.times === 0 && position.board.game.count === 0) {
        // A deadlock repeats for ever.
        node.edge++;
        return edge;
      }
      // An automaton that stays where it is cannot tell one firing from several.
      else if (position.advance(frame, strategy, position.allEnabled, edge.target === state)) return edge;
      else [node.edge, frame.draws, frame.untried] = [node.edge + 1, DRAWS, undefined];
    }
    return undefined;
  }

  private leave(): void {
    const { frame } = this.nodes.pop()!;
    this.position.leave(frame);
    this.depths[frame.entry] = LIVE;
    if (this.roots[this.roots.length - 1].entry !== frame.entry) return;
    this.roots.pop();
    while (this.depths[frame.entry] !== DONE) this.depths[this.live.pop()!] = DONE;
  }

  /** An edge has closed a cycle. This says whether its component now has an accepting one. */
  private merge(entry: number, closing: BuchiEdge): boolean {
    let putOff = alsoPutOff(undefined, closing);
    for (;;) {
      const root = this.roots[this.roots.length - 1];
      if (root.putOff) putOff = putOff.filter((until) => root.putOff!.includes(until));
      if (root.entry <= entry) return (root.putOff = putOff).length === 0;
      putOff = alsoPutOff(putOff, this.roots.pop()!.arrival!);
    }
  }

  /** The path, if it closes an accepting cycle at this entry. */
  private lassoTo(entry: number): Path | undefined {
    const [{ nodes, position }, loop] = [this, this.depths[entry]];
    if (loop < 0) return undefined;
    const isDead = position.board.game.count === 0;
    position.board.game.work += nodes.length - loop;
    const edges = nodes.slice(loop).map(({ edges: own, edge }) => own[isDead ? edge - 1 : edge]);
    if (edges.reduce<readonly number[] | undefined>(alsoPutOff, undefined)!.length > 0) return undefined;
    const firings = nodes
      .filter(({ frame }) => frame.times > 0)
      .map(({ frame }) => [frame.transition, frame.times] as const);
    return isDead ? { firings, endsInDeadlock: true } : { firings, loop };
  }

  private newStrategy(): Strategy {
    const { position, aims } = this;
    const aim = aims.at(Math.floor(2 * position.board.random() * aims.length));
    return new Strategy(position.board, aim && position.readingOf(aim), true);
  }
}
