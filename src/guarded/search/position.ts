import { Halt } from '../../base/stop.js';
import type { Formula } from '../../logic/formula.js';
import type { View } from '../view.js';
import { boardFor, WORK_PER_PAUSE, type Board } from './board.js';
import type { Reading } from './gauge.js';
import { MarkingTree } from './marking-tree.js';
import type { Strategy } from './strategy.js';

/** A marking on the path, and a transition in its list. */
const [FRAME_BYTES, UNTRIED_BYTES] = [200, 12];

/** A marking on the path of a search, and the firing that leaves it now. A strategy draws a few, and only after those are the others listed. */
export interface Frame {
  entry: number;
  transition: number;
  times: number;
  draws: number;
  untried: number[] | undefined;
}

/** Where a depth-first search stands. It goes back by undoing firings, so its path holds no markings. */
export class Position {
  readonly board: Board;
  private readonly markings: MarkingTree;
  private readonly readings = new Map<string, Reading>();
  private nextPause = 0;
  private pathBytes = 0;

  /** It takes two thirds of the `bytes`. */
  constructor(
    private readonly view: View,
    readonly bytes: number,
    random: () => number,
  ) {
    this.board = boardFor(view.net, random);
    this.markings = new MarkingTree(this.board.game, bytes / 2);
  }

  /** Equal for equal markings, and for no others. */
  get marking(): number {
    return this.markings.number;
  }

  get work(): number {
    return this.board.game.work;
  }

  isPauseDue(): boolean {
    if (this.work < this.nextPause) return false;
    this.nextPause = this.work + WORK_PER_PAUSE;
    return true;
  }

  /** With negative `times` it takes firings back. */
  fire(transition: number, times: number): void {
    if (times === 0) return;
    this.board.game.fire(transition, times);
    this.board.gauge.note(transition, times);
    this.markings.note(transition);
  }

  readingOf(condition: Formula): Reading {
    const { readings } = this;
    if (!readings.has(condition.key))
      readings.set(condition.key, this.board.gauge.follow(this.view.conditionOf(condition)));
    return readings.get(condition.key)!;
  }

  readonly isMet = (condition: Formula): boolean => this.board.gauge.isMet(this.readingOf(condition));

  readonly allEnabled = (): number[] => {
    const { game, random } = this.board;
    const [{ enabled, count }, all] = [game, [] as number[]];
    for (let first = Math.floor(random() * count); all.length < count;)
      all.push(enabled[(first + all.length) % count]);
    game.work += count;
    return all;
  };

  /** A frame for the marking in hand. */
  enter(entry: number, draws: number): Frame {
    this.spend(FRAME_BYTES);
    return { entry, transition: 0, times: 0, draws, untried: undefined };
  }

  /** Goes back to the marking of the last frame, and fires its next transition if it has one. Of those that are listed, the last comes first. */
  advance(frame: Frame, strategy: Strategy, list: () => number[], mayRepeat: boolean): boolean {
    this.fire(frame.transition, -frame.times);
    frame.times = 0;
    if (frame.draws-- > 0) {
      frame.transition = strategy.next(mayRepeat);
      frame.times = strategy.times;
    } else {
      if (frame.untried === undefined) this.spend(UNTRIED_BYTES * (frame.untried = list()).length);
      if (frame.untried.length === 0) return false;
      frame.transition = frame.untried.pop()!;
      frame.times = 1;
      this.spend(-UNTRIED_BYTES);
    }
    this.fire(frame.transition, frame.times);
    return true;
  }

  /** Goes back to the marking of the last frame, which is then given up. */
  leave(frame: Frame): void {
    this.fire(frame.transition, -frame.times);
    this.spend(-FRAME_BYTES - UNTRIED_BYTES * (frame.untried?.length ?? 0));
  }

  private spend(bytes: number): void {
    if ((this.pathBytes += bytes) > this.bytes / 6)
      throw new Halt('memory-limit', 'the path of a search does not fit into --memory. Raise it');
  }
}
