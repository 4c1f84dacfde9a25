import { isDeepStrictEqual } from 'node:util';
import type { Decimal } from '../base/decimal.js';
import { abridge } from '../base/errors.js';
import type { Task } from '../base/task.js';
import { word } from '../base/word.js';
import type { Model } from '../semantics/model.js';
import { copyKey, singly, type Move } from '../semantics/moves.js';
import { Position } from '../semantics/position.js';
import { dated } from './dating.js';
import type { GivenMove, GivenRun } from './given-run.js';
import { obstaclesToStart, obstacleToEnd } from './obstacles.js';

const MOST_OBSTACLES = 6;
/** Choices that have led nowhere are forgotten when their cells take so many characters. */
const MOST_REMEMBERED = 2 ** 24;

/** The first move of a run that is not possible. */
export interface Obstacle {
  /** Its position among the starters and terminators that were given, from 1. */
  position: number;
  /** As in `a+` or `a-,b-`. */
  move: string;
  reason: string;
}

/** The moves of a run, as far as they are possible. */
export interface Followed {
  moves: Move[];
  /** Under time, one for each event of each move. */
  times?: Decimal[];
  loop?: number;
  obstacle?: Obstacle;
  /** Set if the run says that it ends in another marking. */
  isOffCourse?: boolean;
}

function hasMarking({ model, marking }: Position, given: GivenMove): boolean {
  const own = Object.fromEntries(marking.map(([place, tokens]) => [model.labels.places[place], tokens]));
  return given.marking === undefined || isDeepStrictEqual(own, { ...given.marking });
}

/** The ways to end a running event for each name, the oldest copies first. They need not lead to a cell. */
function endings(running: readonly Move[], { candidates }: GivenMove): Move[] {
  let choices: number[][] = [[]];
  for (const events of candidates)
    choices = choices.flatMap((chosen) => {
      const free = [...running.keys()].filter(
        (at) => events.includes(running[at].events[0]) && !chosen.includes(at),
      );
      const oldest = new Map(free.reverse().map((at) => [copyKey(running[at]), at]));
      return [...oldest.values()].sort((a, b) => a - b).map((at) => [...chosen, at]);
    });
  return choices.map((chosen) => {
    const ended = chosen.map((at) => running[at]).sort((a, b) => a.events[0] - b.events[0]);
    const memories = ended.flatMap((move) => move.memories ?? []);
    return {
      kind: 'terminator',
      events: ended.map(({ events }) => events[0]),
      ...(memories.length > 0 && { memories }),
    };
  });
}

/** A depth-first search for moves that fit a run. There is a choice only among transitions with one action, and among copies in a G-net. */
class Follower {
  private readonly position: Position;
  private readonly moves: Move[] = [];
  /** The starters of the running events, the oldest first. */
  private running: readonly Move[] = [];
  private readonly choices: { done: number; running: readonly Move[]; others: Move[] }[] = [];
  private readonly tried = new Set<string>();
  private triedLength = 0;

  constructor(
    model: Model,
    private readonly given: readonly GivenMove[],
  ) {
    this.position = new Position(model);
  }

  *search(): Task<Followed> {
    const { moves, given, choices } = this;
    let furthest: Followed | undefined;
    for (; ; yield) {
      const [move, ...others] = moves.length < given.length ? this.options() : [];
      if (move && (others.length === 0 || this.isNewChoice())) {
        if (others.length > 0) choices.push({ done: moves.length, running: this.running, others });
        this.make(move);
        continue;
      }
      if (!move && moves.length > (furthest?.moves.length ?? -1)) {
        const followed = yield* this.ended();
        if (followed.obstacle === undefined) return followed;
        if (followed.moves.length > (furthest?.moves.length ?? -1)) furthest = followed;
        while (choices.length > 0 && choices.at(-1)!.done > followed.moves.length) choices.pop();
      }
      const choice = choices.at(-1);
      if (choice === undefined) return furthest!;
      while (moves.length > choice.done) this.position.undo(moves.pop()!);
      this.running = choice.running;
      this.make(choice.others.shift()!);
      if (choice.others.length === 0) choices.pop();
    }
  }

  /** What has come of the moves in hand, which go no further. Time may rule out an earlier one. */
  private *ended(): Task<Followed> {
    const { position, moves, given } = this;
    const { model } = position;
    const edges = moves.flatMap(singly);
    const sources = moves.flatMap(({ events }, at) => events.map(() => at));
    const demands = { times: sources.map((at) => given[at].time) };
    const { times, reason } = model.timing
      ? yield* dated(model, edges, demands)
      : { times: undefined, reason: undefined };
    if (reason !== undefined) {
      const at = sources[times.length];
      return {
        moves: moves.slice(0, at),
        times: times.slice(0, sources.indexOf(at)),
        obstacle: this.obstacleAt(at, reason),
      };
    }
    if (moves.length < given.length)
      return { moves: [...moves], times, obstacle: this.obstacleAt(moves.length, this.reason()) };
    return { moves, times, isOffCourse: given.length > 0 && !hasMarking(position, given.at(-1)!) };
  }

  private make(move: Move): void {
    this.position.make(move);
    this.moves.push(move);
    if (move.kind === 'starter') return void (this.running = [...this.running, move]);
    for (const index of move.events.keys()) {
      const key = copyKey(move, index);
      this.running = this.running.toSpliced(
        this.running.findIndex((other) => copyKey(other) === key),
        1,
      );
    }
  }

  private options(): Move[] {
    const { position, moves } = this;
    const given = this.given[moves.length];
    const options =
      given.kind === 'starter'
        ? given.candidates[0].flatMap((event) => position.starter(event) ?? [])
        : this.endings(given).filter((move) => position.allows(move));
    if (options.length < 2) return options;
    const isOnCourse = (move: Move): boolean => {
      position.make(move);
      const result = hasMarking(position, given);
      position.undo(move);
      return result;
    };
    const onCourse = options.filter(isOnCourse);
    return onCourse.length > 0 ? onCourse : options;
  }

  private endings(given: GivenMove): Move[] {
    return endings(given.isOfFiring ? this.running.slice(-1) : this.running, given);
  }

  /** A search that comes back to a choice has failed with all of its options, unless its clocks may differ. */
  private isNewChoice(): boolean {
    const { position, tried } = this;
    if (position.model.timing) return true;
    const key = `${this.moves.length} ${position.marking.join()} ${position.running.map((move) => copyKey(move)).join(' ')}`;
    if (tried.has(key)) return false;
    if ((this.triedLength += key.length + 64) > MOST_REMEMBERED) {
      tried.clear();
      this.triedLength = 0;
    }
    tried.add(key);
    return true;
  }

  private reason(): string {
    const { position, moves } = this;
    const given = this.given[moves.length];
    const { kind, names, candidates } = given;
    const [ending] = kind === 'terminator' ? this.endings(given) : [];
    const idle = names.filter(
      (_, index) => !this.running.some(({ events }) => candidates[index].includes(events[0])),
    );
    const reasons =
      kind === 'starter'
        ? candidates[0].flatMap((event) => obstaclesToStart(position, event))
        : ending
          ? [obstacleToEnd(position, ending)]
          : [
              idle.length > 0
                ? `${abridge(idle.map(word))} ${idle.length > 1 ? 'do' : 'does'} not run`
                : 'fewer copies run',
            ];
    const more = reasons.length > MOST_OBSTACLES ? [`and ${reasons.length - MOST_OBSTACLES} more`] : [];
    return [...reasons.slice(0, MOST_OBSTACLES), ...more].join('; ');
  }

  private obstacleAt(at: number, reason: string): Obstacle {
    const { kind, names } = this.given[at];
    return {
      position: at + 1,
      move: names.map((name) => word(name) + (kind === 'starter' ? '+' : '-')).join(','),
      reason,
    };
  }
}

/** Follows a run from the initial cell. A terminator in the result may be several edges. */
export function* follow(model: Model, { moves, loop }: GivenRun): Task<Followed> {
  const followed = yield* new Follower(model, moves).search();
  return followed.obstacle ? followed : { ...followed, loop };
}
