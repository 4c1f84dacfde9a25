import type { NumberedCell } from '../semantics/cell.js';
import type { Model } from '../semantics/model.js';
import type { Formula } from './formula.js';
import { checkExact, type Term } from './terms.js';

// What one state decides. A marking is its 0-cell.

/** So many events of an `enabled` are looked at for its distance. */
const MOST_GUIDING_EVENTS = 32;

/** The first index of a sorted range whose value is at least `wanted`. */
function lowerBound(values: ArrayLike<number>, from: number, to: number, wanted: number): number {
  let low = from;
  for (let high = to; low < high;) {
    const middle = (low + high) >>> 1;
    if (values[middle] < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function termValue(
  { constant, places, events, dim }: Term,
  cell: Pick<NumberedCell, 'dimension' | 'events'> & { marking: { tokens: Float64Array } },
): number {
  const { dimension, marking } = cell;
  let value = constant + dim * dimension;
  let magnitude = Math.abs(constant) + Math.abs(dim * dimension);
  for (let i = 0; i < places.length; i++) {
    const part = places[i][1] * marking.tokens[places[i][0]];
    value += part;
    magnitude += Math.abs(part);
  }
  for (let i = 0; i < events.length && dimension > 0; i++) {
    const first = lowerBound(cell.events, 0, dimension, events[i][0]);
    const part = events[i][1] * (lowerBound(cell.events, first, dimension, events[i][0] + 1) - first);
    value += part;
    magnitude += Math.abs(part);
  }
  checkExact(magnitude);
  return value;
}

/** How many of these events can start, or under time wait, counted up to `most`. Both lists are sorted, so each skips ahead to the other. */
function startersAmong(events: readonly number[], cell: NumberedCell, most: number): number {
  const { waiting, starters: own, firstStarter } = cell;
  const starters = waiting ?? own;
  const lastStarter = waiting ? waiting.length : cell.lastStarter;
  let count = 0;
  for (let i = 0, j = firstStarter; i < events.length && j < lastStarter && count < most;) {
    if (events[i] < starters[j]) i = lowerBound(events, i + 1, events.length, starters[j]);
    else if (starters[j] < events[i]) j = lowerBound(starters, j + 1, lastStarter, events[i]);
    else [count, i] = [count + 1, i + 1];
  }
  return count;
}

export function holds(condition: Formula, cell: NumberedCell): boolean {
  switch (condition.kind) {
    case 'constant':
      return condition.value;
    case 'atMost':
      return termValue(condition.term, cell) <= 0;
    case 'enabled':
      return startersAmong(condition.events, cell, 1) > 0;
    case 'not':
      return !holds(condition.operand, cell);
    case 'and':
    case 'or': {
      const decisive = condition.kind === 'or';
      for (const part of condition.parts) if (holds(part, cell) === decisive) return decisive;
      return !decisive;
    }
    default:
      throw new TypeError('one state does not decide a path formula');
  }
}

/** A guess at how far a cell is from meeting a condition, in tokens. It is 0 exactly where that holds. */
export function distance(condition: Formula, cell: NumberedCell, model: Model): number {
  switch (condition.kind) {
    case 'atMost':
      return Math.max(0, termValue(condition.term, cell));
    case 'enabled':
      return holds(condition, cell) ? 0 : Math.max(1, fewestMissingTokens(condition.events, cell, model));
    case 'not':
      return condition.operand.kind === 'enabled'
        ? startersAmong(condition.operand.events, cell, Infinity)
        : 1;
    case 'and':
      return condition.parts.reduce((all, part) => all + distance(part, cell, model), 0);
    case 'or':
      return condition.parts.reduce(
        (least, part) => least && Math.min(least, distance(part, cell, model)),
        Infinity,
      );
    default:
      return holds(condition, cell) ? 0 : 1;
  }
}

function fewestMissingTokens(events: readonly number[], { marking }: NumberedCell, model: Model): number {
  let fewest = Infinity;
  for (let i = 0, stride = Math.ceil(events.length / MOST_GUIDING_EVENTS); i < events.length; i += stride) {
    let missing = 0;
    for (const { 0: place, 1: needed } of model.events[events[i]].pre)
      missing += Math.max(0, needed - marking.tokens[place]);
    fewest = Math.min(fewest, missing);
  }
  return fewest;
}
