import { seededRandom } from '../base/random.js';
import { multiset, type Multiset } from '../net/multiset.js';
import { TokenGame } from '../simulation/token-game.js';
import type { Skeleton } from './skeleton.js';

/** Words of the bit set that says in which of some sampled markings a place has a token. */
const SAMPLE_WORDS = 16;
const WALK_LENGTH = 400;
const WORK_PER_ARC = 60;

type Arcs = [event: number, gain: number][];

/**
 * Finds sets of places that never hold more than one token: at most one is there at first, and no transition adds to
 * their sum. They are mostly the states of a sequential process, or the values of a variable. Sampled markings only
 * guide the search; each set is proved by its sums.
 */
export class OneTokenSearch {
  private work = 0;
  private readonly mostWork: number;
  private readonly changes: Arcs[];
  /** By place, the lists of places that are marked together with it when some transition starts or ends. */
  private readonly companions: Multiset[][];
  private readonly marked: Int32Array;
  private readonly isCandidate: Uint8Array;
  /** By place, the last search in which it was taken or ruled out. */
  private readonly decided: Int32Array;
  private searches = 0;

  constructor(private readonly skeleton: Skeleton) {
    const { model, events, initial } = skeleton;
    this.mostWork =
      200_000 + WORK_PER_ARC * events.reduce((sum, { pre, post }) => sum + pre.length + post.length, 0);
    this.changes = Array.from(initial, () => []);
    this.companions = Array.from(initial, () => []);
    this.isCandidate = Uint8Array.from(
      initial,
      (tokens, place) => +(tokens <= 1 && model.capacity[place] === Infinity),
    );
    this.decided = new Int32Array(initial.length);
    this.marked = new Int32Array(SAMPLE_WORDS * initial.length);
    events.forEach(({ pre, post, effect, inhibitors, reads }, index) => {
      for (const [place, gain] of effect) this.changes[place].push([index, gain]);
      for (const side of reads.length > 0 ? [multiset([...pre, ...reads]), post] : [pre, post])
        for (const [place] of side) this.companions[place].push(side);
      // That one place of a shared level is empty is no range of its values.
      for (const [place] of inhibitors) this.isCandidate[place] = 0;
    });
    this.sample();
  }

  /** The sets may overlap. */
  find(): number[][] {
    const { places } = this.skeleton;
    const covered = new Set<number>();
    const sets: number[][] = [];
    // A place with few arcs belongs to a process, and one with many is shared by several.
    for (const seed of places.toSorted((a, b) => this.companions[a].length - this.companions[b].length)) {
      if (covered.has(seed) || !this.isCandidate[seed] || this.work > this.mostWork) continue;
      const set = this.grow([seed], covered, true) ?? this.grow([seed], covered, false);
      for (const place of set ?? []) covered.add(place);
      if (set && set.length > 1) sets.push(set);
    }
    return sets;
  }

  /** Whether it can show that some places are part of such a set. All proofs together get as much work as `find`. */
  proves(places: readonly number[]): boolean {
    return (
      this.work <= 2 * this.mostWork &&
      places.every((place) => this.isCandidate[place]) &&
      this.grow(places, new Set(), false) !== undefined
    );
  }

  private sample(): void {
    const { model } = this.skeleton;
    const game = new TokenGame(model);
    const random = seededRandom(4);
    for (let step = 0, walk = 0, isOver = true; step < 8 * 32 * SAMPLE_WORDS && game.work < 400_000; step++) {
      if (isOver || step % WALK_LENGTH === 0) game.reset(model.initial);
      const bit = step >>> 3;
      for (let i = 0; i < game.size; i++) {
        if (game.tokens[game.marked[i]] > 1) this.isCandidate[game.marked[i]] = 0;
        if (step % 8 === 0) this.marked[SAMPLE_WORDS * game.marked[i] + (bit >>> 5)] |= 1 << bit;
      }
      const event = game.pick(4 * walk, random);
      const effect = event === undefined ? undefined : game.effectOf(event);
      isOver = effect === undefined;
      if (effect) game.apply(effect);
      else walk++;
    }
  }

  /** Follows the token back to where it comes from, and if `forwards` on to where it goes. Forced choices come first. */
  private grow(seeds: readonly number[], covered: Set<number>, forwards: boolean): number[] | undefined {
    const { decided, marked, changes, companions } = this;
    const { events, initial } = this.skeleton;
    const search = ++this.searches;
    const set: number[] = [];
    const seen = new Int32Array(SAMPLE_WORDS);
    const balance = new Map<number, number>();
    const [fresh, open]: number[][] = [[], []];
    let tokens = 0;
    const take = (place: number): void => {
      set.push(place);
      tokens += initial[place];
      decided[place] = search;
      for (let i = 0; i < SAMPLE_WORDS; i++) seen[i] |= marked[SAMPLE_WORDS * place + i];
      for (const side of companions[place]) {
        for (const [other] of side) decided[other] = search;
        this.work += side.length;
      }
      for (const [event, gain] of changes[place]) {
        balance.set(event, (balance.get(event) ?? 0) + gain);
        fresh.push(event);
      }
    };
    const fits = (place: number): boolean =>
      decided[place] !== search &&
      this.isCandidate[place] === 1 &&
      tokens + initial[place] <= 1 &&
      seen.every((bits, i) => (bits & marked[SAMPLE_WORDS * place + i]) === 0);
    const last = (place: number): number =>
      (covered.has(place) ? 1e6 : 0) + companions[place].length + Math.abs(place - seeds[0]) / 1e6;
    seeds.forEach(take);
    if (tokens > 1) return undefined;
    while (fresh.length + open.length > 0) {
      const mustChoose = fresh.length === 0;
      const event = (mustChoose ? open.shift() : fresh.pop())!;
      const excess = balance.get(event)!;
      if (excess === 0 || (excess < 0 && !forwards)) continue;
      const options = events[event].effect
        .filter(([place, gain]) => gain === -Math.sign(excess) && fits(place))
        .map(([place]) => place);
      this.work += events[event].effect.length;
      if (options.length === 0 && excess > 0) return undefined;
      if (options.length > 1 && !mustChoose) open.push(event);
      else if (options.length > 0) take(options.reduce((a, b) => (last(b) < last(a) ? b : a)));
    }
    return set.sort((a, b) => a - b);
  }
}
