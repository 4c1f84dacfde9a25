import { commonDivisor, printDecimal, type Decimal } from '../base/decimal.js';
import type { Task } from '../base/task.js';
import { word } from '../base/word.js';
import type { Model } from '../semantics/model.js';
import type { Move } from '../semantics/moves.js';
import { Position } from '../semantics/position.js';
import { isMeasured, isUrgent, keptClocks, type Clock } from '../semantics/time.js';

/** The times of the moves of a path, as far as time allows it. If that is not all, `reason` says why the next cannot follow. */
export interface Dated {
  times: Decimal[];
  reason?: string;
}

/** Bounds on the time from the moment after so many moves until the last move. */
export interface Span {
  from: number;
  least?: Decimal;
  most?: Decimal;
}

export interface Demands {
  /** By move. */
  times?: readonly (Decimal | undefined)[];
  span?: Span;
}

/** The earliest solution of constraints `later ≥ earlier + gap` on moments that come one after another. Moment 0 is the start. */
class Schedule {
  readonly times: Decimal[] = [0n];
  private readonly isFixed = [true];
  private readonly gaps: [to: number, gap: Decimal][][] = [[]];

  add(time: Decimal, isFixed: boolean): void {
    this.require(this.times.length - 1, this.times.length, 0n);
    this.times.push(time);
    this.isFixed.push(isFixed);
    this.gaps.push([]);
  }

  /** For a constraint that holds already. */
  require(from: number, to: number, gap: Decimal): void {
    this.gaps[from].push([to, gap]);
  }

  /** Puts a moment off, and with it all that must follow. If that would move the newest, the constraints have no solution, and nothing changes. */
  postpone(moment: number, time: Decimal): boolean {
    const { times, isFixed, gaps } = this;
    const before = new Map<number, Decimal>();
    const pending: [number, Decimal][] = [[moment, time]];
    for (const [each, least] of pending) {
      if (times[each] >= least) continue;
      if (isFixed[each] || each === times.length - 1) {
        for (const [changed, earlier] of before) times[changed] = earlier;
        return false;
      }
      if (!before.has(each)) before.set(each, times[each]);
      times[each] = least;
      for (const [to, gap] of gaps[each]) pending.push([to, least + gap]);
    }
    return true;
  }
}

/** All times are multiples of the `grain`, so an open end is one grain inside its bound. */
function* datedOnGrid(
  model: Model,
  moves: readonly Move[],
  { times: given = [], span }: Demands,
  grain: Decimal,
): Task<Dated> {
  const timing = model.timing!;
  const [position, schedule] = [new Position(model.untimed), new Schedule()];
  const { times } = schedule;
  const bounded = timing.clocks.starter
    .filter((clock) => isMeasured(clock) || isUrgent(clock))
    .map(({ event }) => event);
  const clocksNow = (): Clock[] =>
    timing.clocksOf(
      bounded.filter((event) => position.starter(event)),
      position.cell.events.subarray(0, position.cell.dimension),
    );
  const leastOf = ({ interval }: Clock): Decimal =>
    BigInt(interval.low) * timing.tick + (interval.isLowOpen ? grain : 0n);
  const mostOf = ({ interval }: Clock): Decimal =>
    BigInt(interval.high!) * timing.tick - (interval.isHighOpen ? grain : 0n);
  let clocks = clocksNow();
  let since = clocks.map(() => 0);
  for (const [index, move] of moves.entries()) {
    const failure = (reason: string): Dated => ({ times: times.slice(1, index + 1), reason });
    const [now, own] = [index + 1, timing.clocks[move.kind][move.events[0]]];
    const [spent, isLast] = [clocks.indexOf(own), now === moves.length];
    const earliest = [
      times[index],
      spent < 0 ? 0n : times[since[spent]] + leastOf(own),
      isLast && span?.least ? times[span.from] + span.least : 0n,
    ].reduce((a, b) => (a > b ? a : b));
    const time = given[index] ?? earliest;
    if (time < earliest)
      return failure(`it is at ${printDecimal(time)}, but cannot come before ${printDecimal(earliest)}`);
    schedule.add(time, given[index] !== undefined);
    if (spent >= 0) schedule.require(since[spent], now, leastOf(own));
    if (isLast && span?.least) schedule.require(span.from, now, span.least);
    position.make(move);
    const next = clocksNow();
    const kept = keptClocks(clocks, next, spent);
    const goingOn = new Set(kept);
    for (const [at, clock] of clocks.entries()) {
      if (clock.interval.high === undefined) continue;
      if (!schedule.postpone(since[at], time - mostOf(clock)))
        return failure(deadlineText(model, clock, times[since[at]], time, given[index] !== undefined));
      if (!goingOn.has(at)) schedule.require(now, since[at], -mostOf(clock));
    }
    if (isLast && span?.most !== undefined && !schedule.postpone(span.from, time - span.most))
      return failure('it takes too long');
    [clocks, since] = [next, kept.map((at) => (at < 0 ? now : since[at]))];
    yield;
  }
  return { times: times.slice(1) };
}

function deadlineText(
  { labels, timing }: Model,
  { kind, event, interval }: Clock,
  since: Decimal,
  time: Decimal,
  isGiven: boolean,
): string {
  const deadline = printDecimal(since + BigInt(interval.high!) * timing!.tick);
  const duty = `${word(labels.transitions[event])} has ${kind === 'starter' ? 'waited' : 'run'} since ${printDecimal(since)} and must ${kind === 'starter' ? 'start' : 'end'}`;
  return `it ${isGiven ? 'is at' : 'cannot come before'} ${printDecimal(time)}, but ${duty} ${interval.isHighOpen ? 'before' : 'by'} ${deadline}`;
}

/**
 * The earliest times at which the moves of an untimed path are possible. Of several copies the oldest ends, which is possible
 * whenever any choice is. With open ends there is no earliest, and the times are the earliest with as few decimals as will do.
 */
export function* dated(model: Model, moves: readonly Move[], demands: Demands = {}): Task<Dated> {
  const { tick, hasOpenEnds } = model.timing!;
  const { times = [], span } = demands;
  const coarsest = [...times, span?.least, span?.most].reduce<Decimal>(
    (divisor, time) => commonDivisor(divisor, time ?? 0n),
    tick,
  );
  let best = yield* datedOnGrid(model, moves, demands, coarsest);
  // Each move can force one more grain, so with more grains than moves to a tick, no finer grid would help.
  for (let parts = 10n; best.reason && hasOpenEnds && parts <= 10 * (moves.length + 1); parts *= 10n) {
    const finer = yield* datedOnGrid(model, moves, demands, coarsest / parts);
    if (finer.times.length > best.times.length) best = finer;
  }
  return best;
}

/** Under time, those of a path that is known to be a run. Where an open end keeps it from meeting its `span`, it comes close. */
export function* timesOfRun(model: Model, moves: readonly Move[], span?: Span): Task<Decimal[] | undefined> {
  if (model.timing === undefined) return undefined;
  const slack = model.timing.tick / 10n;
  const near = span && {
    from: span.from,
    least: span.least && span.least - slack,
    most: span.most === undefined ? undefined : span.most + slack,
  };
  for (const each of new Set([span, near, undefined])) {
    const { times, reason } = yield* dated(model, moves, { span: each });
    if (reason === undefined) return times;
  }
  throw new Error('a witness is not possible in time');
}
