import type { Actions } from '../net/actions.js';
import { copyKey, type Move } from '../semantics/moves.js';

/** What a run does: a partial order of events, in which unordered events overlap in time. Numbers are positions in `events`. */
export interface Ipomset {
  /** Their actions, in the order of their starts. */
  events: string[];
  /** `[x, y]` says that x ends before y starts. Pairs that follow from others are left out. */
  before: [number, number][];
  /** Those that still run at the end: the target interface. */
  running: number[];
}

/** An ipomset in linear space. Events are in the order of their starts, so those that follow one are all from some position on. */
export interface IntervalOrder {
  events: string[];
  /** x is before y if `firstAfter[x] <= y`. */
  firstAfter: number[];
  isRunning: boolean[];
}

/** One event of a path, with the positions of its starter and its terminator among the moves. */
export interface Occurrence {
  event: number;
  from: number;
  to?: number;
}

/** In the order of their starts. Of several copies, a terminator ends the oldest. */
export function occurrencesIn(moves: readonly Move[]): Occurrence[] {
  const all: Occurrence[] = [];
  const running = new Map<string, Occurrence[]>();
  moves.forEach((move, at) =>
    move.events.forEach((event, index) => {
      const key = copyKey(move, index);
      if (move.kind === 'terminator') return void (running.get(key)!.shift()!.to = at);
      const occurrence = { event, from: at };
      all.push(occurrence);
      if (!running.get(key)?.push(occurrence)) running.set(key, [occurrence]);
    }),
  );
  return all;
}

export function orderOf(moves: readonly Move[], { names, isHidden }: Actions): IntervalOrder {
  const seen = occurrencesIn(moves).filter(({ event }) => !isHidden[event]);
  const startedBefore = new Int32Array(moves.length + 1);
  for (let [at, count] = [0, 0]; at <= moves.length; startedBefore[at++] = count)
    while (count < seen.length && seen[count].from < at) count++;
  return {
    events: seen.map(({ event }) => names[event]),
    firstAfter: seen.map(({ to = moves.length }) => startedBefore[to]),
    isRunning: seen.map(({ to }) => to === undefined),
  };
}

/** The pairs with no event between them. What follows x directly has started before any of its successors has ended. */
export function* coveringPairs({ firstAfter }: IntervalOrder): Generator<[number, number]> {
  const { length } = firstAfter;
  const leastFrom = [...firstAfter, length];
  for (let x = length - 1; x >= 0; x--) leastFrom[x] = Math.min(leastFrom[x], leastFrom[x + 1]);
  for (const [x, first] of firstAfter.entries()) for (let y = first; y < leastFrom[first]; y++) yield [x, y];
}

export function ipomsetOf(order: IntervalOrder): Ipomset {
  const { events, isRunning } = order;
  return {
    events,
    before: [...coveringPairs(order)],
    running: [...events.keys()].filter((x) => isRunning[x]),
  };
}

/** The other way round, for an ipomset that `ipomsetOf` has made. */
export function orderIn({ events, before, running }: Ipomset): IntervalOrder {
  const [firstAfter, isRunning] = [events.map(() => events.length), events.map(() => false)];
  for (const [x, y] of before) firstAfter[x] = Math.min(firstAfter[x], y);
  for (const x of running) isRunning[x] = true;
  return { events, firstAfter, isRunning };
}
