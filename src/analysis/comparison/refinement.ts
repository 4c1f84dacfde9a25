import { TAG_SHIFT } from '../../base/keys/key-buffer.js';
import { atLeast } from '../../base/keys/words.js';
import { incidence, type Incidence } from '../complex.js';
import { KeyNumbers } from './key-numbers.js';
import { sortMoves, type Classes, type Lts } from './lts.js';
import { tooLargeToCompare } from './meter.js';

const NONE = -1;
/** The arrays of a refinement, in words for each state. */
const WORDS_PER_STATE = 12;

/**
 * Strong bisimilarity by partition refinement. After round k, two states share a class if no k moves tell them apart.
 * A round looks only at the states with a successor that has changed its class, and the larger part of a class keeps
 * its number. So a state changes its class at most log n times, however many rounds there are.
 */
export class Refinement implements Classes {
  readonly classOf: Int32Array;
  count = 1;
  /** The states of class `c` lie in `states` from `start[c]` to `end[c]`. */
  private readonly states: Int32Array;
  private readonly position: Int32Array;
  private readonly start: Int32Array;
  private readonly end: Int32Array;
  /** By class: which it split from, and in which round. */
  private readonly parent: Int32Array;
  private readonly born: Int32Array;
  readonly bytes: number;
  private round = 0;

  constructor(private readonly lts: Lts) {
    const { size, meter } = lts;
    this.bytes = 4 * WORDS_PER_STATE * size + 2 * lts.end;
    meter.watch(this);
    meter.check();
    [this.classOf, this.start, this.end, this.parent, this.born] = Array.from(
      { length: 5 },
      () => new Int32Array(size),
    );
    this.states = this.classOf.map((_, state) => state);
    this.position = this.states.slice();
    this.end[0] = size;
  }

  /** Refines until nothing changes, or `isEnough` after some round says so. */
  *run(isEnough: (round: number) => boolean = (): boolean => false): Generator<void> {
    const { lts } = this;
    const { start, cells: sources } = yield* predecessorsIn(lts);
    const signatures = new KeyNumbers(lts.meter);
    const [affected, partOf, seen] = [
      this.states.slice(),
      new Int32Array(lts.size),
      new Int32Array(lts.size),
    ];
    for (let count = lts.size; count > 0 && !isEnough(this.round);) {
      const firstNew = this.count;
      this.round++;
      yield* this.split(
        affected.subarray(0, count),
        partOf,
        yield* this.sign(affected.subarray(0, count), partOf, signatures),
      );
      count = 0;
      for (let own = firstNew; own < this.count; own++) {
        for (let i = this.start[own]; i < this.end[own]; i++) {
          for (let at = start[this.states[i]], last = start[this.states[i] + 1]; at < last; at++) {
            if (seen[sources[at]] !== this.round) seen[(affected[count++] = sources[at])] = this.round;
          }
          if (i % 4096 === 0) yield;
        }
      }
      // In the order of the states, their moves come from memory in one sweep.
      for (let state = 0, next = 0; count > lts.size / 16 && next < count; state++)
        if (seen[state] === this.round) affected[next++] = state;
    }
    lts.meter.forget(signatures);
  }

  /** The round that first told two states apart, or Infinity. */
  separation(a: number, b: number): number {
    let round = Infinity;
    for (let [one, other] = [this.classOf[a], this.classOf[b]]; one !== other;) {
      if (one < other) [one, other] = [other, one];
      round = Math.min(round, this.born[one]);
      one = this.parent[one];
    }
    return round;
  }

  /** Gives states the same part if they have the same class and the same moves into classes. Returns the number of parts. */
  private *sign(affected: Int32Array, partOf: Int32Array, signatures: KeyNumbers): Generator<void, number> {
    const { lts, classOf } = this;
    const { first, last, moves } = lts;
    let key = new Int32Array(64);
    let parts = 0;
    signatures.clear();
    for (let i = 0; i < affected.length; i++) {
      const state = affected[i];
      const own = classOf[state];
      partOf[i] = NONE;
      if (this.end[own] - this.start[own] === 1) continue;
      key = atLeast(key, 2 + last[state] - first[state]);
      let end = 2;
      for (let at = first[state]; at < last[state]; at += 2) {
        key[end++] = classOf[moves[at]];
        key[end++] = moves[at + 1];
      }
      key[0] = sortMoves(key, 2, end) - 1;
      if (key[0] >>> TAG_SHIFT > 0) throw tooLargeToCompare();
      key[1] = own;
      if ((partOf[i] = signatures.numberOf(key, 0, parts)) === parts) parts++;
      if (i % 1024 === 1023) yield lts.meter.check();
    }
    return parts;
  }

  /** Cuts each part off what is left of its class. The smaller of the two gets the new number. */
  private *split(affected: Int32Array, partOf: Int32Array, parts: number): Generator<void> {
    const { states, position, start, end, classOf } = this;
    const members = incidence(parts, (visit) =>
      partOf.subarray(0, affected.length).forEach((part, i) => part !== NONE && visit(part, affected[i])),
    );
    for (let part = 0; part < parts; part++) {
      const [from, to] = [members.start[part], members.start[part + 1]];
      const own = classOf[members.cells[from]];
      if (to - from === end[own] - start[own]) continue;
      let cut = end[own];
      for (let i = from; i < to; i++) {
        const state = members.cells[i];
        const other = states[--cut];
        states[(position[other] = position[state])] = other;
        states[(position[state] = cut)] = state;
      }
      const fresh = this.count++;
      if (2 * (to - from) <= end[own] - start[own]) {
        [start[fresh], end[fresh]] = [cut, end[own]];
        end[own] = cut;
      } else {
        [start[fresh], end[fresh]] = [start[own], cut];
        start[own] = cut;
      }
      this.parent[fresh] = own;
      this.born[fresh] = this.round;
      for (let i = start[fresh]; i < end[fresh]; i++) classOf[states[i]] = fresh;
      if (part % 1024 === 1023) yield;
    }
  }
}

function* predecessorsIn({ size, first, last, moves }: Lts): Generator<void, Incidence> {
  const start = new Int32Array(size + 2);
  for (let state = 0; state < size; state++) {
    for (let at = first[state]; at < last[state]; at += 2) start[moves[at] + 2]++;
    if (state % 4096 === 0) yield;
  }
  for (let state = 2; state < start.length; state++) start[state] += start[state - 1];
  const cells = new Int32Array(start[size + 1]);
  for (let state = 0; state < size; state++) {
    for (let at = first[state]; at < last[state]; at += 2) cells[start[moves[at] + 1]++] = state;
    if (state % 4096 === 0) yield;
  }
  return { start, cells };
}
