import { KeyBuffer, type Keys } from '../../../base/keys/key-buffer.js';
import { KeyMap } from '../../../base/keys/key-map.js';
import { writeNatural } from '../../../base/keys/words.js';
import type { StepConstraints } from '../../successors/step-constraints.js';
import type { StepPolynomial } from './step-polynomial.js';

/** Stands for an infinite slack in a key. */
const NO_LIMIT = 2 ** 62;

/** A constraint as one word if its numbers are small, and else as several, of which the first is negative. */
function writeConstraint(words: Int32Array, at: number, name: number, use: number, slack: number): number {
  if (name < 2 ** 13 && use < 2 ** 7 && slack < 2 ** 11) {
    words[at] = (name << 18) | (use << 11) | slack;
    return at + 1;
  }
  words[at] = ~name;
  return writeNatural(words, writeNatural(words, at + 1, use), Math.min(slack, NO_LIMIT));
}

/** A rough size on the heap, with room for the collector's slack. */
export function heapBytes(polynomial: StepPolynomial): number {
  const largest = polynomial.edges[polynomial.edges.length >>> 1];
  return (
    600 + polynomial.cells.length * (typeof largest === 'number' ? 80 : 300 + 4 * largest.toString(16).length)
  );
}

/** Remembers the polynomials of groups of events. Equal polynomials share a number, so few objects stay alive. */
export class PolynomialCache {
  polynomials: StepPolynomial[] = [];
  private numbers = new Map<string, number>();
  private readonly groups: KeyMap;
  private readonly key = new KeyBuffer();
  /** By resource, when it was last numbered. Serials only grow, so nothing needs clearing. */
  private readonly serials: Float64Array;
  private serial = 1;
  private heap = 0;

  constructor(
    private readonly constraints: StepConstraints,
    private readonly bytes: number,
  ) {
    this.groups = new KeyMap(bytes / 2, 16);
    this.serials = new Float64Array(constraints.resourceCount);
  }

  get isFull(): boolean {
    return this.heap > this.bytes / 2;
  }

  /**
   * All that a group's polynomial depends on: the room, and the use and slack of each constraint. Events go unnamed
   * and resources are numbered as they appear, so groups that look alike share a key. Valid until the next call.
   */
  keyOf(events: ArrayLike<number>, from: number, to: number, room: number): Keys {
    const { constraints, key, serials } = this;
    const { start, resource, use } = constraints;
    const firstSerial = this.serial;
    let { words } = key;
    words[1] = room === Infinity ? 0 : room;
    key.end = 2;
    for (let i = from; i < to; i++) {
      const first = start[events[i]];
      const last = start[events[i] + 1];
      words = key.reserve(6 * (last - first));
      for (let constraint = first; constraint < last; constraint++) {
        if (serials[resource[constraint]] < firstSerial) serials[resource[constraint]] = this.serial++;
        const name = 2 * (serials[resource[constraint]] - firstSerial) + (constraint === first ? 1 : 0);
        key.end = writeConstraint(words, key.end, name, use[constraint], constraints.slack(constraint));
      }
    }
    words[0] = key.end - 1;
    return words;
  }

  /** The number of the group's polynomial, or -1. */
  find(key: Keys): number {
    return this.groups.get(key, 0);
  }

  remember(key: Keys, polynomial: StepPolynomial): void {
    if (!this.groups.set(key, 0, this.numberOf(polynomial))) this.groups.clear();
  }

  numberOf(polynomial: StepPolynomial): number {
    const text = `${polynomial.cells.join()};${polynomial.edges.join()}`;
    let number = this.numbers.get(text);
    if (number === undefined) {
      this.numbers.set(text, (number = this.polynomials.push(polynomial) - 1));
      this.heap += heapBytes(polynomial);
    }
    return number;
  }

  clear(): void {
    this.groups.clear();
    this.polynomials = [];
    this.numbers = new Map();
    this.heap = 0;
  }
}
