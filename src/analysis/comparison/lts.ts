import { incidence } from '../complex.js';
import type { Meter } from './meter.js';

/** The label of an internal move. */
export const TAU = 0;
const UNEXPANDED = -1;

/** Sorts pairs (target, label) by label and then target, drops repeats, and gives their new end. Offsets are even. */
export function sortMoves(words: Int32Array, from: number, to: number): number {
  if (to - from > 96) new BigInt64Array(words.buffer, words.byteOffset + 4 * from, (to - from) / 2).sort();
  let end = from;
  for (let next = from; next < to; next += 2) {
    const target = words[next];
    const label = words[next + 1];
    let at = end;
    while (at > from && (words[at - 1] > label || (words[at - 1] === label && words[at - 2] > target)))
      at -= 2;
    if (at > from && words[at - 1] === label && words[at - 2] === target) continue;
    for (let i = end - 1; i >= at; i--) words[i + 2] = words[i];
    words[at] = target;
    words[at + 1] = label;
    end += 2;
  }
  return end;
}

/** A labelled transition system. A state's moves are pairs (target, label) in `moves`, from `first` to `last`, in order. */
export class Lts {
  size = 0;
  first: Int32Array = new Int32Array(64);
  last: Int32Array = new Int32Array(64);
  moves: Int32Array = new Int32Array(256);
  end = 0;
  hasInternalMoves = false;
  private opened = 0;

  constructor(readonly meter: Meter) {
    meter.watch(this);
  }

  get bytes(): number {
    return 8 * this.size + 4 * this.end;
  }

  addState(): number {
    if (this.size === this.first.length) {
      this.first = this.meter.reaching(this.first, this.size + 1);
      this.last = this.meter.reaching(this.last, this.size + 1);
    }
    this.first[this.size] = this.last[this.size] = UNEXPANDED;
    return this.size++;
  }

  isExpanded(state: number): boolean {
    return this.first[state] !== UNEXPANDED;
  }

  /** Adds a move to the state that is closed next. */
  addMove(label: number, target: number): void {
    if (this.end === this.moves.length) this.moves = this.meter.reaching(this.moves, this.end + 2);
    this.moves[this.end++] = target;
    this.moves[this.end++] = label;
    if (label === TAU) this.hasInternalMoves = true;
    if ((++this.meter.work & 4095) === 0) this.meter.check();
  }

  close(state: number): void {
    this.first[state] = this.opened;
    this.last[state] = this.opened = this.end = sortMoves(this.moves, this.opened, this.end);
  }

  /** The offset of a state's first move with this label or a higher one. */
  firstWith(state: number, label: number): number {
    let low = this.first[state];
    for (let high = this.last[state]; low < high;) {
      const middle = low + (((high - low) >>> 2) << 1);
      if (this.moves[middle + 1] < label) low = middle + 2;
      else high = middle;
    }
    return low;
  }

  targetsOf(state: number, label: number): number[] {
    const targets: number[] = [];
    for (
      let at = this.firstWith(state, label);
      at < this.last[state] && this.moves[at + 1] === label;
      at += 2
    )
      targets.push(this.moves[at]);
    return targets;
  }
}

/** A numbering of the classes of states. */
export interface Classes {
  classOf: Int32Array;
  count: number;
}

/** The system of the classes. Unless `isStable`, the states of a class may differ in their moves. Internal loops go if `isWeak`. */
export function* quotientOf(
  lts: Lts,
  { classOf, count }: Classes,
  { isStable = false, isWeak = false },
): Generator<void, Lts> {
  const members = incidence(count, (visit) => {
    for (let state = 0; state < lts.size; state++) visit(classOf[state], state);
  });
  const quotient = new Lts(lts.meter);
  while (quotient.size < count) quotient.addState();
  for (let own = 0; own < count; own++) {
    for (let i = members.start[own], end = isStable ? i + 1 : members.start[own + 1]; i < end; i++) {
      for (let at = lts.first[members.cells[i]]; at < lts.last[members.cells[i]]; at += 2) {
        const target = classOf[lts.moves[at]];
        if (!isWeak || lts.moves[at + 1] !== TAU || target !== own)
          quotient.addMove(lts.moves[at + 1], target);
      }
      if (i % 1024 === 0) yield;
    }
    quotient.close(own);
  }
  return quotient;
}
