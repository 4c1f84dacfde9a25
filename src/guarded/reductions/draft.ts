import { multiset, tokensAt } from '../../net/multiset.js';
import type { Guard } from '../../semantics/enabled.js';
import type { GuardedNet, GuardedTransition } from '../net.js';

/**
 * What a reduction must keep of the observed places. Each keeps more than the one before: the markings that they can have; the
 * sequences of those, up to repetition; the branching too; and the number of steps, which a next operator counts.
 */
export const [REACHABILITY, SEQUENCES, BRANCHING, STEPS] = [0, 1, 2, 3];

/** The transitions of the given net that one stands for: a single one, or `length` of them in a row. */
export type Origin = number | { readonly first: Origin; readonly second: Origin; readonly length: number };

export const lengthOf = (origin: Origin): number => (typeof origin === 'number' ? 1 : origin.length);

export interface DraftTransition extends GuardedTransition {
  readonly origin: Origin;
}

export const guardOn = ({ guards }: GuardedTransition, place: number): Guard | undefined =>
  guards.find((guard) => guard.place === place);

export const gainOn = ({ effect }: GuardedTransition, place: number): number => tokensAt(effect, place);

/** The guards that hold where all of these do. */
export function merged(guards: readonly Guard[]): Guard[] {
  const byPlace = new Map<number, Guard>();
  for (const { place, least, most } of guards) {
    const known = byPlace.get(place) ?? { least: 0, most: Infinity };
    byPlace.set(place, { place, least: Math.max(least, known.least), most: Math.min(most, known.most) });
  }
  return [...byPlace.values()].filter(({ least, most }) => least > 0 || most < Infinity);
}

export const shifted = ({ place, least, most }: Guard, tokens: number): Guard => ({
  place,
  least: least + tokens,
  most: most + tokens,
});

/** One transition that does what two do in a row. */
export function inSequence(first: DraftTransition, second: DraftTransition): DraftTransition {
  const later = second.guards.map((guard) => shifted(guard, -gainOn(first, guard.place)));
  return {
    guards: merged([...first.guards, ...later]),
    effect: multiset([...first.effect, ...second.effect]),
    origin: {
      first: first.origin,
      second: second.origin,
      length: lengthOf(first.origin) + lengthOf(second.origin),
    },
  };
}

/** A net that is being reduced. Its places keep their numbers, and one is gone once no transition touches it. */
export class Draft {
  readonly initial: Float64Array;
  readonly transitions = new Set<DraftTransition>();
  /** What has fired to give this initial marking. */
  readonly prefix: [origin: Origin, times: number][] = [];
  /** It grows with each change. */
  changes = 0;
  private readonly touching: Set<DraftTransition>[];
  /** By place, how many transitions it can disable by having too many tokens. */
  private readonly inhibited: Int32Array;

  constructor(
    { initial }: GuardedNet,
    readonly observed: ReadonlySet<number>,
    readonly keeps: number,
  ) {
    this.initial = initial.slice();
    this.touching = Array.from(initial, () => new Set());
    this.inhibited = new Int32Array(initial.length);
  }

  get places(): number[] {
    return [...this.initial.keys()].filter((place) => this.touching[place].size > 0);
  }

  /** The transitions that have a guard or an effect on a place. */
  around(place: number): DraftTransition[] {
    return [...this.touching[place]];
  }

  /** Whether no formula sees a place, and more tokens on it disable nothing. */
  isHidden(place: number): boolean {
    return !this.observed.has(place) && this.inhibited[place] === 0;
  }

  add(transition: DraftTransition): void {
    this.transitions.add(transition);
    this.note(transition, 'add');
  }

  remove(transition: DraftTransition): void {
    if (this.transitions.delete(transition)) this.note(transition, 'delete');
  }

  replace(transition: DraftTransition, changes: Partial<GuardedTransition>): void {
    this.remove(transition);
    this.add({ ...transition, ...changes });
  }

  private note(transition: DraftTransition, change: 'add' | 'delete'): void {
    this.changes++;
    for (const [place] of transition.effect) this.touching[place][change](transition);
    for (const { place, most } of transition.guards) {
      this.touching[place][change](transition);
      if (most < Infinity) this.inhibited[place] += change === 'add' ? 1 : -1;
    }
  }
}
