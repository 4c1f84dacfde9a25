import { atLeast } from '../base/keys/words.js';
import { AT_MOST_ZERO, plus, UNBOUNDED } from './bounds.js';

/** The variables of a domain after a firing. Each list is indexed by them, so its first entry is unused. */
export interface Renewal {
  /** The variable that one was before, or 0 if it is new. */
  sources: Int32Array;
  /** For a new one, the bounds on it and on its negation. */
  uppers: Int32Array;
  lowers: Int32Array;
}

/**
 * The firing domain of Berthomieu and Menasche: the times, from now, at which some things may happen. Variable 0 is now. It is a
 * matrix of bounds on differences in canonical form, so equal domains have equal matrices.
 */
export class Domain {
  size = 1;
  /** The entry `size * i + j` bounds variable i less variable j. */
  bounds: Int32Array = Int32Array.of(AT_MOST_ZERO);
  /** After `findLeast`: by variable, the bound on the least of all variables less that one. */
  private least: Int32Array = new Int32Array(1);

  /** The entries are then undefined. */
  resize(size: number): Int32Array {
    this.size = size;
    if (size * size > this.bounds.length) this.bounds = new Int32Array(size * size);
    return this.bounds;
  }

  copy(): Int32Array {
    return this.bounds.slice(0, this.size * this.size);
  }

  load(size: number, bounds: Int32Array): void {
    this.resize(size).set(bounds);
  }

  /** Prepares `mayBeLeast` and `fire`. If `isUrgent`, something must happen now, so that now counts as a variable. */
  findLeast(isUrgent: boolean): void {
    const { size, bounds } = this;
    const least = (this.least = atLeast(this.least, size));
    for (let j = 1; j < size; j++) {
      let lowest = AT_MOST_ZERO;
      for (let at = (isUrgent ? 0 : size) + j; at < size * size; at += size)
        lowest = Math.min(lowest, bounds[at]);
      least[j] = lowest;
    }
  }

  /** Variable 0 stands here, and in `fire`, for what may happen at any time. */
  mayBeLeast(variable: number): boolean {
    return variable === 0 || this.least[variable] === AT_MOST_ZERO;
  }

  /** Makes `next` the domain after a variable has been the least. A canonical matrix gives a canonical one in quadratic time. */
  fire(fired: number, { sources, uppers, lowers }: Renewal, next: Domain): void {
    const { size, bounds, least } = this;
    const count = sources.length;
    const out = next.resize(count);
    out[0] = AT_MOST_ZERO;
    for (let j = 1; j < count; j++) out[j] = sources[j] > 0 ? least[sources[j]] : lowers[j];
    for (let i = 1, at = count; i < count; i++, at += count) {
      const row = size * sources[i];
      const upper = (out[at] = row > 0 ? bounds[row + fired] : uppers[i]);
      for (let j = 1; j < count; j++) {
        const byNow = upper === UNBOUNDED ? UNBOUNDED : plus(upper, out[j]);
        out[at + j] = row > 0 && sources[j] > 0 ? Math.min(byNow, bounds[row + sources[j]]) : byNow;
      }
      out[at + i] = AT_MOST_ZERO;
    }
  }
}

/** Whether the first `length` bounds of one list allow all that those of another do. */
export function includes(outer: ArrayLike<number>, inner: ArrayLike<number>, length: number): boolean {
  for (let at = 0; at < length; at++) if (inner[at] > outer[at]) return false;
  return true;
}
