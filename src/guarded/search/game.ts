import { remembered } from '../../base/remembered.js';
import { tokensAt, type Term } from '../../net/multiset.js';
import { Rows } from '../../simulation/rows.js';
import { LARGEST_WEIGHT, type GuardedNet, type GuardedTransition } from '../net.js';

/** A transition that nothing limits fires at most so often in one go. */
const MOST_TIMES = 2 ** 20;

/** One go adds no more than the largest weight to a place, so the tokens cannot pass that by far. */
const mostTimesOf = ({ effect }: GuardedTransition): number =>
  effect.reduce(
    (most, [, gain]) => Math.min(most, Math.floor(LARGEST_WEIGHT / Math.abs(gain))),
    effect.length > 0 ? MOST_TIMES : 1,
  );

/**
 * A threshold is the number of tokens at which a guard changes its mind. Those of a place are sorted. One at which the guard
 * begins to fail has its transition's bits inverted.
 */
const tablesOf = remembered(({ initial, transitions }: GuardedNet) => {
  const thresholds = Array.from(initial, (): Term[] => []);
  const lacking = new Int32Array(transitions.length);
  transitions.forEach(({ guards }, transition) => {
    for (const { place, least, most } of guards) {
      if (least > 0) thresholds[place].push([transition, least]);
      if (most < Infinity) thresholds[place].push([~transition, most + 1]);
      lacking[transition] += +(initial[place] < least) + +(initial[place] > most);
    }
  });
  for (const list of thresholds) list.sort(([, a], [, b]) => a - b);
  return {
    effects: new Rows(transitions.map(({ effect }) => effect)),
    thresholds: new Rows(thresholds),
    lacking,
    mostTimes: Int32Array.from(transitions, mostTimesOf),
  };
});

/** The token game on a guarded net. A firing costs only what it changes, however large the net is, and can be taken back. */
export class Game {
  readonly tokens: Float64Array;
  /** The first `count` are the enabled transitions. */
  readonly enabled: Int32Array;
  count = 0;
  /** The arcs looked at so far: a clock that is the same on every machine. */
  work = 0;
  /** Set once a place has had more tokens than the largest weight. Going on could round a sum. */
  hasOverflowed = false;
  /** By transition, the guards that fail, and its position among the enabled. */
  private readonly lacking: Int32Array;
  private readonly positions: Int32Array;
  private readonly tables: ReturnType<typeof tablesOf>;

  constructor(readonly net: GuardedNet) {
    this.tables = tablesOf(net);
    this.tokens = new Float64Array(net.initial.length);
    [this.enabled, this.lacking, this.positions] = [0, 0, 0].map(
      () => new Int32Array(net.transitions.length),
    );
    this.restart();
  }

  restart(): void {
    const { lacking } = this;
    this.tokens.set(this.net.initial);
    lacking.set(this.tables.lacking);
    [this.count, this.hasOverflowed] = [0, false];
    for (let transition = 0; transition < lacking.length; transition++)
      if (lacking[transition] === 0) this.enable(transition);
    this.work += lacking.length >>> 2;
  }

  isEnabled(transition: number): boolean {
    return this.lacking[transition] === 0;
  }

  /** How often an enabled transition can fire in a row. */
  mostTimes(transition: number): number {
    const { guards, effect } = this.net.transitions[transition];
    let times = this.tables.mostTimes[transition];
    for (const { place, least, most } of guards) {
      const gain = tokensAt(effect, place);
      const room = gain < 0 ? this.tokens[place] - least : most - this.tokens[place];
      if (gain !== 0) times = Math.min(times, 1 + Math.floor(room / Math.abs(gain)));
      if (times === 1) break;
    }
    return times;
  }

  /** With negative `times` it takes firings back. */
  fire(transition: number, times: number): void {
    const { start: starts, place: places, tokens: gains } = this.tables.effects;
    for (let at = starts[transition]; at < starts[transition + 1]; at++)
      this.change(places[at], times * gains[at]);
  }

  private change(place: number, gain: number): void {
    const { start: starts, place: transitions, tokens: levels } = this.tables.thresholds;
    const before = this.tokens[place];
    const after = (this.tokens[place] = before + gain);
    const low = gain > 0 ? before : after;
    const high = gain > 0 ? after : before;
    const end = starts[place + 1];
    this.work += 2;
    if (after > LARGEST_WEIGHT) this.hasOverflowed = true;
    if (end === starts[place] || low >= levels[end - 1]) return;
    for (let at = starts[place]; at < end && levels[at] <= high; at++, this.work++) {
      if (levels[at] <= low) continue;
      const transition = transitions[at] < 0 ? ~transitions[at] : transitions[at];
      if (transitions[at] < 0 === gain > 0) {
        if (this.lacking[transition]++ === 0) this.disable(transition);
      } else if (--this.lacking[transition] === 0) this.enable(transition);
    }
  }

  private enable(transition: number): void {
    this.enabled[(this.positions[transition] = this.count++)] = transition;
  }

  private disable(transition: number): void {
    const moved = this.enabled[--this.count];
    this.enabled[(this.positions[moved] = this.positions[transition])] = moved;
  }
}
