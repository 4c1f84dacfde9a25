import { badUsage, quote } from '../base/errors.js';
import { labelledCell, type Cell, type Tokens } from '../cells/cell.js';
import { idOfCell, vocabularyOf, type Vocabulary } from '../cells/header.js';
import { IdVectors } from '../cells/ids/id-vectors.js';
import type { Source } from '../formats/source/bytes.js';
import { multiset, type Multiset } from '../net/multiset.js';
import type { LooseNet } from '../net/net.js';
import type { Model } from '../semantics/model.js';
import { ending, withMemories, type Move } from '../semantics/moves.js';
import type { Rules } from '../semantics/options.js';
import { Position } from '../semantics/position.js';
import { modelOf } from './input/input.js';
import { readInput, type ReadOptions } from './input/open-input.js';
import { wholeNetOf } from './input/stream-input.js';
import { accepted } from './options.js';

/** A cell without its edges. Its `id` is the one that it has in a cell stream. */
export type BareCell = Pick<Cell, 'id' | 'marking' | 'conclist' | 'memory'>;

export interface EdgeTo {
  kind: 'starter' | 'terminator';
  /** One event, or several for a joint terminator. */
  events: string[];
  to: BareCell;
}

/** The cells before an event has started, and after it has ended. One that is missing is left out. */
export interface Faces {
  event: string;
  lower?: BareCell;
  upper?: BareCell;
}

/** The automaton of a net, to walk by hand. Nothing is explored or stored, so it may be infinite. */
export interface Automaton {
  readonly initial: BareCell;
  /** The starters, and then the terminators. */
  edges(cell: Omit<BareCell, 'id'>): EdgeTo[];
  /** One entry for each event of the conclist. In a partial HDA, no path need lead to a lower face. */
  faces(cell: Omit<BareCell, 'id'>): Faces[];
}

class AutomatonByHand implements Automaton {
  readonly initial: BareCell;
  private readonly position: Position;
  private readonly vectors: IdVectors;
  private readonly vocabulary: Vocabulary;
  private readonly numbers: Record<'place' | 'transition', Map<string, number>>;

  constructor(private readonly model: Model) {
    const numbered = (labels: string[]): Map<string, number> =>
      new Map(labels.map((label, number) => [label, number]));
    this.position = new Position(model);
    this.vectors = new IdVectors(model);
    this.vocabulary = vocabularyOf(model);
    this.numbers = { place: numbered(model.labels.places), transition: numbered(model.labels.transitions) };
    this.initial = this.here();
  }

  edges(cell: Omit<BareCell, 'id'>): EdgeTo[] {
    const { position, model } = this;
    this.goTo(cell);
    const starters = model.events.flatMap((_, event) => position.starter(event) ?? []);
    return [...starters, ...position.terminators()].map((move) => ({
      kind: move.kind,
      events: move.events.map((event) => model.labels.transitions[event]),
      to: this.after(move),
    }));
  }

  faces(cell: Omit<BareCell, 'id'>): Faces[] {
    const { position, model } = this;
    this.goTo(cell);
    return position.running.map((end) => {
      const start: Move = { ...end, kind: 'starter' };
      const upper = position.allows(end) && this.after(end);
      position.undo(start);
      const lower = position.allows(start) && position.allows(ending()) && this.here();
      position.make(start);
      return {
        event: model.labels.transitions[end.events[0]],
        ...(lower && { lower }),
        ...(upper && { upper }),
      };
    });
  }

  private after(move: Move): BareCell {
    this.position.make(move);
    const target = this.here();
    this.position.undo(move);
    return target;
  }

  private here(): BareCell {
    const { marking, running } = this.position;
    const events = running.map((move) => ({ event: move.events[0], memory: move.memories?.[0] }));
    const record = {
      id: idOfCell(this.vectors, this.position),
      marking,
      events,
      starters: [],
      terminators: [],
    };
    const { id, conclist, memory, marking: tokens } = labelledCell(record, this.vocabulary);
    return { id, marking: tokens, conclist, ...(memory && { memory }) };
  }

  private goTo({ marking, conclist, memory }: Omit<BareCell, 'id'>): void {
    const numberOf = (kind: 'place' | 'transition', label: string): number => {
      const number = this.numbers[kind].get(label);
      if (number === undefined)
        throw badUsage(`the net has no ${kind} ${quote(label)}. Give a cell of this automaton`);
      return number;
    };
    const termsOf = (tokens: Tokens): Multiset => {
      if (!Object.values(tokens).every((count) => Number.isSafeInteger(count) && count >= 0))
        throw badUsage('tokens are whole numbers from 0 to 2^53 - 1. Give a cell of this automaton');
      return multiset(Object.entries(tokens).map(([place, count]) => [numberOf('place', place), count]));
    };
    const { hasMemory } = this.model;
    if (hasMemory && (memory?.length ?? 0) !== conclist.length)
      throw badUsage('each running event of this net has a memory. Give a cell of this automaton');
    const running = conclist.map((label, at) => {
      const move = ending(numberOf('transition', label));
      return hasMemory
        ? withMemories(move, [{ pre: termsOf(memory![at].pre), post: termsOf(memory![at].post) }])
        : move;
    });
    this.position.place(termsOf(marking), running);
  }
}

/** The initial cell of a net, and a way to get the edges and the faces of any cell. */
export async function automaton(
  source: Source | LooseNet,
  given: ReadOptions & Partial<Rules> = {},
): Promise<Automaton> {
  const options = accepted(given);
  const model = modelOf(...(await wholeNetOf(await readInput(source, options), options)));
  if (model.timing)
    throw badUsage(
      'under time the edges of a cell depend on all runs that reach it. Use cells, or drop --time',
    );
  return new AutomatonByHand(model);
}
