import { KeyBuffer, TAG_SHIFT, sizeAt, type Keys } from '../../base/keys/key-buffer.js';
import { KeyMap } from '../../base/keys/key-map.js';
import { LIMITS } from '../../base/limits.js';
import { remembered } from '../../base/remembered.js';
import type { Renewal } from '../../domains/domain.js';
import { MaximalDomains } from '../../domains/maximal-domains.js';
import type { NumberedCell } from '../../semantics/cell.js';
import { mayStartAtOnce } from '../../semantics/finiteness.js';
import type { Model } from '../../semantics/model.js';
import { isMeasured, isUrgent, keptClocks, type Clock } from '../../semantics/time.js';
import { renewalOf, variablesAmong } from '../encoding/class-keys.js';
import { StateSpace } from '../encoding/state-space.js';
import { GeneralWalk } from './general-walk.js';

/** What the objects of a cell, of an edge and of its renewal take on the heap, besides their numbers. */
const [CELL_BYTES, EDGE_BYTES, RENEWAL_BYTES] = [800, 120, 700];
const MOST_INDEX_BYTES = 2 ** 26;

/** The space of the cells inside the keys of a timed one. Its starters are the waiting transitions. */
export const untimedSpaceOf = remembered(
  ({ model, encoding, sample }: StateSpace) => new StateSpace(model.untimed, encoding, sample),
);

/**
 * Which of several running copies may end. Runs in which the `oldest` always does have all sequences of moves, at all their times.
 * State classes tell `each` apart.
 */
export type EndingCopies = 'oldest' | 'each';

/** An edge of a cell, if time allows it. */
export interface TimedEdge {
  /** Its number among the untimed edges: the waiting transitions, and then the distinct running events. */
  readonly index: number;
  readonly event: number;
  /** For a terminator, the position in the conclist; for a starter, -1. */
  readonly position: number;
  /** In the domain, or 0 if its clock is not measured. */
  readonly variable: number;
  /** For a starter of a 0-cell, how many copies are sure to be able to start at once. */
  readonly copies: number;
  /** These two are set by `follow`. */
  target: TimedCell | undefined;
  renewal: Renewal | undefined;
  isReported: boolean;
}

/** What all classes of one cell have in common. */
export class TimedCell {
  readonly dimension: number;
  readonly waiting: Int32Array;
  readonly variables: Clock[];
  readonly isUrgent: boolean;
  readonly untimedEdges: number;
  edges: TimedEdge[] | undefined;
  /** For whoever goes through the classes. These are forgotten with the cell. */
  readonly domains = new MaximalDomains();
  isReported = false;

  constructor(
    readonly key: Keys,
    model: Model,
    { dimension, events, starters, lastStarter, terminatorCount }: NumberedCell,
  ) {
    this.dimension = dimension;
    this.waiting = starters.slice(0, lastStarter);
    const clocks = model.timing!.clocksOf(this.waiting, events.subarray(0, dimension));
    this.variables = variablesAmong(clocks);
    this.isUrgent = clocks.some(isUrgent);
    this.untimedEdges = lastStarter + terminatorCount;
  }
}

/** Most timed nets have many classes to a cell. So the firing rules are asked once for each cell, and the answers kept while there is room. */
export class TimedCells {
  bytes = 0;
  private readonly model: Model;
  private readonly source: GeneralWalk;
  private readonly target: GeneralWalk;
  private loaded: TimedCell | undefined;
  private readonly numbers: KeyMap;
  private known: TimedCell[] = [];
  private readonly scratch = new KeyBuffer();

  constructor(
    space: StateSpace,
    private readonly ending: EndingCopies,
    private readonly mostBytes: number,
  ) {
    const untimed = untimedSpaceOf(space);
    this.model = space.model;
    [this.source, this.target] = [new GeneralWalk(untimed), new GeneralWalk(untimed)];
    this.numbers = new KeyMap(
      Math.max(Math.min(mostBytes / 8, MOST_INDEX_BYTES), 64 * untimed.keyWords),
      untimed.keyWords,
    );
  }

  at(keys: Keys, at: number): TimedCell {
    const number = this.numbers.get(keys, at);
    return number < 0 ? this.add(keys, at) : this.known[number];
  }

  /** Cells point to one another, so all are forgotten together. Nothing that was handed out before may be used after this. */
  makeRoom(): void {
    if (this.bytes < this.mostBytes) return;
    this.numbers.clear();
    [this.known, this.bytes, this.loaded] = [[], 0, undefined];
  }

  /** The cell with its untimed edges, until the next call. */
  untimed(cell: TimedCell): GeneralWalk {
    if (this.loaded !== cell) this.source.load((this.loaded = cell).key, 0);
    return this.source;
  }

  findEdges(cell: TimedCell): TimedEdge[] {
    const { clocks } = this.model.timing!;
    const { events, terminators, terminatorCount, marking } = this.untimed(cell).cell;
    const edges: TimedEdge[] = [];
    const add = (index: number, event: number, position: number, variable: number, copies = 0): unknown =>
      edges.push({
        index,
        event,
        position,
        variable,
        copies,
        target: undefined,
        renewal: undefined,
        isReported: false,
      });
    if (cell.dimension < this.model.maxDim)
      cell.waiting.forEach((event, index) => {
        const variable = isMeasured(clocks.starter[event])
          ? cell.variables.indexOf(clocks.starter[event]) + 1
          : 0;
        add(index, event, -1, variable, cell.dimension === 0 ? this.copiesAtOnce(event, marking.tokens) : 0);
      });
    terminators.subarray(0, terminatorCount).forEach((last, index) => {
      const [event, first] = [events[last], index > 0 ? terminators[index - 1] + 1 : 0];
      const oldest = cell.variables.indexOf(clocks.terminator[event]) + 1;
      if (oldest === 0 || this.ending === 'oldest') add(cell.waiting.length + index, event, last, oldest);
      else
        for (let at = first; at <= last; at++)
          add(cell.waiting.length + index, event, at, oldest + at - first);
    });
    this.bytes += EDGE_BYTES * edges.length;
    return (cell.edges = edges);
  }

  follow(cell: TimedCell, edge: TimedEdge): void {
    const { scratch } = this;
    scratch.end = 0;
    this.untimed(cell).appendEdges(scratch, edge.index, edge.index + 1);
    const { variables } = (edge.target = this.at(scratch.words, 0));
    edge.renewal = renewalOf(variables, keptClocks(cell.variables, variables, edge.variable - 1));
    this.bytes += RENEWAL_BYTES + 12 * variables.length;
  }

  private add(keys: Keys, at: number): TimedCell {
    const key = keys.slice(at, at + sizeAt(keys, at));
    key[0] &= (1 << TAG_SHIFT) - 1;
    this.target.load(key, 0);
    const cell = new TimedCell(key, this.model, this.target.cell);
    this.bytes += CELL_BYTES + 4 * (key.length + cell.waiting.length) + 8 * cell.variables.length;
    if (this.numbers.set(key, 0, this.known.length)) this.known.push(cell);
    else this.bytes = Infinity;
    return cell;
  }

  private copiesAtOnce(event: number, tokens: Float64Array): number {
    const { model } = this;
    const { pre, reads } = model.events[event];
    if (
      model.maxDim < LIMITS.dimension ||
      !model.rules.autoconcurrency ||
      model.hasCapacities ||
      reads.length > 0
    )
      return 0;
    return mayStartAtOnce(model, event)
      ? Math.min(...pre.map(([place, needed]) => Math.floor(tokens[place] / needed)))
      : 0;
  }
}
