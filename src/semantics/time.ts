import { grouped } from '../base/count.js';
import { commonDivisor, ONE, printDecimal, type Decimal } from '../base/decimal.js';
import { badUsage } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { DEFAULT_INTERVALS, intervalOf, type Interval } from '../net/intervals.js';
import type { Transition } from '../net/net.js';
import type { Move } from './moves.js';

// A transition waits, and then runs. It waits in a cell if it has a starter there under `st`, whatever the bound on dimension.
// A move is possible once its clock is within its interval, and time takes no clock past the end of that.

/** That of a waiting transition, which times its starter, or of a running event, which times its terminator. */
export interface Clock {
  kind: Move['kind'];
  event: number;
  /** In ticks. */
  interval: Interval<number>;
}

/** The intervals of a net's transitions, in event order. */
export class Timing {
  /** The longest time of which every bound is a multiple. */
  readonly tick: Decimal;
  readonly clocks: Record<Move['kind'], Clock[]>;
  /** The largest bound, in ticks. */
  readonly longest: number;
  readonly hasDurations: boolean;
  readonly hasOpenEnds: boolean;

  constructor(transitions: readonly Transition[]) {
    const texts = transitions.map(
      ({ wait = DEFAULT_INTERVALS.wait, duration = DEFAULT_INTERVALS.duration }) => [wait, duration],
    );
    const intervals = new Map([...new Set(texts.flat())].map((text) => [text, intervalOf(text)]));
    const bounds = [...intervals.values()].flatMap(({ low, high = 0n }) => [low, high]);
    const tick = (this.tick = bounds.reduce(commonDivisor, 0n) || ONE);
    const longest = bounds.reduce((a, b) => (a > b ? a : b), 0n);
    if (longest / tick > LIMITS.ticks)
      throw badUsage(
        `the bound ${printDecimal(longest)} is more than ${grouped(LIMITS.ticks)} times ${printDecimal(tick)}, the step in which the intervals differ. Round them`,
      );
    const clocksOf = (kind: Move['kind'], side: number): Clock[] =>
      texts.map((own, event) => {
        const { low, high, ...ends } = intervals.get(own[side])!;
        return {
          kind,
          event,
          interval: {
            low: Number(low / tick),
            high: high === undefined ? high : Number(high / tick),
            ...ends,
          },
        };
      });
    this.clocks = { starter: clocksOf('starter', 0), terminator: clocksOf('terminator', 1) };
    this.longest = Number(longest / tick);
    this.hasDurations = transitions.some(({ duration }) => duration !== undefined);
    this.hasOpenEnds = [...intervals.values()].some(
      ({ high, isLowOpen, isHighOpen }) => isLowOpen || (isHighOpen && high !== undefined),
    );
  }

  /** Those of a cell: of the waiting transitions, and then of the running events. Copies are in the order of their starts. */
  clocksOf(waiting: ArrayLike<number>, conclist: ArrayLike<number>): Clock[] {
    const { starter, terminator } = this.clocks;
    return [
      ...Array.from(waiting, (event) => starter[event]),
      ...Array.from(conclist, (event) => terminator[event]),
    ];
  }
}

/** A clock that lets no time pass. */
export const isUrgent = ({ interval }: Clock): boolean => interval.high === 0;

/** Whether the value of a clock can make a difference. It cannot if it is always 0, or if its move may come at any time. */
export const isMeasured = ({ interval: { low, high, isLowOpen } }: Clock): boolean =>
  high === undefined ? low > 0 || isLowOpen : high > 0;

/**
 * For each clock after a move, the position of the one before it that it goes on from, or -1 if it begins at 0. A transition
 * keeps its clock if it waited before, waits still, and is not the one that has started. `spent` is the position of the move's own.
 */
export function keptClocks(before: readonly Clock[], after: readonly Clock[], spent: number): number[] {
  const positions = new Map<Clock, number[]>();
  before.forEach((clock, at) => at === spent || positions.get(clock)?.push(at) || positions.set(clock, [at]));
  return after.map((clock) => positions.get(clock)?.shift() ?? -1);
}
