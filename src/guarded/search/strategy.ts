import type { Board } from './board.js';
import type { Reading } from './gauge.js';
import { Homing } from './homing.js';

/** A firing that leads away from the goal is drawn again at most so often. */
const MOST_REDRAWS = 6;
const LONGEST_OUTING = 256;

/** One way to choose the next firing. Its habits are drawn at random, since each net yields to other ones. */
export class Strategy {
  /** How often the transition that `next` has given is to fire. */
  times = 1;
  /** It draws so many transitions, and takes the one that it ranks highest. */
  private readonly draws: number;
  private readonly ranking: number;
  /** The chance that it follows a chain of causes back from the goal, and that it keeps a firing which leads away. */
  private readonly regression: number;
  private readonly tolerance: number;
  /** The chance that it fires a transition as often as it can, and else that it does so a random number of times. */
  private readonly haste: number;
  private readonly homing: Homing | undefined;
  /** The firings that are left before it turns home. */
  private outing = 0;
  private chain: number[] = [];

  constructor(
    private readonly board: Board,
    private readonly goal: Reading | undefined,
    seeksCycle = false,
  ) {
    const choose = (...values: number[]): number => values[Math.floor(board.random() * values.length)];
    this.draws = choose(1, 1, 2, 4, 16, 64);
    this.ranking = board.random() * 2 ** 32;
    this.regression = goal ? choose(0, 0, 0.1, 0.6, 0.95, 1) : 0;
    this.tolerance = goal ? choose(1, 0.2, 0.02, 0.002, 0) : 1;
    this.haste = choose(0, 0.1, 0.5, 1);
    this.homing = seeksCycle && board.random() < 0.5 ? new Homing(board) : undefined;
  }

  /** Some transition must be enabled. Without `mayRepeat` it is to fire once. */
  next(mayRepeat: boolean): number {
    const back = this.homewards();
    const transition = back ?? this.ahead(mayRepeat && this.homing === undefined);
    if (back !== undefined) this.times = 1;
    this.homing?.note(transition);
    return transition;
  }

  private ahead(mayRepeat: boolean): number {
    const { gauge, random } = this.board;
    for (let redraws = 0; ; redraws++) {
      const transition = this.alongChain(redraws > 0) ?? this.drawn();
      const times = (this.times = mayRepeat ? this.timesFor(transition) : 1);
      if (redraws === MOST_REDRAWS || !gauge.sees(transition) || random() < this.tolerance) return transition;
      const before = gauge.distance(this.goal!);
      gauge.note(transition, times);
      const after = gauge.distance(this.goal!);
      gauge.note(transition, -times);
      if (after <= before) return transition;
    }
  }

  private alongChain(isBroken: boolean): number | undefined {
    const { game, stubborn, random } = this.board;
    if (isBroken || this.chain.length === 0 || !game.isEnabled(this.chain.at(-1)!)) {
      if (random() >= this.regression) return void (this.chain.length = 0);
      this.chain = stubborn.chainTo(this.goal!, random() < 0.8);
    }
    return this.chain.pop();
  }

  /** It is due once the goal is met, or has taken too long. */
  private homewards(): number | undefined {
    const { homing, goal, board } = this;
    if (homing === undefined) return undefined;
    if (homing.isHome) this.outing = Math.ceil(LONGEST_OUTING ** (goal ? board.random() : 0));
    else if (--this.outing > 0 && board.gauge.isMet(goal!)) this.outing = 0;
    return this.outing > 0 ? undefined : homing.next();
  }

  private rankOf(transition: number): number {
    const mixed = Math.imul(transition ^ this.ranking, 0x9e3779b1);
    return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
  }

  private drawn(): number {
    const { game, random } = this.board;
    const draws = Math.min(this.draws, 3 * game.count - 2);
    let chosen = 0;
    for (let draw = 0, highest = -Infinity; draw < draws; draw++) {
      const transition = game.enabled[Math.floor(random() * game.count)];
      const rank = this.rankOf(transition);
      if (rank > highest) [chosen, highest] = [transition, rank];
    }
    game.work += 4 + draws;
    return chosen;
  }

  /** It never jumps over a marking at which a condition changes. */
  private timesFor(transition: number): number {
    const { game, gauge, random } = this.board;
    const most = this.haste > 0 ? game.mostTimes(transition) : 1;
    if (most === 1) return 1;
    const times =
      random() < this.haste ? most : Math.ceil(random() < 0.5 ? most ** random() : most * random());
    return Math.max(1, Math.min(times, gauge.timesToChange(transition)));
  }
}
