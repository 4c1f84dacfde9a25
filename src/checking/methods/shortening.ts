import { hash } from 'node:crypto';
import { bytesOf } from '../../base/keys/words.js';
import type { Task } from '../../base/task.js';
import { Lasso } from '../../engines/boundedness/lasso.js';
import { newWalk, type StateWalk } from '../../engines/successors/state-walk.js';
import { holds } from '../../logic/conditions.js';
import { TRUE, type Formula } from '../../logic/formula.js';
import { needsNoEdges, type Witness } from '../../logic/queries.js';
import type { Move } from '../../semantics/moves.js';
import { advance, type Method, type MethodKind, type Turn } from '../method.js';
import type { Question } from '../question.js';

/** So many edges are looked at, and then the path is short enough. */
const MOST_WORK = 2_000_000;

export const shortening: MethodKind = {
  name: 'shortening',
  create: ({ run, over }) => new Shortening(() => newWalk(run.model, over)),
};

/** The condition that a path must keep, and the one that it must reach. With no such goal, it must end where it does. */
interface Purpose {
  hold: Formula;
  goal?: Formula;
}

function purposeOf(question: Question): Purpose {
  const { query } = question;
  if (needsNoEdges(query)) return { hold: TRUE, goal: question.goal };
  const formula = query.kind === 'truth' ? query.formula : undefined;
  return formula?.kind === 'EU' && formula.hold.isPlain && formula.goal.isPlain ? formula : { hold: TRUE };
}

/** Cuts a path down to what its goal needs. A random run, or one from a diagram, has mostly other things in it. */
class Shortening implements Method {
  readonly isExhaustive = true;
  private task: Task<void> | undefined;
  private walk!: StateWalk;
  private done = 0;

  constructor(private readonly newWalk: () => StateWalk) {}

  helpsWith({ witness }: Question): boolean {
    return witness?.grade === 'rough';
  }

  work(questions: Question[], turn: Turn): void {
    this.walk ??= this.newWalk();
    for (const question of questions) {
      if (!advance((this.task ??= this.shorten(question)), turn)) return;
      this.task = undefined;
    }
  }

  private *shorten(question: Question): Task<void> {
    const { query, witness } = question;
    const purpose = purposeOf(question);
    const isLasso = query.kind === 'run';
    const kept = (moves: readonly Move[], left: Set<number>): Move[] =>
      moves
        .map((move) =>
          move.events.some((event) => left.has(event))
            ? { ...move, events: move.events.filter((event) => !left.has(event)) }
            : move,
        )
        .filter(({ events }) => events.length > 0);
    const without = function* (
      this: Shortening,
      path: Witness,
      left: Set<number>,
    ): Task<Witness | undefined> {
      if (!isLasso) {
        const moves = yield* this.followed(kept(path.moves, left), purpose);
        return moves && { ...path, moves };
      }
      const { moves, loop = moves.length } = path;
      this.done += moves.length * (20 + this.walk.edges);
      const lasso = yield* Lasso.along(
        this.walk,
        kept(moves.slice(0, loop), left),
        kept(moves.slice(loop), left),
      );
      return lasso && (yield* lasso.satisfies([query.formula], query.fairness))[0]
        ? lasso.witness
        : undefined;
    }.bind(this);
    this.done = 0;
    const path = yield* without(witness!, new Set());
    if (path === undefined) throw new Error('a path does not lead where its method says');
    const shorter = isLasso || purpose.goal ? yield* this.thinned(path, without) : path;
    question.settle(question.value!, question.technique, { ...shorter, grade: 'short' });
  }

  /** Leaves out ever smaller sets of transitions, as long as the rest still shows what it must. */
  private *thinned(
    given: Witness,
    without: (path: Witness, left: Set<number>) => Task<Witness | undefined>,
  ): Task<Witness> {
    const transitionsOf = ({ moves }: Witness): number[] =>
      [...new Set(moves.flatMap(({ events }) => events))].sort((a, b) => a - b);
    let path = given;
    for (let size = transitionsOf(path).length; size > 1 && this.done < MOST_WORK;) {
      size = Math.ceil(size / 2);
      for (let from = 0, all = transitionsOf(path); from < all.length && this.done < MOST_WORK; from += size)
        path = (yield* without(path, new Set(all.slice(from, from + size)))) ?? path;
    }
    return path;
  }

  /** Takes those of some moves that have an edge, up to the goal, and drops what comes back to a state. Nothing, if that misses the goal. */
  private *followed(moves: readonly Move[], { hold, goal }: Purpose): Task<Move[] | undefined> {
    const { walk } = this;
    const taken: Move[] = [];
    /** For each state on the way, by a hash of its key, the number of moves that lead there. */
    const positions = new Map<string, number>();
    const states: string[] = [];
    for (let at = 0, key = walk.space.initialKey(); ; yield) {
      const state = hash('sha1', bytesOf(key), 'binary');
      const earlier = positions.get(state);
      if (earlier === undefined) positions.set(states[states.push(state) - 1], taken.length);
      else for (taken.length = earlier; states.at(-1) !== state;) positions.delete(states.pop()!);
      walk.load(key);
      if (goal ? holds(goal, walk.cell) : at === moves.length) return taken;
      let edge: number | undefined;
      // Over markings, the edge of a starter has its terminator in it.
      for (; edge === undefined && at < moves.length; at++, this.done += 20 + walk.edges)
        edge = walk.edgeOf(moves[at]);
      if (edge === undefined && goal === undefined) return taken;
      if (edge === undefined || !holds(hold, walk.cell)) return undefined;
      taken.push(...walk.movesOf(edge));
      key = walk.target(edge);
    }
  }
}
