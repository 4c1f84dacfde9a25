import { numberOf, type Decimal } from '../base/decimal.js';
import { multiset, negated, tokensAt, type Multiset } from '../net/multiset.js';
import { compareMemories, type Memory } from '../semantics/memory.js';
import type { Model } from '../semantics/model.js';
import { singly, type Move } from '../semantics/moves.js';
import { Position } from '../semantics/position.js';
import type { Cell, Tokens } from './cell.js';

/** A starter or a terminator, and the cell that it leads to. */
export interface PathStep extends Pick<Cell, 'marking' | 'conclist' | 'memory'> {
  kind: 'starter' | 'terminator';
  events: string[];
  /** Under time, when it happens. */
  time?: number;
}

/** `unreachable` comes only after a complete search. A path is a shortest one unless it says otherwise. */
export type Reachability =
  { status: 'reachable'; path: PathStep[]; shortest?: false } | { status: 'unreachable' | 'unknown' };

/** A path whose cells could have more entries than this works each out when it is read, and keeps none. */
const MOST_KEPT = 200_000;

/** One cell that moves along a path, in either direction. Each long path keeps one, so unlike a `Position` it holds only the marked places. */
class Cursor {
  readonly tokens: Map<number, number>;
  /** In the order of a conclist. */
  readonly running: { event: number; memory: Memory }[] = [];
  private done = 0;

  constructor(
    private readonly model: Model,
    private readonly moves: readonly Move[],
  ) {
    this.tokens = new Map(model.initial);
  }

  after(count: number): this {
    while (this.done < count) this.make(this.moves[this.done++], 1);
    while (this.done > count) this.make(this.moves[--this.done], -1);
    return this;
  }

  private make({ kind, events, memories }: Move, direction: number): void {
    const { tokens, running } = this;
    events.forEach((event, index) => {
      const memory = memories?.[index] ?? this.model.events[event];
      for (const [place, count] of kind === 'starter' ? negated(memory.pre) : memory.post) {
        const held = (tokens.get(place) ?? 0) + direction * count;
        if (held === 0) tokens.delete(place);
        else tokens.set(place, held);
      }
      const last = running.findLastIndex(
        (other) => (other.event - event || compareMemories(other.memory, memory)) <= 0,
      );
      if ((kind === 'starter') === direction > 0) running.splice(last + 1, 0, { event, memory });
      else running.splice(last, 1);
    });
  }
}

/** The edges of a path from the initial cell, as users get them. */
export function pathOf(model: Model, moves: readonly Move[], times?: readonly Decimal[]): PathStep[] {
  const { places, transitions } = model.labels;
  const cursor = new Cursor(model, moves);
  const tokensOf = (terms: Multiset): Tokens =>
    Object.fromEntries(terms.map(([place, tokens]) => [places[place], tokens]));
  const counts = new WeakMap<object, number>();
  const field = (read: (cell: Cursor) => unknown): PropertyDescriptor => ({
    enumerable: true,
    get(): unknown {
      return read(cursor.after(counts.get(this)!));
    },
  });
  const fields = {
    marking: field(({ tokens }) => tokensOf([...tokens].sort(([a], [b]) => a - b))),
    conclist: field(({ running }) => running.map(({ event }) => transitions[event])),
    ...(model.hasMemory && {
      memory: field(({ running }) =>
        running.map(({ memory: { pre, post } }) => ({ pre: tokensOf(pre), post: tokensOf(post) })),
      ),
    }),
  };
  const isLong = moves.length * (model.placeCount + model.events.length) > MOST_KEPT;
  return moves.map(({ kind, events }, index) => {
    const step = Object.defineProperties(
      {
        kind,
        events: events.map((event) => transitions[event]),
        ...(times && { time: numberOf(times[index]) }),
      },
      fields,
    );
    counts.set(step, index + 1);
    return (isLong ? step : { ...step }) as PathStep;
  });
}

const copiesOf = (events: readonly number[]): Multiset => multiset(events.map((event) => [event, 1]));

/** Splits each end of several events into irreducible terminators. If the whole leads to a cell, some edge is a part of it. */
export function asEdges(model: Model, moves: Move[]): Move[] {
  if (moves.every(({ events }) => events.length === 1)) return moves;
  const position = new Position(model);
  const split = (move: Move): Move[] => {
    const edges: Move[] = [];
    for (let left = copiesOf(move.events); left.length > 0;) {
      const fits = ({ events }: Move): boolean =>
        copiesOf(events).every(([event, copies]) => copies <= tokensAt(left, event));
      const edge = position.terminators().find(fits)!;
      position.make(edge);
      edges.push(edge);
      left = multiset([...left, ...negated(copiesOf(edge.events))]);
    }
    return edges;
  };
  return moves.flatMap((move) => {
    if (move.events.length > 1 && model.isPartial) return split(move);
    position.make(move);
    return move.events.length > 1 ? singly(move) : move;
  });
}
