import { dropped } from '../../base/garbage.js';
import { Attempt, type Aim, type SavedAttempt } from './attempt.js';
import { newDiagnosis, timed } from './diagnosis.js';
import { DiagramFull } from './diagrams/diagram.js';
import type { PlaceOrder } from './levels.js';
import { Candidates, type SavedCandidates } from './orders/candidates.js';
import { byPace, gainOf, isNewlyAhead, nextScoreAt, score } from './pace.js';
import type { Skeleton } from './skeleton.js';

const MOST_ATTEMPTS = 8;
const LONGEST_SLICE = 1_000_000;
/** The share of an attempt is its rank to the power of minus this. */
const [SHARES, STEEP_SHARES] = [1.7, 3.5];
/** The share of the attempt that gains most. A helper spreads its bets by gain, since the other thread bets on the leaders. */
const GAINING_SHARES = { alone: 0.3, withHelper: 0.05, asHelper: 3 };
const PROBATION_WORK = 200_000;
/** A leader whose time goes into arithmetic, and not into its diagram, has little to fear from other orders. */
const NARROW_SHARE = 30;
/** Nor, for a while, has one that has found all markings. */
const AHEAD_SHARE = 6;
/** So many units of the search for orders take as long as one of a diagram. */
const ORDER_WORK = 4;
/** It gives up once this many attempts have outgrown the memory, or a few that had most of it. */
const MOST_FAILURES = 24;
const ALONE_FAILURE = 6;
/** A small net has few orders. After so many rounds without a new one, all are taken to have been tried. */
const IDLE_ROUNDS = 1;
const TRUSTED_WORK = 1e12;

/** Thrown where no order lets the diagram fit. */
export class NoRoom extends Error {}

/** The search for orders, and where it stands among the attempts. */
export interface SavedSearch {
  candidates: SavedCandidates;
  pass: number;
}

/**
 * The order of places decides nearly everything, and no score foretells the best. So several orders take turns, and
 * the more markings one has found for its work, the larger its share. Shares go by work and not by time, so the same
 * order wins on every machine. Whoever has the lowest `pass`, which is work divided by share, goes next.
 */
export class Portfolio {
  /** The most promising first. */
  attempts: Attempt[] = [];
  /** Set while another thread tries new orders. */
  keepsToLeaders = false;
  readonly diagnosis = newDiagnosis();
  private readonly candidates: Candidates;
  private readonly proposals: Generator<PlaceOrder | undefined>;
  private candidatesPass: number;
  private failures = 0;
  private lastNewRound: number;
  /** The bytes of dropped attempts, which can be freed once no caller holds them. */
  private garbage = 0;

  constructor(
    readonly skeleton: Skeleton,
    private readonly bytes: number,
    private readonly poll: () => void,
    search?: SavedSearch,
    private readonly isHelper = false,
  ) {
    this.candidates = new Candidates(skeleton, this.diagnosis, isHelper, search?.candidates);
    // That cannot pause, so a resumed run does it while it loads, and not in its time slice.
    if (search) this.candidates.prepare();
    this.proposals = this.candidates.all();
    this.candidatesPass = search?.pass ?? 0;
    this.lastNewRound = this.candidates.round;
  }

  /** Nothing, once an order has outgrown the memory and none is left: a later run may have more, and tries them again. */
  get search(): SavedSearch | undefined {
    if (this.failures > 0 && this.attempts.length === 0) return undefined;
    return { candidates: this.candidates.save(), pass: this.candidatesPass };
  }

  /** Works for a moment towards an aim, which is the `stage`-th of the run. It gives the result once an attempt has it. */
  advance<Result>(aim: Aim<Result>, stage: number): { result: Result; attempt: Attempt } | undefined {
    const { attempts, diagnosis } = this;
    dropped(this.garbage);
    this.garbage = 0;
    const attempt = attempts.reduce((a, b) => (b.pass < a.pass ? b : a), attempts[0]) as Attempt | undefined;
    if (attempt === undefined || this.candidatesPass < attempt.pass)
      return void timed(diagnosis, 'orders', () => this.propose());
    const before = attempt.diagram.work;
    try {
      const next = timed(diagnosis, attempt.sheet.hasSets ? 'sweep' : 'markings', () =>
        this.work(attempt, aim),
      );
      return next?.done ? { result: next.value, attempt } : undefined;
    } finally {
      score(attempt, stage);
      this.attempts.sort(byPace);
      // A pause costs the attempt its turn too, or short runs would all go to the first.
      attempt.pass += (attempt.diagram.work - before) / this.shareOf(attempt);
      const leader = attempt.sheet.hasSets || attempts.length === 0 ? attempt : attempts[0];
      if (leader === attempts[0] || !diagnosis.isChosen)
        Object.assign(diagnosis, { order: leader.order, isChosen: leader.sheet.hasSets });
      diagnosis.peakNodes = Math.max(diagnosis.peakNodes, attempt.diagram.peakCount);
    }
  }

  add(saved: Pick<SavedAttempt, 'order' | 'pass'>): Attempt {
    const attempt = new Attempt(this.skeleton, saved, this.bytes, this.poll);
    if (this.attempts.length === MOST_ATTEMPTS)
      this.drop(this.attempts.reduce((a, b) => (this.shareOf(b) <= this.shareOf(a) ? b : a)));
    this.attempts.push(attempt);
    this.diagnosis.ordersTried++;
    this.makeRoom(attempt);
    return attempt;
  }

  /** Begins with an order that is known to work. No other is tried unless that outgrows the memory. */
  trust(order: PlaceOrder): void {
    this.add({ order, pass: 0 });
    this.candidatesPass = TRUSTED_WORK;
  }

  /** Gives one attempt all the time and memory from now on. */
  keepOnly(kept: Attempt): void {
    for (const attempt of this.attempts) if (attempt !== kept) this.drop(attempt);
    this.candidatesPass = kept.pass + TRUSTED_WORK;
  }

  get spareBytes(): number {
    return this.attempts.reduce((left, { bytes }) => left - bytes, this.bytes);
  }

  drop(attempt: Attempt): void {
    this.attempts = this.attempts.filter((other) => other !== attempt);
    this.garbage += attempt.bytes;
  }

  private get isFocused(): boolean {
    return this.keepsToLeaders && this.candidates.round > 0;
  }

  private shareOf(attempt: Attempt): number {
    const { isFocused } = this;
    const rank = this.attempts.indexOf(attempt) + 1;
    if (rank === 1 && attempt.sheet.isNarrow) return NARROW_SHARE;
    if (rank === 1 && isNewlyAhead(attempt)) return AHEAD_SHARE;
    // An order that is new must get far enough to be compared.
    const forPace = rank ** -(isFocused && attempt.diagram.work > PROBATION_WORK ? STEEP_SHARES : SHARES);
    const role =
      this.isHelper && !this.attempts[0]?.sheet.hasSets ? 'asHelper' : isFocused ? 'withHelper' : 'alone';
    return Math.max(
      forPace,
      GAINING_SHARES[role] * this.rankByGain(attempt) ** -(role === 'asHelper' ? 1 : STEEP_SHARES),
    );
  }

  private rankByGain(attempt: Attempt): number {
    const gain = gainOf(attempt);
    return gain > 0 ? 1 + this.attempts.filter((other) => gainOf(other) > gain).length : Infinity;
  }

  private propose(): void {
    const { candidates } = this;
    const before = candidates.work;
    const proposal = this.proposals.next();
    if (proposal.value) {
      this.add({ order: proposal.value as PlaceOrder, pass: this.candidatesPass });
      this.lastNewRound = candidates.round;
    }
    const isExhausted = proposal.done || candidates.round > this.lastNewRound + IDLE_ROUNDS;
    if (isExhausted && this.attempts.length === 0) throw new NoRoom();
    const work = proposal.done ? Infinity : (1000 + candidates.work - before) / ORDER_WORK;
    this.candidatesPass += work * (this.isFocused ? 40 : candidates.round < 2 ? 1 : 4);
  }

  /** One slice of an attempt. It gives nothing if that has outgrown its room. */
  private work<Result>(attempt: Attempt, aim: Aim<Result>): IteratorResult<void, Result> | undefined {
    const { diagram } = attempt;
    // A long slice on a small share would keep it waiting long after it has moved up.
    const until = Math.min(
      nextScoreAt(attempt),
      diagram.work + LONGEST_SLICE * Math.min(1, 4 * this.shareOf(attempt)),
    );
    const room = this.makeRoom(attempt);
    for (let hasCollected = false; ;) {
      try {
        diagram.spend(20);
        const next = attempt.step(aim);
        if (next.done || diagram.work > until) return next;
        hasCollected = false;
      } catch (error) {
        if (!(error instanceof DiagramFull)) throw error;
        if (hasCollected || !attempt.collect()) return void this.outgrown(attempt, room, aim);
        hasCollected = true;
      }
    }
  }

  /** An attempt may have what the others leave. */
  private makeRoom(attempt: Attempt): number {
    const room = this.spareBytes + attempt.bytes;
    attempt.diagram.fitInto(room);
    return room;
  }

  private outgrown(attempt: Attempt, room: number, aim: Aim<unknown>): void {
    if (aim.abandon && this.attempts.length === 1) {
      aim.abandon(attempt.automaton);
      attempt.sheet.dropSweep();
      attempt.collect();
      throw new NoRoom();
    }
    const behind = this.attempts.slice(this.attempts.indexOf(attempt) + 1);
    if (behind.length > 0 && room < 0.9 * this.bytes) {
      this.drop(behind.reduce((a, b) => (b.bytes > a.bytes ? b : a)));
    } else {
      this.drop(attempt);
      this.failures += room > this.bytes / 2 ? ALONE_FAILURE : 1;
      if (this.failures >= MOST_FAILURES) throw new NoRoom();
    }
  }
}
