import { REJECT, type Acceptor } from './acceptor.js';

/** A number that a vector holds: the value of a level, or with a `code`, whether the level has that value. */
export interface Slot {
  level: number;
  code: number;
}

/** A sum with natural factors, and bounds on it. One with `when` holds only while that slot is not 0. */
export interface BoundedSum {
  terms: (Slot & { factor: number })[];
  bounds: { when?: Slot; least: number; most: number }[];
}

/** What a state knows of a sum that is begun and not settled: its value so far, and the bounds that it must meet. */
type Open = [sum: number, partial: number, least: number, most: number];

/** The states, which are numbered as they turn up. This is plain data, and must be saved with whatever holds their numbers. */
export type SumStates = Open[][];

/** What a slot that is not 0 does to a sum. */
interface Effect {
  sum: number;
  factor: number;
  least: number;
  most: number;
}

/** What is left of a sum below a level. `thresholds` are the values, in order, at which some bound down there changes its mind. */
interface Rest {
  hasTerms: boolean;
  thresholds: number[];
}

interface LevelRules {
  /** By code. Those under ALWAYS apply whatever the value. */
  effects: Map<number, Effect[]>;
  rests: Map<number, Rest>;
  /** By value and state, the next state. */
  known: Map<number, number>[];
}

const ALWAYS = -1;

/** Accepts the vectors in which some sums keep their bounds. A state holds only what the levels below can still ask about. */
export class BoundedSums implements Acceptor {
  readonly start = 0;
  private readonly levels: (LevelRules | undefined)[] = [];
  private readonly numbers: Map<string, number>;

  /** `charge` is told the words of each new state, and may throw. */
  constructor(
    sums: readonly BoundedSum[],
    private readonly states: SumStates,
    private readonly charge: (words: number) => void,
  ) {
    if (states.length === 0) states.push([]);
    this.numbers = new Map(states.map((state, number) => [state.join(), number]));
    sums.forEach((sum, number) => this.compile(sum, number));
  }

  next(level: number, state: number, value: number): number {
    const rules = this.levels[level];
    if (rules === undefined) return state;
    const known = (rules.known[value] ??= new Map());
    let next = known.get(state);
    if (next === undefined) known.set(state, (next = this.follow(rules, this.states[state], value)));
    return next;
  }

  private follow({ effects, rests }: LevelRules, state: readonly Open[], value: number): number {
    const open = new Map(state.map((entry) => [entry[0], entry]));
    const apply = (code: number, times: number): void => {
      for (const { sum, factor, least, most } of effects.get(code) ?? []) {
        const before = open.get(sum) ?? [sum, 0, 0, Infinity];
        open.set(sum, [
          sum,
          before[1] + times * factor,
          Math.max(before[2], least),
          Math.min(before[3], most),
        ]);
      }
    };
    apply(ALWAYS, 0);
    if (value > 0) apply(0, value);
    if (value > 0) apply(value, 1);
    const next: Open[] = [];
    for (const entry of open.values()) {
      const rest = rests.get(entry[0]);
      const reduced = rest ? reduce(entry, rest) : entry;
      if (reduced === undefined) return REJECT;
      if (reduced[1] > 0 || reduced[2] > 0 || reduced[3] < Infinity) next.push(reduced);
    }
    const key = next.sort((a, b) => a[0] - b[0]).join();
    this.charge(this.numbers.has(key) ? 8 : 40 + 12 * next.length);
    if (!this.numbers.has(key)) this.numbers.set(key, this.states.push(next) - 1);
    return this.numbers.get(key)!;
  }

  private compile({ terms, bounds }: BoundedSum, sum: number): void {
    const top = terms.reduce((highest, { level }) => Math.max(highest, level), 0);
    const parts = [
      ...terms.map(({ level, code, factor }) => ({ level, code, factor, least: 0, most: Infinity })),
      ...bounds.map(({ when = { level: top, code: ALWAYS }, least, most }) => ({
        ...when,
        factor: 0,
        least,
        most,
      })),
    ];
    let rest: Rest = { hasTerms: false, thresholds: [] };
    for (const { level, code, factor, least, most } of parts.sort((a, b) => a.level - b.level)) {
      const { effects, rests } = (this.levels[level] ??= {
        effects: new Map(),
        rests: new Map(),
        known: [],
      } as LevelRules);
      if (!rests.has(sum)) rests.set(sum, rest);
      if (!effects.get(code)?.push({ sum, factor, least, most }))
        effects.set(code, [{ sum, factor, least, most }]);
      const fresh = [least, most + 1].filter(
        (value) => value > 0 && value < Infinity && !rest.thresholds.includes(value),
      );
      rest = {
        hasTerms: rest.hasTerms || factor > 0,
        thresholds: [...rest.thresholds, ...fresh].sort((a, b) => a - b),
      };
    }
  }
}

/** The simplest entry that the rest of the vector cannot tell from this one. Nothing, if a bound is broken. */
function reduce([sum, partial, least, most]: Open, { hasTerms, thresholds }: Rest): Open | undefined {
  if (partial > most || (!hasTerms && partial < least)) return undefined;
  if (!hasTerms) return [sum, thresholds.findLast((threshold) => threshold <= partial) ?? 0, 0, Infinity];
  // Beyond the last threshold, only the distance to the bounds in force matters.
  const excess = Math.max(0, partial - (thresholds.at(-1) ?? 0));
  return [sum, partial - excess, partial >= least ? 0 : least - excess, most - excess];
}
