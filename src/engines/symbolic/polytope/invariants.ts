import type { Task } from '../../../base/task.js';
import { tokensAt, type Multiset } from '../../../net/multiset.js';
import type { Event, Model } from '../../../semantics/model.js';
import { latticePoints } from './lattice-points.js';
import { Polytope } from './polytope.js';
import { Tableau, Unsuitable, type Equation } from './tableau.js';

const MOST_CASES = 5000;

/** The place invariants of a plain net, as equations that the reachable markings satisfy. */
export class Invariants {
  readonly equations: Equation[];
  /** The transitions that are not plainly dead. */
  readonly events: Event[];
  /** The places in the order in which a token can get there. Those that are marked at first have rank 0. */
  private readonly ranks = new Map<number, number>();

  constructor(private readonly model: Model) {
    const { initial, events, placeCount } = model;
    const { ranks } = this;
    for (const [place] of initial) ranks.set(place, 0);
    const mayFire = ({ pre }: Event): boolean => pre.every(([place]) => ranks.has(place));
    for (let size; size !== ranks.size;) {
      size = ranks.size;
      for (const { post } of events.filter(mayFire))
        for (const [place] of post) if (!ranks.has(place)) ranks.set(place, ranks.size + 1);
    }
    this.events = events.filter(mayFire);
    const dense = (tokens: Multiset): number[] =>
      Array.from({ length: placeCount }, (_, place) => tokensAt(tokens, place));
    const effects = Tableau.of(
      placeCount,
      this.events.map(({ effect }) => ({ factors: dense(effect), constant: 0 })),
    )!;
    this.equations = effects.nonbasic.map((place) => {
      const factors = dense([[place, 1]]);
      for (const row of effects.rows) factors[row.basic] = 0 - row.factors[place];
      return { factors, constant: valueOf(factors, initial) };
    });
  }

  /**
   * Whether it can prove that each solution is reachable. Take the transitions that raise the highest place that they change, where that
   * is empty at first. Undoing those comes to an end. If the initial marking is the only solution where it does, all others come from that.
   */
  *areComplete(): Task<boolean> {
    const rankOf = ([place]: Multiset[number]): number => this.ranks.get(place)!;
    const forwards = this.events.filter(({ effect }) => {
      const [highest] = effect.toSorted((a, b) => rankOf(b) - rankOf(a));
      return effect.length > 0 && rankOf(highest) > 0 && highest[1] > 0;
    });
    return (
      (yield* this.countLacking(
        forwards.map(({ post }) => post),
        1n,
      )) === 1n
    );
  }

  /** The solutions that cover none of some multisets. It stops once they are more than `enough`. */
  *countLacking(needs: readonly Multiset[], enough?: bigint): Task<bigint> {
    const { placeCount } = this.model;
    // In each case, some places have a fixed number of tokens, and the others at least so many.
    const cases = [
      { tokens: new Array<number>(placeCount).fill(0), free: [...new Array(placeCount).keys()] },
    ];
    let count = 0n;
    for (let seen = 0; cases.length > 0 && count <= (enough ?? count); seen++, yield) {
      if (seen > MOST_CASES) throw new Unsuitable();
      const { tokens, free } = cases.pop()!;
      const equations = this.equations.map(({ factors, constant }) => ({
        factors: free.map((place) => factors[place]),
        constant: constant - valueOf(factors, [...tokens.entries()]),
      }));
      if (!Tableau.of(free.length, equations)?.moveToVertex()) continue;
      const [lacking] = needs
        .map((need) => need.filter(([place, least]) => tokens[place] < least))
        .filter((rest) => rest.every(([place]) => free.includes(place)))
        .sort((a, b) => a.length - b.length) as (Multiset | undefined)[];
      if (lacking === undefined)
        count += (yield* latticePoints((yield* Polytope.of(free.length, equations))!))[0];
      else if (lacking.length > 0) {
        const [[place]] = lacking;
        cases.push({ tokens: tokens.with(place, tokens[place] + 1), free });
        cases.push({ tokens, free: free.filter((other) => other !== place) });
      }
    }
    return count;
  }
}

export const valueOf = (factors: readonly number[], tokens: Multiset): number =>
  tokens.reduce((sum, [place, count]) => sum + factors[place] * count, 0);
