import { releaseMemory } from '../../base/garbage.js';
import { hashKey } from '../../base/keys/hash.js';
import { KeyBuffer, sizeAt, type Keys } from '../../base/keys/key-buffer.js';
import { StateSpace } from '../../engines/encoding/state-space.js';
import { Model } from '../../semantics/model.js';
import { Alphabet, type ComparisonLevel, type Subject } from './actions.js';
import { KeyNumbers } from './key-numbers.js';
import { Lts } from './lts.js';
import { Numbers, tooLargeToCompare, type Meter } from './meter.js';
import { StMoves } from './st-moves.js';
import { FiringMoves, StepMoves, type Moves } from './step-moves.js';

/** Targets are looked up this many at a time. */
const BATCH = 64;

/** One net, and the numbers that its states have in a system that it may share with another. */
interface Side {
  moves: Moves;
  states: KeyNumbers;
}

function movesOf(
  { model, actionOf }: Subject,
  level: ComparisonLevel,
  alphabet: Alphabet,
  maxDim: number,
): Moves {
  if (level === 'st') return new StMoves(new StateSpace(model, 'general'), actionOf, alphabet);
  const bound = Math.min(level === 'step' ? maxDim : 1, model.maxDim);
  const space = new StateSpace(
    bound === model.maxDim ? model : new Model(model.net, { ...model.rules, maxDim: bound }),
  );
  return new (space.encoding.corners ? StepMoves : FiringMoves)(space, actionOf, alphabet);
}

/** The transition systems of some nets at one level, side by side in one `lts`. Net `i` starts in state `i`. */
export class LevelExploration {
  readonly lts: Lts;
  readonly alphabet: Alphabet;
  private readonly sides: (Side | undefined)[];
  /** By state: where its key lies in the table of its side, times the number of sides, plus that side. */
  private addresses: Numbers;
  private side = 0;
  private readonly targets = new KeyBuffer();
  private readonly labels = new Int32Array(BATCH);
  private readonly hashes = new Int32Array(BATCH);
  private waiting = 0;

  /** `maxDim` leaves larger steps out. */
  constructor(
    subjects: readonly Subject[],
    actions: readonly string[],
    level: ComparisonLevel,
    private readonly meter: Meter,
    maxDim = Infinity,
  ) {
    this.lts = new Lts(meter);
    this.alphabet = new Alphabet(level, actions, meter);
    this.addresses = new Numbers(meter);
    this.sides = subjects.map((subject) => ({
      moves: movesOf(subject, level, this.alphabet, maxDim),
      states: new KeyNumbers(meter),
    }));
    for (; this.side < subjects.length; this.side++) this.stateOf(this.sides[this.side]!.moves.initial, 0);
  }

  *expand(state: number): Generator<void> {
    while (!this.lts.isExpanded(state)) if (!this.advance(state) || this.meter.isSpent) yield;
  }

  /** Explores one net after the other, so that only one table of states is held at a time. */
  *exploreAll(): Generator<void> {
    const { lts, meter, sides } = this;
    for (let side = 0; side < sides.length; side++) {
      for (let state = side, next = side === 0 ? sides.length : lts.size; state < lts.size; state = next++) {
        while (!this.advance(state)) yield;
        if (state % 256 === 0) yield meter.progress(lts.size, lts.size - next);
      }
      meter.forget(sides[side]!.states);
      sides[side] = undefined;
    }
    meter.forget(this.addresses);
    this.addresses = new Numbers(meter);
    releaseMemory();
  }

  /** Explores all nets breadth first while the look lasts. It gives the depth below which all is expanded: Infinity if that is all. */
  *exploreNearby(): Generator<void, number> {
    const { lts, meter } = this;
    for (let state = 0, depth = 0; state < lts.size; depth++) {
      for (const end = lts.size; state < end; state++)
        if (!(yield* meter.within(this.expand(state)))) return depth;
    }
    return Infinity;
  }

  private advance(state: number): boolean {
    const address = this.addresses.words[state];
    const { moves, states } = this.sides[(this.side = address % this.sides.length)]!;
    const isDone = moves.expand(states.arena, (address - this.side) / this.sides.length, this.visit);
    this.addWaiting();
    if (isDone) this.lts.close(state);
    return isDone;
  }

  private readonly visit = (label: number, keys: Keys, at: number): void => {
    this.targets.copy(keys, at);
    this.labels[this.waiting] = label;
    this.hashes[this.waiting] = hashKey(keys, at);
    if (++this.waiting === BATCH) this.addWaiting();
  };

  private addWaiting(): void {
    const { hashes, waiting } = this;
    const { words } = this.targets;
    this.sides[this.side]!.states.warm(hashes, waiting);
    this.waiting = this.targets.end = 0;
    for (let i = 0, at = 0; i < waiting; i++, at += sizeAt(words, at))
      this.lts.addMove(this.labels[i], this.stateOf(words, at, hashes[i]));
  }

  private stateOf(keys: Keys, at: number, hash?: number): number {
    const { states } = this.sides[this.side]!;
    const state = states.numberOf(keys, at, this.lts.size, hash);
    if (state < this.lts.size) return state;
    if (states.offset * this.sides.length >= 2 ** 31) throw tooLargeToCompare();
    this.addresses.push(states.offset * this.sides.length + this.side);
    return this.lts.addState();
  }
}
