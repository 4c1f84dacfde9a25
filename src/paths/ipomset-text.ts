import { word } from '../base/word.js';
import { coveringPairs, type IntervalOrder } from './ipomset.js';

/** Brackets that are nested more deeply help no one. */
const MOST_NESTING = 40;

/** The order among some of the events, which are given in increasing order. */
function restricted(
  { events, firstAfter, isRunning }: IntervalOrder,
  kept: readonly number[],
): IntervalOrder {
  const keptBefore = new Int32Array(events.length + 1);
  for (const x of kept) keptBefore[x + 1] = 1;
  for (let x = 1; x <= events.length; x++) keptBefore[x] += keptBefore[x - 1];
  return {
    events: kept.map((x) => events[x]),
    firstAfter: kept.map((x) => keptBefore[firstAfter[x]]),
    isRunning: kept.map((x) => isRunning[x]),
  };
}

/** The most parts of which each is wholly before the next. */
function inSequence({ events, firstAfter, isRunning }: IntervalOrder): IntervalOrder[] {
  const parts: IntervalOrder[] = [];
  for (let [x, from, reach] = [0, 0, 0]; x < events.length; x++) {
    reach = Math.max(reach, firstAfter[x]);
    if (reach > x + 1) continue;
    parts.push({
      events: events.slice(from, reach),
      firstAfter: firstAfter.slice(from, reach).map((first) => first - from),
      isRunning: isRunning.slice(from, reach),
    });
    from = reach;
  }
  return parts;
}

const eventText = ({ events, isRunning }: IntervalOrder, x: number): string =>
  (events[x] === 'ε' ? '"ε"' : word(events[x])) + (isRunning[x] ? '•' : '');

function withPairs(order: IntervalOrder): string {
  const pairs = Array.from(coveringPairs(order), ([x, y]) => `${x + 1}<${y + 1}`);
  return `{${order.events.map((_, x) => eventText(order, x)).join(', ')} | ${pairs.join(', ')}}`;
}

/** An interval order has no two ordered parts side by side. So what runs beside all the rest is single events. */
function textOf(order: IntervalOrder, nesting: number): string {
  const { events, firstAfter } = order;
  if (events.length === 1) return eventText(order, 0);
  if (nesting > MOST_NESTING) return withPairs(order);
  const bracketed = (text: string): string => (nesting > 0 ? `(${text})` : text);
  const parts = inSequence(order);
  if (parts.length > 1) return bracketed(parts.map((part) => textOf(part, nesting + 1)).join(' ; '));
  const firstFollower = firstAfter.reduce((least, first) => Math.min(least, first));
  const isAlone = (x: number): boolean => x < firstFollower && firstAfter[x] === events.length;
  const rest = [...events.keys()].filter((x) => !isAlone(x));
  if (rest.length === events.length) return withPairs(order);
  const texts = [...events.keys()].flatMap((x) =>
    isAlone(x) ? eventText(order, x) : x === rest[0] ? textOf(restricted(order, rest), nesting + 1) : [],
  );
  return bracketed(texts.join(' || '));
}

/** As in `a ; (b || c•)`, with a dot for an event that still runs. A part that has no such form lists its events and their pairs. */
export function ipomsetText(order: IntervalOrder): string {
  return order.events.length === 0 ? 'ε' : textOf(order, 0);
}
