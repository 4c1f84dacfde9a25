import { dropped } from '../../base/garbage.js';
import { Attempt } from './attempt.js';
import { DiagramFull, NO_PATH } from './diagrams/diagram.js';
import type { Finding, Findings } from './findings.js';
import type { PlaceOrder } from './levels.js';
import { Candidates } from './orders/candidates.js';
import type { Skeleton } from './skeleton.js';

const MOST_ATTEMPTS = 8;
/** Attempts are compared when they have done this much work, and each time that has grown by `GROWTH`. */
const FIRST_WORK = 30_000;
const GROWTH = 1.35;
const LONGEST_SLICE = 1_000_000;
/** A leader whose time goes into arithmetic, and not into its diagram, has little to fear from other orders. */
const NARROW_SHARE = 30;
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

/**
 * The order of places decides nearly everything, and no score foretells the best. So several orders take turns, and
 * the more markings one has found for its work, the larger its share. Shares go by work and not by time, so the same
 * order wins on every machine.
 */
export class Portfolio {
  /** The most promising first. */
  attempts: Attempt[] = [];
  readonly candidates: Candidates;
  private readonly proposals: Generator<PlaceOrder | undefined>;
  /** For each attempt and for the candidates: the work done, divided by the share at the time. The lowest goes next. */
  private readonly passes = new WeakMap<object, number>();
  private now = 0;
  private failures = 0;
  private lastNewRound: number;
  /** The bytes of dropped attempts, which can be freed once no caller holds them. */
  private garbage = 0;

  constructor(
    readonly skeleton: Skeleton,
    private readonly bytes: number,
    private readonly poll: () => void,
    readonly found: Findings,
    round = 0,
  ) {
    this.candidates = new Candidates(skeleton, round);
    this.proposals = this.candidates.all();
    this.lastNewRound = round;
  }

  /** Works for a moment towards the first of these findings that is missing. False if none is. */
  advance(wanted: readonly Finding[]): boolean {
    const missing = wanted.findIndex((finding) => this.found[finding] === undefined);
    if (missing >= 0) this.takeTurn(wanted[missing], missing);
    return missing >= 0;
  }

  /** Works for a moment towards an attempt that has all the markings, and gives it once there is one. */
  saturated(): Attempt | undefined {
    const attempt = this.attempts.find(({ reachable }) => reachable !== NO_PATH);
    if (attempt === undefined) this.takeTurn('markings', 0);
    return attempt;
  }

  add(order: PlaceOrder): Attempt {
    const attempt = new Attempt(this.skeleton, order, this.bytes, this.poll);
    if (this.attempts.length === MOST_ATTEMPTS) this.drop(this.attempts[MOST_ATTEMPTS - 1]);
    this.attempts.push(attempt);
    this.passes.set(attempt, this.now);
    this.makeRoom(attempt);
    return attempt;
  }

  /** Begins with an order that is known to work. No other is tried unless that outgrows the memory. */
  trust(order: PlaceOrder): void {
    this.add(order);
    this.passes.set(this.candidates, TRUSTED_WORK);
  }

  /** Gives one attempt all the memory. */
  keepOnly(attempt: Attempt): void {
    for (const other of this.attempts) if (other !== attempt) this.drop(other);
    attempt.diagram.fitInto(this.bytes);
  }

  private takeTurn(finding: Finding, stage: number): void {
    const { candidates, attempts } = this;
    dropped(this.garbage);
    this.garbage = 0;
    const passOf = (who: object): number => this.passes.get(who) ?? 0;
    const next = [...attempts, candidates].reduce((a, b) => (passOf(b) < passOf(a) ? b : a));
    this.now = passOf(next);
    if (next instanceof Attempt) {
      const rank = attempts.indexOf(next) + 1;
      const before = next.diagram.work;
      this.work(next, finding, stage);
      const share = rank === 1 && next.isNarrow ? NARROW_SHARE : rank ** -1.7;
      this.passes.set(next, this.now + (next.diagram.work - before) / share);
    } else {
      const before = candidates.work;
      const proposal = this.proposals.next();
      if (proposal.value) {
        this.add(proposal.value as PlaceOrder);
        this.lastNewRound = candidates.round;
      }
      const isExhausted = proposal.done || candidates.round > this.lastNewRound + IDLE_ROUNDS;
      if (isExhausted && this.attempts.length === 0) throw new NoRoom();
      const work = proposal.done ? Infinity : (1000 + candidates.work - before) / ORDER_WORK;
      this.passes.set(candidates, this.now + work * (candidates.round < 2 ? 1 : 4));
    }
  }

  private work(attempt: Attempt, finding: Finding, stage: number): void {
    const { diagram, scores } = attempt;
    const due = (): number => FIRST_WORK * GROWTH ** scores.length;
    const until = Math.min(due(), diagram.work + LONGEST_SLICE);
    const room = this.makeRoom(attempt);
    for (
      let hasCollected = false, steps = 0;
      steps === 0 || (diagram.work <= until && this.found[finding] === undefined);
    ) {
      try {
        diagram.spend(20);
        attempt.step(finding, this.found);
        hasCollected = false;
        steps++;
      } catch (error) {
        if (!(error instanceof DiagramFull)) throw error;
        if (hasCollected || !attempt.collect()) return this.outgrown(attempt, room);
        hasCollected = true;
      }
    }
    if (diagram.work <= due()) return;
    // Any sweep is ahead of any saturation.
    const score = attempt.reachable === NO_PATH ? attempt.logSize : 2 ** 40 * (1 + stage + attempt.swept);
    while (diagram.work > due()) scores.push(score);
    this.attempts.sort(byPace);
  }

  /** An attempt may have what the others leave. */
  private makeRoom(attempt: Attempt): number {
    const room = this.attempts.reduce(
      (left, other) => left - (other === attempt ? 0 : other.bytes),
      this.bytes,
    );
    attempt.diagram.fitInto(room);
    return room;
  }

  private outgrown(attempt: Attempt, room: number): void {
    const behind = this.attempts.slice(this.attempts.indexOf(attempt) + 1);
    if (behind.length > 0 && room < 0.9 * this.bytes) {
      this.drop(behind.reduce((a, b) => (b.bytes > a.bytes ? b : a)));
    } else {
      this.drop(attempt);
      this.failures += room > this.bytes / 2 ? ALONE_FAILURE : 1;
      if (this.failures >= MOST_FAILURES) throw new NoRoom();
    }
  }

  drop(attempt: Attempt): void {
    this.attempts = this.attempts.filter((other) => other !== attempt);
    this.garbage += attempt.bytes;
  }
}

/** Compares two attempts at the most work that both have done. */
function byPace({ scores: a }: Attempt, { scores: b }: Attempt): number {
  const last = Math.min(a.length, b.length) - 1;
  return (last >= 0 && b[last] - a[last]) || b.length - a.length;
}
