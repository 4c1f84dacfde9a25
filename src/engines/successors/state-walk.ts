import { KeyBuffer, sameKey, sizeAt, type Keys } from '../../base/keys/key-buffer.js';
import { bytesOf } from '../../base/keys/words.js';
import { LIMITS } from '../../base/limits.js';
import { Halt, type Stop } from '../../base/stop.js';
import { remembered } from '../../base/remembered.js';
import type { Task } from '../../base/task.js';
import { STATE_KINDS, type Over } from '../../logic/formula.js';
import { multiset, negated, type Multiset } from '../../net/multiset.js';
import type { NumberedCell } from '../../semantics/cell.js';
import { tooManyEvents } from '../../semantics/finiteness.js';
import { compareMemories } from '../../semantics/memory.js';
import { Model } from '../../semantics/model.js';
import { ending, starting, withMemories, type Move } from '../../semantics/moves.js';
import type { Rules } from '../../semantics/options.js';
import { Changes } from '../encoding/changes.js';
import type { PackedMarking } from '../encoding/packed-marking.js';
import { StateSpace } from '../encoding/state-space.js';
import { ClassWalk } from './class-walk.js';
import { GeneralWalk } from './general-walk.js';
import { StateClass } from './state-class.js';
import type { EndingCopies } from './timed-cells.js';

export const keyAt = (keys: Keys, at: number): Keys => keys.slice(at, at + sizeAt(keys, at));

/** Equal for equal keys that have no tag. */
export const textOfKey = (key: Keys): string => bytesOf(key).toString('latin1');

/** By kind of states, the space in which a key is a whole state. The markings are the same in every semantics, and `st` has the quickest rules. */
const spaces = STATE_KINDS.map((over) =>
  remembered((model: Model) => {
    const like = (rules: Partial<Rules>): Model =>
      new Model(model.net, { ...model.rules, classes: false, ...rules }, model);
    if (over === 'markings') return new StateSpace(like({ semantics: 'st', maxDim: 1 }));
    return new StateSpace(model.rules.classes ? like({}) : model, 'general');
  }),
);

const effectsIn = remembered((space: StateSpace) => Changes.of(space, ({ effect }) => effect));

/** Each search needs a walk of its own, since it stands on another state. */
export const newWalk = (model: Model, over: Over, ending?: EndingCopies): StateWalk =>
  new StateWalk(spaces[STATE_KINDS.indexOf(over)](model), over, ending);

/** The successor function of every search: it stands on one state at a time, and gives its edges by number. Over markings an edge is a firing. Under time a state is a class. */
export class StateWalk {
  /** Set once it has seen that more events can run at once than the limit allows. The states below that are still right. */
  beyondLimit: Stop | undefined;
  private made: GeneralWalk | ClassWalk | undefined;
  /** Under time, it stands in the middle of a firing. */
  private halfway: StateClass | undefined;
  private readonly effects: Changes | undefined;
  private readonly scratch = new KeyBuffer();
  private empty: PackedMarking | undefined;

  constructor(
    readonly space: StateSpace,
    readonly over: Over,
    private readonly ending: EndingCopies = 'oldest',
  ) {
    const { hasMemory, timing } = space.model;
    this.effects = over === 'markings' && !hasMemory && !timing ? effectsIn(space) : undefined;
  }

  /** It is made when it is first needed, since in a large net that takes a while. */
  private get walk(): GeneralWalk | ClassWalk {
    return (this.made ??= this.walkIn(this.space));
  }

  private walkIn(space: StateSpace): GeneralWalk | ClassWalk {
    return space.model.timing
      ? new ClassWalk(space, new StateClass(space, this.ending))
      : new GeneralWalk(space);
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
      this.made = this.walkIn(new StateSpace(model.truncated, encoding, sample));
      this.walk.load(keys, at);
    }
    if (this.beyondLimit && this.cell.dimension === LIMITS.dimension) throw tooManyEvents(model);
  }

  appendTarget(out: KeyBuffer, edge: number): void {
    if (this.over === 'cells') return this.walk.appendEdges(out, edge, edge + 1);
    if (this.space.model.timing) return this.appendTimedFiring(out, edge);
    const { marking, starters, starterMemories } = this.cell;
    if (this.effects) return (marking as PackedMarking).append(out, this.effects, starters[edge], 0);
    const { pre, post } = starterMemories[edge];
    (marking as PackedMarking).appendChanged(out, multiset([...negated(pre), ...post]), 0);
  }

  /** Over markings no event takes time, so its terminator is always possible. */
  private appendTimedFiring(out: KeyBuffer, edge: number): void {
    const [halfway, { end }] = [(this.halfway ??= new StateClass(this.space, 'oldest')), out];
    this.walk.appendEdges(out, edge, edge + 1);
    halfway.load(out.words, end);
    halfway.findEdges();
    out.end = end;
    halfway.appendNext(out, halfway.fire(halfway.edges[0]));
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

  /** The moves along some states. */
  *movesAlong(states: readonly Keys[]): Task<Move[]> {
    const moves: Move[] = [];
    for (let at = 1; at < states.length; at++, yield) {
      this.load(states[at - 1]);
      let edge = 0;
      while (!sameKey(this.target(edge), 0, states[at], 0)) edge++;
      moves.push(...this.movesOf(edge));
    }
    return moves;
  }

  /** The state that some moves lead to. Over markings, the edge of a starter has its terminator in it. */
  *after(from: Keys, moves: readonly Move[]): Task<Keys> {
    let key = from;
    for (const move of moves) {
      this.load(key);
      const edge = this.edgeOf(move);
      yield void (key = edge === undefined ? key : this.target(edge));
    }
    return key;
  }

  /** Between two markings, an edge is a starter and its terminator. */
  movesOf(edge: number): Move[] {
    const { starters, starterMemories, lastStarter, events, memories } = this.cell;
    const { hasMemory } = this.space.model;
    if (edge >= lastStarter) {
      const positions = this.endedBy(edge);
      const move = ending(...positions.map((at) => events[at]));
      return [
        hasMemory
          ? withMemories(
              move,
              positions.map((at) => memories[at]),
            )
          : move,
      ];
    }
    const moves = [starting(starters[edge]), ...(this.over === 'markings' ? [ending(starters[edge])] : [])];
    return hasMemory ? moves.map((move) => withMemories(move, [starterMemories[edge]])) : moves;
  }

  /** The edge that makes a move, if there is one. Of copies that differ in their memory, it must end the right one. */
  edgeOf({ kind, events: wanted, memories: [memory] = [] }: Move): number | undefined {
    const { starters, lastStarter, events, memories } = this.cell;
    if (kind === 'starter') {
      const edge = starters.subarray(0, lastStarter).indexOf(wanted[0]);
      return edge < 0 ? undefined : edge;
    }
    const isWanted = (at: number, index: number): boolean =>
      events[at] === wanted[index] && (!memory || compareMemories(memories[at], memory) === 0);
    for (let edge = lastStarter; edge < this.edges; edge++) {
      const positions = this.endedBy(edge);
      if (positions.length === wanted.length && positions.every(isWanted)) return edge;
    }
    return undefined;
  }

  /** The positions in the conclist of the events that a terminator ends. */
  endedBy(edge: number): readonly number[] {
    const { lastStarter, terminators, terminatorCount, joints } = this.cell;
    const index = edge - lastStarter;
    return index < terminatorCount ? [terminators[index]] : joints[index - terminatorCount];
  }
}
