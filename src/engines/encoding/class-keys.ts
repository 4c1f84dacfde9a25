import { KeyBuffer, sizeAt, TAG_SHIFT, type Keys } from '../../base/keys/key-buffer.js';
import { bound, UNBOUNDED } from '../../domains/bounds.js';
import { Domain, type Renewal } from '../../domains/domain.js';
import { DomainPacking } from '../../domains/packing.js';
import type { Model } from '../../semantics/model.js';
import { Position } from '../../semantics/position.js';
import { isMeasured, type Clock, type Timing } from '../../semantics/time.js';
import { LIMITS } from '../../base/limits.js';
import { tooManyClocks } from '../../semantics/finiteness.js';

// Under time, a key holds the whole key of a cell, and then more. The tag of that inner key says what.

/** Where the key of the cell begins. */
export const CELL_OFFSET = 1;

/**
 * A `CLASS` goes on with its domain. Where only cells are wanted, many classes show the same cell and the same edge. So a key of
 * the other two kinds says once that some class has this `CELL`, with so many untimed edges, or takes the `EDGE` of this number.
 */
export const [CLASS, CELL, EDGE] = [0, 1, 2];

export const kindAt = (keys: Keys, at: number): number => keys[at + CELL_OFFSET] >>> TAG_SHIFT;

/** The offset of what follows the cell. */
export const restAt = (keys: Keys, at: number): number => at + CELL_OFFSET + sizeAt(keys, at + CELL_OFFSET);

/** Writes a key up to the end of its cell, and makes room for the rest. */
export function beginKey(out: KeyBuffer, kind: number, cell: Keys, restWords: number): Int32Array {
  const { length } = cell;
  const words = out.reserve(1 + length + restWords);
  const first = out.end + CELL_OFFSET;
  words[first - 1] = length + restWords;
  for (let i = 0; i < length; i++) words[first + i] = cell[i];
  words[first] |= kind << TAG_SHIFT;
  out.end = first + length;
  return words;
}

export const packingFor = ({ longest, hasOpenEnds }: Timing): DomainPacking =>
  new DomainPacking(longest, hasOpenEnds);

/** The clocks that are the variables of a domain, from 1 on. */
export function variablesAmong(clocks: readonly Clock[]): Clock[] {
  const measured = clocks.filter(isMeasured);
  if (measured.length > LIMITS.clocks) throw tooManyClocks();
  return measured;
}

/** `kept` is as `keptClocks` gives it. */
export function renewalOf(variables: readonly Clock[], kept: readonly number[]): Renewal {
  const intervals = variables.map(({ interval }) => interval);
  return {
    sources: Int32Array.from([0, ...kept.map((position) => position + 1)]),
    uppers: Int32Array.from([
      0,
      ...intervals.map(({ high, isHighOpen }) => (high === undefined ? UNBOUNDED : bound(high, isHighOpen))),
    ]),
    lowers: Int32Array.from([0, ...intervals.map(({ low, isLowOpen }) => bound(-low, isLowOpen))]),
  };
}

/** The one in which all clocks are at 0. */
export function freshDomain(variables: readonly Clock[]): Domain {
  const domain = new Domain();
  new Domain().fire(
    0,
    renewalOf(
      variables,
      variables.map(() => -1),
    ),
    domain,
  );
  return domain;
}

export function initialClassKey(model: Model, cell: Keys): Keys {
  const timing = model.timing!;
  const domain = freshDomain(variablesAmong(timing.clocksOf(new Position(model.untimed).starters(), [])));
  const [out, packing] = [new KeyBuffer(), packingFor(timing)];
  out.end = packing.pack(domain, beginKey(out, CLASS, cell, packing.wordsFor(domain.size)), out.end);
  return out.view();
}
