import { KeyBuffer, sameKey, sizeAt, type Keys } from '../../../base/keys/key-buffer.js';
import { bytesOf } from '../../../base/keys/words.js';
import { LIMITS } from '../../../base/limits.js';
import { Halt, type Stop } from '../../../base/stop.js';
import type { Tokens } from '../../../cells/cell.js';
import type { PathStep } from '../../../cells/paths.js';
import type { Over } from '../../../logic/formula.js';
import { multiset, negated, type Multiset } from '../../../net/multiset.js';
import type { NumberedCell } from '../../../semantics/cell.js';
import { tooManyEvents } from '../../../semantics/finiteness.js';
import type { Memory } from '../../../semantics/memory.js';
import { Model } from '../../../semantics/model.js';
import { Changes } from '../encoding/changes.js';
import type { PackedMarking } from '../encoding/packed-marking.js';
import { StateSpace } from '../encoding/state-space.js';
import { GeneralWalk } from '../successors/general-walk.js';

export const keyAt = (keys: Keys, at: number): Keys => keys.slice(at, at + sizeAt(keys, at));

/** Equal for equal keys that have no tag. */
export const textOfKey = (key: Keys): string => bytesOf(key).toString('latin1');

/** The model whose 0-cells are the markings. That is the same in every semantics, and `st` has the quickest rules. */
export function markingsOf({ net, rules }: Model): Model {
  return new Model(net, { ...rules, semantics: 'st', maxDim: 1 });
}

/** The space in which a key is a whole state. */
export function spaceOver(model: Model, over: Over): StateSpace {
  return over === 'markings' ? new StateSpace(markingsOf(model)) : new StateSpace(model, 'general');
}

/** Stands on one state at a time, and gives its edges by number. Over markings an edge is a firing. */
export class StateWalk {
  /** Set once it has seen that more events can run at once than the limit allows. The states below that are still right. */
  beyondLimit: Stop | undefined;
  private walk: GeneralWalk;
  private readonly effects: Changes | undefined;
  private readonly scratch = new KeyBuffer();
  private empty: PackedMarking | undefined;

  constructor(
    readonly space: StateSpace,
    readonly over: Over,
  ) {
    this.walk = new GeneralWalk(space);
    this.effects =
      over === 'markings' && !space.model.hasMemory ? Changes.of(space, ({ effect }) => effect) : undefined;
  }

  get cell(): NumberedCell {
    return this.walk.cell;
  }

  get edges(): number {
    return this.walk.edges;
  }

  /** The keys must stay as they are while it stands there. */
  load(keys: Keys, at = 0): void {
    const { model, encoding, sample } = this.space;
    try {
      this.walk.load(keys, at);
    } catch (error) {
      if (!(error instanceof Halt) || error.stop.reason === 'token-limit' || this.beyondLimit) throw error;
      this.beyondLimit = error.stop;
      this.walk = new GeneralWalk(
        new StateSpace(new Model(model.net, { ...model.rules, maxDim: LIMITS.dimension }), encoding, sample),
      );
      this.walk.load(keys, at);
    }
    if (this.beyondLimit && this.cell.dimension === LIMITS.dimension) throw tooManyEvents(model);
  }

  appendTarget(out: KeyBuffer, edge: number): void {
    if (this.over === 'cells') return this.walk.appendEdges(out, edge, edge + 1);
    const { marking, starters, starterMemories } = this.cell;
    if (this.effects) return (marking as PackedMarking).append(out, this.effects, starters[edge], 0);
    const { pre, post } = starterMemories[edge];
    (marking as PackedMarking).appendChanged(out, multiset([...negated(pre), ...post]), 0);
  }

  /** A key of its own for the target of an edge. */
  target(edge: number): Keys {
    this.scratch.end = 0;
    this.appendTarget(this.scratch, edge);
    return keyAt(this.scratch.words, 0);
  }

  /** The cell of a key, without its memory. */
  plainCell(key: Keys): { marking: Multiset; events: number[] } {
    this.load(key);
    const { marking, events, dimension } = this.cell;
    return { marking: marking.terms(), events: [...events.subarray(0, dimension)] };
  }

  /** The other way round. */
  keyOf(marking: Multiset, events: readonly number[]): Keys {
    const { scratch } = this;
    scratch.end = 0;
    (this.empty ??= this.space.marking()).appendChanged(scratch, marking, events.length);
    scratch.words.set(events, scratch.end);
    return keyAt(scratch.words, 0);
  }

  /** The edges along some states. Between two markings that is a starter and its terminator. */
  spell(states: readonly Keys[]): PathStep[] {
    return states.slice(1).flatMap((to, index): PathStep[] => {
      this.load(states[index]);
      let edge = 0;
      while (!sameKey(this.target(edge), 0, to, 0, sizeAt(to, 0))) edge++;
      const move = this.moveOf(edge);
      const started = this.over === 'markings' ? [{ ...move, ...this.afterStarting(edge) }] : [];
      this.load(to);
      return [...started, { ...move, ...(started.length > 0 && { kind: 'terminator' }), ...this.here() }];
    });
  }

  /** Those that an edge starts, fires or ends. */
  eventsOf(edge: number): number[] {
    const { starters, lastStarter, terminators, terminatorCount, joints, events } = this.cell;
    if (edge < lastStarter) return [starters[edge]];
    const index = edge - lastStarter;
    return (index < terminatorCount ? [terminators[index]] : joints[index - terminatorCount]).map(
      (at) => events[at],
    );
  }

  private moveOf(edge: number): Pick<PathStep, 'kind' | 'events'> {
    const { transitions } = this.space.model.labels;
    return {
      kind: edge < this.cell.lastStarter ? 'starter' : 'terminator',
      events: this.eventsOf(edge).map((event) => transitions[event]),
    };
  }

  private afterStarting(edge: number): Omit<PathStep, 'kind' | 'events'> {
    const { marking, starters, starterMemories } = this.cell;
    const memory = starterMemories[edge] ?? this.space.model.events[starters[edge]];
    return this.labelled(multiset([...marking.terms(), ...negated(memory.pre)]), [starters[edge]], [memory]);
  }

  private here(): Omit<PathStep, 'kind' | 'events'> {
    const { marking, events, memories, dimension } = this.cell;
    return this.labelled(marking.terms(), [...events.subarray(0, dimension)], memories.slice(0, dimension));
  }

  private labelled(
    marking: Multiset,
    events: number[],
    memories: Memory[],
  ): Omit<PathStep, 'kind' | 'events'> {
    const { labels, hasMemory } = this.space.model;
    const tokensOf = (terms: Multiset): Tokens =>
      Object.fromEntries(terms.map(([place, tokens]) => [labels.places[place], tokens]));
    return {
      marking: tokensOf(marking),
      conclist: events.map((event) => labels.transitions[event]),
      ...(hasMemory && {
        memory: memories.map(({ pre, post }) => ({ pre: tokensOf(pre), post: tokensOf(post) })),
      }),
    };
  }
}
