import { Halt, type Stop } from '../../base/stop.js';
import { isHda } from '../../semantics/four-semantics.js';
import { HIDDEN } from '../../net/actions.js';
import type { Alphabet, ComparisonLevel, Subject } from './actions.js';
import { LevelExploration } from './exploration.js';
import { InclusionSearch } from './inclusion.js';
import { quotientOf, type Lts } from './lts.js';
import type { Meter } from './meter.js';
import { Refinement } from './refinement.js';
import {
  gameWitness,
  INCLUSIONS,
  traceWitness,
  type Question,
  type Verdicts,
  type Witness,
} from './verdicts.js';
import { saturate, type Saturated } from './weak.js';

/** The moves that the first look may go through, and the last one, which is for what cannot be decided on the whole systems. */
const FIRST_LOOK = 20_000;
const LAST_LOOK = 5_000_000;
/** The steps of a huge net are looked at up to these sizes. */
const SMALL_STEPS = [2, 3];

export interface ComparisonMeans {
  subjects: Subject[];
  actions: string[];
  /** Gives a fresh budget of memory, for at most this much work. */
  meter(mostWork?: number): Meter;
}

/** The classes of bisimilarity of a whole system: weak, if it has internal moves. */
export function* bisimilarityOf(whole: Lts): Generator<void, Saturated & { refinement: Refinement }> {
  const { lts, stateOf } = whole.hasInternalMoves
    ? yield* saturate(whole)
    : { lts: whole, stateOf: (state: number): number => state };
  const refinement = new Refinement(lts);
  yield* refinement.run();
  return { lts, stateOf, refinement };
}

/** The work of each look. The last has room for every pair of transitions. */
export function looksFor({ subjects }: ComparisonMeans): number[] {
  const most = Math.min(LAST_LOOK, 4 * Math.max(...subjects.map(({ actionOf }) => actionOf.length)) ** 2);
  const looks = [FIRST_LOOK];
  while (looks.at(-1)! < most) looks.push(4 * looks.at(-1)!);
  return looks;
}

/** Finds the verdicts of one level: first by looks near the initial states, and then on the whole systems. */
export class LevelComparison {
  stop: Stop | undefined;
  private readonly verdicts: Partial<Record<Question, boolean>> = {};
  private readonly witnesses: Partial<Record<Question, Witness>> = {};
  private readonly hides: boolean;

  constructor(
    readonly level: ComparisonLevel,
    private readonly means: ComparisonMeans,
    private readonly onlyTraces: boolean,
  ) {
    this.hides = means.subjects.some(({ actionOf }) => actionOf.includes(HIDDEN));
  }

  get result(): Verdicts {
    const { bisimilar = null, leftInRight = null, rightInLeft = null } = this.verdicts;
    const witnesses = Object.entries(this.witnesses).filter(
      ([question]) => !this.onlyTraces || question !== 'bisimilar',
    );
    return {
      ...(!this.onlyTraces && { bisimilar }),
      leftInRight,
      rightInLeft,
      ...(witnesses.length > 0 && { witnesses: Object.fromEntries(witnesses) }),
      ...(!this.isDecided && { unknown: this.stop?.message }),
    };
  }

  get isDecided(): boolean {
    return (
      (this.onlyTraces || this.verdicts.bisimilar !== undefined) &&
      INCLUSIONS.every((question) => this.verdicts[question] !== undefined)
    );
  }

  /** Looks for a difference among so many moves, unless one is known. */
  *look(work: number): Generator<void> {
    if (this.isDecided || this.differsInTraces) return;
    // Leaving out large steps keeps a difference true, unless hidden events run in them that could not run in turn.
    const mayCut =
      this.level === 'step' && (!this.hides || this.means.subjects.every(({ model }) => isHda(model)));
    const bounds = mayCut ? (work > FIRST_LOOK ? SMALL_STEPS : [Infinity, ...SMALL_STEPS]) : [Infinity];
    for (const maxDim of bounds)
      if (!this.isDecided && !this.differsInTraces) yield* this.attempt(this.lookNearby(work, maxDim));
  }

  /** With the reason why one net is infinite, it goes no further than a long look. */
  *decide(infinite?: Stop): Generator<void> {
    const hasShortest = Object.values(this.witnesses).every(({ shortest }) => shortest !== false);
    if (this.isDecided || infinite) {
      if (!this.isDecided || !hasShortest) yield* this.searchTraces(LAST_LOOK);
      this.stop = infinite;
      return;
    }
    yield* this.attempt(this.decideWhole());
    // One of the nets may be small, and then its traces can still be followed in the other.
    if (!this.isDecided)
      yield* this.searchTraces(this.stop?.reason === 'memory-limit' ? Infinity : LAST_LOOK);
  }

  private get differsInTraces(): boolean {
    return INCLUSIONS.some((question) => this.verdicts[question] === false);
  }

  private explore(mostWork?: number, maxDim?: number): LevelExploration {
    const { subjects, actions } = this.means;
    return new LevelExploration(subjects, actions, this.level, this.means.meter(mostWork), maxDim);
  }

  /** A limit of memory or of the firing rules ends one attempt, and no other. */
  private *attempt(work: Generator<void>): Generator<void> {
    try {
      yield* work;
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      this.stop = error.stop;
    }
  }

  private isOpen(question: Question, isExact: boolean): boolean {
    return this.verdicts[question] === undefined || (isExact && this.witnesses[question]?.shortest === false);
  }

  private *searchTraces(mostWork: number): Generator<void> {
    for (const [side, question] of INCLUSIONS.entries()) {
      if (!this.isOpen(question, true)) continue;
      const exploration = this.explore(mostWork);
      yield* this.attempt(this.searchIn(exploration, (state) => exploration.expand(state), side, true));
    }
  }

  /** It notes nothing if the exploration's meter is spent first. */
  private *searchIn(
    { lts, alphabet }: LevelExploration,
    expand: (state: number) => Iterable<void>,
    side: number,
    isExact: boolean,
  ): Generator<void> {
    const search = yield* lts.meter.within(new InclusionSearch(lts, expand, this.hides).find(side, 1 - side));
    if (search && (search.result || isExact)) this.noteTrace(side, search.result, alphabet, isExact);
  }

  private noteTrace(side: number, trace: number[] | undefined, alphabet: Alphabet, isExact: boolean): void {
    const { verdicts, witnesses } = this;
    verdicts[INCLUSIONS[side]] = trace === undefined;
    if (trace === undefined) return;
    witnesses[INCLUSIONS[side]] = {
      ...traceWitness(trace, side, alphabet),
      ...(!isExact && trace.length > 1 && { shortest: false }),
    };
    verdicts.bisimilar = false;
    [witnesses.bisimilar] = INCLUSIONS.flatMap((question) => witnesses[question] ?? []).sort(
      (a, b) => a.after.length - b.after.length,
    );
  }

  private *lookNearby(work: number, maxDim: number): Generator<void> {
    const exploration = this.explore(work, maxDim);
    const { lts, alphabet } = exploration;
    const depth = yield* exploration.exploreNearby();
    // A search that needs a state beyond the look has used up its work.
    const stayNearby = function* (state: number): Generator<void> {
      if (lts.isExpanded(state)) return;
      lts.meter.exhaust();
      yield;
    };
    for (const [side, question] of INCLUSIONS.entries()) {
      lts.meter.restart();
      if (this.isOpen(question, false))
        yield* this.attempt(this.searchIn(exploration, stayNearby, side, maxDim === Infinity));
    }
    if (this.onlyTraces || this.hides || this.verdicts.bisimilar !== undefined) return;
    // What k rounds of refinement say of the initial states depends only on the states less than k moves from them.
    lts.meter.liftLimit();
    const refinement = new Refinement(lts);
    const areApart = (): boolean => refinement.classOf[0] !== refinement.classOf[1];
    yield* refinement.run((round) => round >= depth || areApart());
    if (areApart()) this.noteGame(gameWitness(lts, refinement, [0, 1], alphabet));
    else if (depth === Infinity && maxDim === Infinity) this.noteBisimilar();
  }

  private *decideWhole(): Generator<void> {
    const exploration = this.explore();
    const { lts: whole, alphabet } = exploration;
    yield* exploration.exploreAll();
    const { lts, stateOf, refinement } = yield* bisimilarityOf(whole);
    const states = [0, 1].map(stateOf);
    const classes = states.map((state) => refinement.classOf[state]);
    if (classes[0] === classes[1]) return this.noteBisimilar();
    if (this.verdicts.bisimilar === undefined) this.noteGame(gameWitness(lts, refinement, states, alphabet));
    // In the quotient, the search stops wherever the two nets have come to behave alike.
    const classOf = Int32Array.from({ length: whole.size }, (_, state) => refinement.classOf[stateOf(state)]);
    const quotient = yield* quotientOf(
      whole,
      { classOf, count: refinement.count },
      { isStable: lts === whole, isWeak: true },
    );
    for (const [side, question] of INCLUSIONS.entries()) {
      if (this.isOpen(question, true))
        this.noteTrace(
          side,
          yield* new InclusionSearch(quotient).find(classes[side], classes[1 - side]),
          alphabet,
          true,
        );
    }
  }

  private noteBisimilar(): void {
    Object.assign(this.verdicts, { bisimilar: true, leftInRight: true, rightInLeft: true });
  }

  private noteGame(witness: Witness): void {
    this.verdicts.bisimilar = false;
    this.witnesses.bisimilar = witness;
  }
}
