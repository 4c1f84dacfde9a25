import { parseDecimal, printDecimal, type Decimal } from '../base/decimal.js';
import { quote } from '../base/errors.js';
import type { Fail } from './place-lookup.js';

/** Times from `low` to `high`, or with no end. */
export interface Interval<Time = Decimal> {
  low: Time;
  high?: Time;
  isLowOpen: boolean;
  isHighOpen: boolean;
}

/** The intervals of a transition, and what they are if it states none. */
export const DEFAULT_INTERVALS = { wait: '[0,w[', duration: '[0,0]' } as const;
export type IntervalKind = keyof typeof DEFAULT_INTERVALS;
export const INTERVAL_KINDS = ['wait', 'duration'] as const;

const NO_END = /^(w|ω|\+?∞|\+?inf(ty|ini|inity)?)$/i;
/** With a semicolon between the bounds, they may have decimal commas. */
const BRACKETED = /^([[\](])(?:([^;]*);([^;]*)|([^,]*),([^,]*))([[\])])$/;

function timeIn(text: string, fail: Fail): Decimal {
  return (
    parseDecimal(text.trim().replace(/^(\d+),(\d+)$/, '$1.$2')) ??
    fail(`${quote(text.trim())} is no time. Write a number of at least 0, such as 3 or 0.25`)
  );
}

function unlessEmpty(interval: Interval, fail: Fail): Interval {
  const { low, high, isLowOpen, isHighOpen } = interval;
  if (high === undefined || low < high || (low === high && !isLowOpen && !isHighOpen)) return interval;
  return fail(`the interval ${printInterval(interval)} is empty. Correct its bounds`);
}

/** TINA's notation, as in `[1,2]`, `]0,3[` or `[4,w[`. A round bracket is open too, and `3` is `[3,3]`. */
export function parseInterval(given: string, fail: Fail): Interval {
  const text = given.trim();
  if (/^[\d.]+(e[-+]?\d+)?$/i.test(text)) return parseInterval(`[${text},${text}]`, fail);
  const [opening, low, high, closing] =
    BRACKETED.exec(text)
      ?.slice(1)
      .filter((part) => part !== undefined) ?? [];
  if (closing === undefined) fail(`${quote(text)} is no interval. Write it as in [1,2], ]0,3[, [4,w[ or 3`);
  const hasEnd = !NO_END.test(high.trim());
  return unlessEmpty(
    {
      low: timeIn(low, fail),
      high: hasEnd ? timeIn(high, fail) : undefined,
      isLowOpen: opening !== '[',
      isHighOpen: closing !== ']' || !hasEnd,
    },
    fail,
  );
}

/** For a text that `printInterval` has made. */
export const intervalOf = (text: string): Interval =>
  parseInterval(text, (problem) => {
    throw new Error(`the net was not normalized: ${problem}`);
  });

export function printInterval({ low, high, isLowOpen, isHighOpen }: Interval): string {
  return `${isLowOpen ? ']' : '['}${printDecimal(low)},${high === undefined ? 'w' : printDecimal(high)}${isHighOpen ? '[' : ']'}`;
}

/** As a net holds it: in one spelling, and not at all if it is the default. */
export function canonicalInterval(
  kind: IntervalKind,
  text: string | number | undefined,
  fail: Fail,
): string | undefined {
  const printed = text === undefined ? undefined : printInterval(parseInterval(String(text), fail));
  return printed === DEFAULT_INTERVALS[kind] ? undefined : printed;
}

export function intersection(a: Interval, b: Interval, fail: Fail): Interval {
  const later = a.low > b.low || (a.low === b.low && a.isLowOpen) ? a : b;
  const sooner =
    b.high === undefined || (a.high !== undefined && (a.high < b.high || (a.high === b.high && a.isHighOpen)))
      ? a
      : b;
  return unlessEmpty(
    { low: later.low, isLowOpen: later.isLowOpen, high: sooner.high, isHighOpen: sooner.isHighOpen },
    fail,
  );
}
