import type { Task } from '../../base/task.js';
import type { Multiset } from '../../net/multiset.js';
import { sumAtLeast, type Condition } from '../conditions.js';
import { LARGEST_SUM, type Firing, type GuardedNet } from '../net.js';
import { boardFor, WORK_PER_PAUSE, type Board } from './board.js';
import type { Reading } from './gauge.js';
import { Strategy } from './strategy.js';

const MOST_FIRINGS = 2 ** 20;
const SHORTEST_RUN = 2000;

/** A marking to reach. A `rising` sum must be at least `least` there, and the more the better. */
export interface Goal {
  condition: Condition;
  rising?: { sum: Multiset; least: number };
}

/** Random runs towards one goal. They keep no marking but the one in hand. */
export class Runs {
  /** The way to the best marking so far that meets the goal. */
  found: Firing[] | undefined;
  private readonly board: Board;
  private readonly goal: Reading;
  private readonly rising: Reading | undefined;
  /** The run in hand, and how many of its firings lead to the best marking if it has passed that. */
  private readonly transitions: number[] = [];
  private readonly times: number[] = [];
  private best = -1;
  private highest: number;

  constructor(net: GuardedNet, { condition, rising }: Goal, random: () => number) {
    const { gauge } = (this.board = boardFor(net, random));
    const reading = gauge.follow(condition);
    const least = rising ? Math.max(rising.least, -LARGEST_SUM) : Infinity;
    this.highest = least - 1;
    this.rising = rising && gauge.followSum(sumAtLeast(rising.sum, least), true);
    this.goal = this.rising ? { kind: 'and', parts: [reading, this.rising], lack: 0, raisers: [] } : reading;
  }

  get work(): number {
    return this.board.game.work;
  }

  get isDone(): boolean {
    return (this.found !== undefined || this.best >= 0) && this.rising === undefined;
  }

  /** Whether it has found the goal with at least this sum. */
  reaches(least: number): boolean {
    return this.found !== undefined && this.highest >= least;
  }

  /** Short runs and long ones, which get about equal shares of so much work. It ends early if the sum gets as far as `enough`. */
  *search(work: number, enough: number): Task<void> {
    const { net, work: start } = this.board.game;
    const shortest = SHORTEST_RUN + net.transitions.length;
    for (let round = 1; this.work < start + work && !this.reaches(enough); round++)
      yield* this.run(shortest * (round & -round));
  }

  /** One run of about so much work. It first fires each transition as often as `counts` says, as far as it can. */
  *run(work: number, counts: Multiset = []): Task<void> {
    const { game, random } = this.board;
    const end = game.work + work;
    this.look();
    yield* this.fireCounts(counts, end);
    let strategy = new Strategy(this.board, this.goal);
    // Some goals need one thing after another, so a run may change its habits on the way.
    const phase = work / [1, 1, 4, 32][Math.floor(4 * random())];
    for (let [pause, change] = [game.work, game.work + phase]; game.count > 0 && this.goesOn(end);) {
      this.fire(strategy.next(true), strategy.times);
      if (game.work > change) [strategy, change] = [new Strategy(this.board, this.goal), game.work + phase];
      if (game.work > pause) yield void (pause = game.work + WORK_PER_PAUSE);
    }
    game.work += 50;
    yield this.restart();
  }

  private goesOn(end: number): boolean {
    const { work, hasOverflowed } = this.board.game;
    return work < end && this.transitions.length < MOST_FIRINGS && !hasOverflowed && !this.isDone;
  }

  private *fireCounts(counts: Multiset, end: number): Task<void> {
    const { game, gauge, random } = this.board;
    // In each pass a transition fires at most this share of its count, so that none uses up what the others need.
    const share = [1, 1, 1 / 8, 1 / 256, 0][Math.floor(5 * random())];
    let due = counts.map(([transition, left]) => ({
      transition,
      left,
      portion: Math.ceil(share * left) || 1,
    }));
    for (let before = -1; before < this.transitions.length; yield) {
      before = this.transitions.length;
      for (let at = 0; at < due.length && this.goesOn(end); at++, game.work++) {
        const other = at + Math.floor(random() * (due.length - at));
        const next = due[other];
        [due[other], due[at]] = [due[at], next];
        const { transition, left, portion } = next;
        if (!game.isEnabled(transition)) continue;
        const times = Math.min(left, portion, game.mostTimes(transition), gauge.timesToChange(transition));
        next.left -= times;
        this.fire(transition, times);
      }
      due = due.filter(({ left }) => left > 0);
    }
  }

  private fire(transition: number, times: number): void {
    const { game, gauge } = this.board;
    game.fire(transition, times);
    gauge.note(transition, times);
    this.transitions.push(transition);
    this.times.push(times);
    if (gauge.sees(transition) && !game.hasOverflowed) this.look();
  }

  private look(): void {
    if (!this.board.gauge.isMet(this.goal)) return;
    this.best = this.transitions.length;
    if (this.rising === undefined) return;
    this.highest += 1 - this.rising.lack;
    this.rising.lack = 1;
  }

  private restart(): void {
    const { transitions, times, board } = this;
    if (this.best >= 0) this.found = transitions.slice(0, this.best).map((each, at) => [each, times[at]]);
    for (let at = transitions.length - 1; at >= 0; at--) board.gauge.note(transitions[at], -times[at]);
    board.game.restart();
    [transitions.length, times.length, this.best] = [0, 0, -1];
  }
}
