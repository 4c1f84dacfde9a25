import { sameKey, type Keys } from '../../base/keys/key-buffer.js';
import { remembered } from '../../base/remembered.js';
import type { Task } from '../../base/task.js';
import { holds } from '../../logic/conditions.js';
import type { Fairness } from '../../logic/fairness.js';
import { outermost, type Formula } from '../../logic/formula.js';
import { conditionsIn, holdsOnLasso, type Ltl } from '../../logic/ltl.js';
import type { Witness } from '../../logic/queries.js';
import { multiset, negated, tokensAt, type Multiset } from '../../net/multiset.js';
import type { NumberedCell } from '../../semantics/cell.js';
import type { Model } from '../../semantics/model.js';
import type { Move } from '../../semantics/moves.js';
import { Duties, STUTTER } from '../successors/duties.js';
import { keyAt, type StateWalk } from '../successors/state-walk.js';

const NO_UNTILS = new Set<number>();

/** The places in which more tokens disable nothing, and change no weight. */
const harmlessIn = remembered(({ placeCount, capacity, events, hasMemory, timing }: Model): Uint8Array => {
  const isHarmless = new Uint8Array(placeCount).map(
    (_, place) => +(!hasMemory && !timing && capacity[place] === Infinity),
  );
  for (const { inhibitors, reads } of events)
    for (const [place] of [...inhibitors, ...reads]) isHarmless[place] = 0;
  return isHarmless;
});

const atomsOf = (conditions: readonly Formula[]): Formula[] =>
  outermost(conditions, ({ kind }) => kind === 'atMost' || kind === 'enabled');

/** A state that a run may come back to, with the same tokens or with more. */
export class CycleStart {
  private readonly key: Keys;
  private readonly marking: Multiset;
  private readonly running: string;

  /** The walk stands on the key. */
  constructor(
    private readonly walk: StateWalk,
    key: Keys,
  ) {
    [this.key, this.marking, this.running] = [keyAt(key, 0), walk.cell.marking.terms(), runningIn(walk.cell)];
  }

  /** What the run has added by the state on which the walk stands now, if it could repeat that for ever. */
  gainsAt(key: Keys): Multiset | undefined {
    const { cell, space } = this.walk;
    if (sameKey(this.key, 0, key, 0)) return [];
    if (
      this.marking.some(([place, tokens]) => cell.marking.tokens[place] < tokens) ||
      runningIn(cell) !== this.running
    )
      return undefined;
    const gains = multiset([...cell.marking.terms(), ...negated(this.marking)]);
    return gains.length > 0 && gains.every(([place]) => harmlessIn(space.model)[place]) ? gains : undefined;
  }
}

const runningIn = ({ events, dimension }: NumberedCell): string => events.subarray(0, dimension).join();

/** A run that ends in a deadlock, or in a cycle. The cycle may add tokens with each round. */
export class Lasso {
  private constructor(
    private readonly walk: StateWalk,
    private readonly edges: number[],
    /** The number of edges before the cycle. */
    private readonly loop: number,
    private readonly gains: Multiset,
    readonly witness: Witness,
  ) {}

  /** Takes those of some moves that have an edge, if they make a lasso. */
  static *along(walk: StateWalk, prefix: readonly Move[], cycle: readonly Move[]): Task<Lasso | undefined> {
    const [edges, moves] = [[] as number[], [] as Move[]];
    let key = walk.space.initialKey();
    function* follow(wanted: readonly Move[]): Task<void> {
      for (const move of wanted) {
        // Over markings, the edge of a starter has its terminator in it.
        const edge = walk.edgeOf(move);
        if (edge === undefined) continue;
        edges.push(edge);
        moves.push(...walk.movesOf(edge));
        yield walk.load((key = walk.target(edge)));
      }
    }
    walk.load(key);
    yield* follow(prefix);
    const [start, loop, movesBefore] = [new CycleStart(walk, key), edges.length, moves.length];
    yield* follow(cycle);
    if (walk.edges === 0)
      return new Lasso(walk, [...edges, STUTTER], edges.length, [], { moves, grade: 'rough' });
    const gains = edges.length > loop ? start.gainsAt(key) : undefined;
    return gains && new Lasso(walk, edges, loop, gains, { moves, loop: movesBefore, grade: 'rough' });
  }

  /** For each formula, whether the run is fair and is sure to satisfy it. */
  *satisfies(formulas: readonly Ltl[], fairness: Fairness | undefined): Task<boolean[]> {
    const { walk, edges, loop } = this;
    const conditions = new Map(formulas.flatMap(conditionsIn).map((condition) => [condition.key, condition]));
    const truths = new Map([...conditions.keys()].map((key) => [key, new Uint8Array(edges.length)]));
    const grows = this.gains.length > 0;
    const [atoms, changing] = [grows ? atomsOf([...conditions.values()]) : [], new Set<string>()];
    const duties = new Duties(fairness);
    walk.load(walk.space.initialKey());
    for (const [at, edge] of edges.entries()) {
      for (const [key, condition] of conditions) truths.get(key)![at] = +holds(condition, walk.cell);
      if (at >= loop) {
        duties.add(walk, [{ edge, untils: NO_UNTILS }]);
        if (grows && fairness && !this.keepsStarters()) return formulas.map(() => false);
        for (const atom of atoms) if (!this.keeps(atom)) changing.add(atom.key);
      }
      if (edge !== STUTTER) yield walk.load(walk.target(edge));
    }
    const results: boolean[] = [];
    for (const formula of formulas) {
      const repeats =
        changing.size === 0 || !atomsOf(conditionsIn(formula)).some(({ key }) => changing.has(key));
      yield void results.push(
        duties.areDone && repeats && holdsOnLasso(formula, edges.length, loop, ({ key }) => truths.get(key)!),
      );
    }
    return results;
  }

  /** Whether an atom is in each later round as it is in the state in hand. */
  private keeps(atom: Formula): boolean {
    const isTrue = holds(atom, this.walk.cell);
    if (atom.kind === 'enabled') return isTrue || atom.events.every((event) => this.staysDisabled(event));
    const { places } = (atom as Formula & { kind: 'atMost' }).term;
    const slope = places.reduce((sum, [place, factor]) => sum + factor * tokensAt(this.gains, place), 0);
    return isTrue ? slope <= 0 : slope >= 0;
  }

  private keepsStarters(): boolean {
    const { cell, space } = this.walk;
    const starters = new Set(cell.starters.subarray(0, cell.lastStarter));
    return space.model.events.every((_, event) => starters.has(event) || this.staysDisabled(event));
  }

  private staysDisabled(event: number): boolean {
    const { cell, space } = this.walk;
    const lacking = space.model.events[event].pre.filter(
      ([place, needed]) => cell.marking.tokens[place] < needed,
    );
    // If it lacks no token, something else is in its way, and that does not look at the places that grow.
    return lacking.length === 0 || lacking.some(([place]) => tokensAt(this.gains, place) === 0);
  }
}
