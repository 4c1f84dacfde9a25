import { dropped } from '../../base/garbage.js';
import { Attempt, type DiagramTask } from './attempt.js';
import { newDiagnosis, timed } from './diagnosis.js';
import { DiagramFull } from './diagrams/diagram.js';
import type { PlaceOrder } from './levels.js';
import { Candidates } from './orders/candidates.js';
import { byPace, gainOf, nextScoreAt, score, shareOfLeader } from './pace.js';
import { POLICY } from './policy.js';
import type { Skeleton } from '../../structure/skeleton.js';
import type { SavedAttempt, SavedSearch } from './saved-diagrams.js';
import type { Key } from './sweeps/keys.js';

/** More work than any run does. */
const FOR_GOOD = 1e12;

/** Thrown where no order lets the diagram fit. */
export class NoRoom extends Error {}

/**
 * The order of places decides nearly everything, and no score foretells the best. So several orders take turns, and
 * the more markings one has found for its work, the larger its share. Shares go by work and not by time, so one
 * unbroken thread chooses alike on every machine. Whoever has the lowest `pass`, which is work divided by share, goes next.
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
  private isSettled = false;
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

  /** Works on a task for a moment, with so many findings in hand. It gives the result once an attempt has it. */
  advance<Result>(
    key: Key,
    task: DiagramTask<Result>,
    findings: number,
  ): { result: Result; attempt: Attempt } | undefined {
    const { attempts, diagnosis } = this;
    dropped(this.garbage);
    this.garbage = 0;
    const attempt = attempts.reduce((a, b) => (b.pass < a.pass ? b : a), attempts[0]) as Attempt | undefined;
    if (attempt === undefined || this.candidatesPass < attempt.pass)
      return void timed(diagnosis, 'orders', () => this.propose());
    const before = attempt.diagram.work;
    try {
      const next = timed(diagnosis, attempt.hasStates ? 'sweep' : 'markings', () =>
        this.work(attempt, key, task),
      );
      return next?.done ? { result: next.value, attempt } : undefined;
    } finally {
      score(attempt, findings);
      this.attempts.sort(byPace);
      // A pause costs the attempt its turn too, or short runs would all go to the first.
      attempt.pass += (attempt.diagram.work - before) / this.shareOf(attempt);
      const leader = attempt.hasStates || attempts.length === 0 ? attempt : attempts[0];
      if (leader === attempts[0] || !diagnosis.isChosen)
        Object.assign(diagnosis, { order: leader.order, isChosen: leader.hasStates });
      diagnosis.peakNodes = Math.max(diagnosis.peakNodes, attempt.diagram.peakCount);
    }
  }

  add(saved: Pick<SavedAttempt, 'order' | 'pass'>): Attempt {
    const attempt = new Attempt(this.skeleton, saved, this.bytes, this.poll);
    if (this.attempts.length === POLICY.mostAttempts)
      this.drop(this.attempts.reduce((a, b) => (this.shareOf(b) <= this.shareOf(a) ? b : a)));
    this.attempts.push(attempt);
    this.diagnosis.ordersTried++;
    this.makeRoom(attempt);
    return attempt;
  }

  /** Begins with an order that is known to work. No other is tried unless that outgrows the memory. */
  trust(order: PlaceOrder): void {
    this.add({ order, pass: 0 });
    this.candidatesPass = FOR_GOOD;
  }

  /** Frees the work on a task that is over. */
  forget(key: Key): void {
    for (const attempt of this.attempts) attempt.forget(key);
  }

  /** Gives one attempt all the time and memory from now on. A task that outgrows that is given up, and the attempt stays. */
  keepOnly(kept: Attempt): void {
    this.isSettled = true;
    for (const attempt of this.attempts) if (attempt !== kept) this.drop(attempt);
    this.candidatesPass = kept.pass + FOR_GOOD;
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
    const rank = this.attempts.indexOf(attempt) + 1;
    const role =
      this.isHelper && !this.attempts[0]?.hasStates ? 'asHelper' : this.isFocused ? 'withHelper' : 'alone';
    const { rankExponent, gainingShare } = POLICY;
    const forGain =
      gainingShare[role] * this.rankByGain(attempt) ** -(role === 'asHelper' ? 1 : rankExponent);
    return (rank === 1 && shareOfLeader(attempt)) || Math.max(rank ** -rankExponent, forGain);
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
    const isExhausted = proposal.done || candidates.round > this.lastNewRound + POLICY.idleRounds;
    if (isExhausted && this.attempts.length === 0) throw new NoRoom();
    const share = POLICY.searchShare[this.isFocused ? 'withHelper' : candidates.round < 2 ? 'early' : 'late'];
    this.candidatesPass += proposal.done ? FOR_GOOD : (1000 + candidates.work - before) / share;
  }

  /** One slice of an attempt. It gives nothing if that has outgrown its room. */
  private work<Result>(
    attempt: Attempt,
    key: Key,
    task: DiagramTask<Result>,
  ): IteratorResult<void, Result> | undefined {
    const { diagram } = attempt;
    // A long slice on a small share would keep it waiting long after it has moved up.
    const until = Math.min(
      nextScoreAt(attempt),
      diagram.work + POLICY.longestSlice * Math.min(1, 4 * this.shareOf(attempt)),
    );
    const room = this.makeRoom(attempt);
    for (let hasCollected = false; ;) {
      try {
        diagram.spend(20);
        const next = attempt.step(key, task);
        if (next.done || diagram.work > until) return next;
        hasCollected = false;
      } catch (error) {
        if (!(error instanceof DiagramFull)) throw error;
        const isStuck = hasCollected && !attempt.dropTasks(key, 0);
        if (isStuck || !attempt.collect(key)) return void this.outgrown(attempt, room, key);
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

  private outgrown(attempt: Attempt, room: number, key: Key): void {
    if (this.isSettled) {
      attempt.forget(key);
      attempt.sheet.dropSweeps();
      attempt.collect();
      throw new NoRoom();
    }
    const behind = this.attempts.slice(this.attempts.indexOf(attempt) + 1);
    if (behind.length > 0 && room < 0.9 * this.bytes) {
      this.drop(behind.reduce((a, b) => (b.bytes > a.bytes ? b : a)));
    } else {
      this.drop(attempt);
      this.failures += room > this.bytes / 2 ? POLICY.failuresIfAlone : 1;
      if (this.failures >= POLICY.mostFailures) throw new NoRoom();
    }
  }
}
