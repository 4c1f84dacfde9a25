import { hash } from 'node:crypto';
import { printDecimal } from '../../../base/decimal.js';
import { word } from '../../../base/word.js';
import { PRIMES } from '../../../cells/ids/lanes.js';
import { constantOf, isStrict, plus, UNBOUNDED, type Bound } from '../../../domains/bounds.js';
import type { Domain } from '../../../domains/domain.js';
import { remembered } from '../../../base/remembered.js';
import { printInterval } from '../../../net/intervals.js';
import type { Model } from '../../../semantics/model.js';
import { isMeasured } from '../../../semantics/time.js';
import { freshDomain } from '../../encoding/class-keys.js';
import type { StateClass } from '../../successors/state-class.js';
import type { TimedCell } from '../../successors/timed-cells.js';

const NO_SHIFT = new Int32Array(PRIMES.length);

const freshBoundsOf = remembered(({ variables }: TimedCell) => freshDomain(variables).bounds);

/** What a domain adds to the id of its cell: nothing if all clocks may be at 0, so that the initial class has the id of its cell. */
function shiftOf(cell: TimedCell, { size, bounds }: Domain): Int32Array {
  if (freshBoundsOf(cell).every((entry, at) => entry === bounds[at])) return NO_SHIFT;
  const digest = hash('sha256', bounds.subarray(0, size * size).join(), 'buffer');
  return PRIMES.map((prime, lane) => digest.readUIntBE(6 * lane, 6) % prime);
}

/** What a listing needs of the class that a walk stands on, besides its cell. */
export class DomainsShown {
  private readonly labels: string[];

  constructor(
    private readonly model: Model,
    private readonly state: StateClass,
  ) {
    this.labels = model.labels.transitions.map(word);
  }

  get ownShift(): Int32Array {
    return shiftOf(this.state.cell, this.state.domain);
  }

  shiftAlong(edge: number): Int32Array {
    const { state } = this;
    return shiftOf(state.fire(state.edges[edge]), state.next);
  }

  /** An interval for each clock, and then the bounds on differences that do not follow from those. A move stands for its time. */
  constraints(conclist: Int32Array): string[] {
    const { cell, domain } = this.state;
    const { size, bounds } = domain;
    const timing = this.model.timing!;
    const timeOf = (bound: Bound): bigint => BigInt(constantOf(bound)) * timing.tick;
    const names = ['now'];
    const intervals = timing.clocksOf(cell.waiting, conclist).map((clock, at, all) => {
      const copy = all[at - 1] === clock || all[at + 1] === clock ? `#${at - all.indexOf(clock) + 1}` : '';
      const name = this.labels[clock.event] + copy + (clock.kind === 'starter' ? '+' : '-');
      if (!isMeasured(clock)) return `${name} in ${clock.interval.high === 0 ? '[0,0]' : '[0,w['}`;
      const variable = names.push(name) - 1;
      const [lower, upper] = [bounds[variable], bounds[size * variable]];
      const high = upper === UNBOUNDED ? undefined : timeOf(upper);
      const ends = { isLowOpen: isStrict(lower), isHighOpen: high === undefined || isStrict(upper) };
      return `${name} in ${printInterval({ low: -timeOf(lower), high, ...ends })}`;
    });
    const differences = names.flatMap((left, i) =>
      names.flatMap((right, j) => {
        const [bound, upper] = [bounds[size * i + j], bounds[size * i]];
        const follows =
          i === 0 || j === 0 || i === j || bound === (upper === UNBOUNDED ? upper : plus(upper, bounds[j]));
        return follows
          ? []
          : `${left} - ${right} ${isStrict(bound) ? '<' : '<='} ${printDecimal(timeOf(bound))}`;
      }),
    );
    return [...intervals, ...differences];
  }
}
