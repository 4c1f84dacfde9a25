import type { Task } from '../base/task.js';
import { copyKey, type Move } from '../semantics/moves.js';
import type { Position } from '../semantics/position.js';

/** Puts the moves of a run into another order. Each keeps what it takes and gives, so the last cell stays the same. */
class Reordering {
  readonly result: Move[] = [];
  private readonly isMade: Uint8Array;
  private first = 0;
  /** By event, the positions of its starters or terminators that are still to be made, the earliest last. */
  private readonly pending = {
    starter: new Map<string, number[]>(),
    terminator: new Map<string, number[]>(),
  };
  /** For a move that could not be made early, the one that it would have kept from happening. */
  private readonly blockers = new Map<number, number>();
  /** The oldest first. */
  private readonly running: string[];

  constructor(
    private readonly position: Position,
    private readonly moves: readonly Move[],
  ) {
    this.isMade = new Uint8Array(moves.length);
    this.running = position.running.map((move) => copyKey(move));
    for (let at = moves.length - 1; at >= 0; at--)
      for (const index of moves[at].events.keys()) {
        const [pending, key] = [this.pending[moves[at].kind], copyKey(moves[at], index)];
        if (!pending.get(key)?.push(at)) pending.set(key, [at]);
      }
  }

  /** Starts all that can start. Only then does an event end: the oldest that can, so that no part of the net falls behind. */
  *startEarly(): Task<void> {
    const { moves, result, pending } = this;
    while (result.length < moves.length) {
      const before = result.length;
      const starters = [...pending.starter.keys()].flatMap((key) => this.nextOf('starter', key) ?? []);
      for (const at of starters.sort((a, b) => a - b)) yield* this.makeEarly(at);
      if (result.length > before) continue;
      const terminators = this.running.flatMap((key) => this.nextOf('terminator', key) ?? []);
      // The first move that is left is always possible.
      for (const at of [...terminators, this.first]) if (yield* this.makeEarly(at)) break;
    }
  }

  private nextOf(kind: Move['kind'], key: string): number | undefined {
    const positions = this.pending[kind].get(key) ?? [];
    while (this.isMade[positions.at(-1) ?? -1]) positions.pop();
    if (positions.length === 0) this.pending[kind].delete(key);
    return positions.at(-1);
  }

  /** Makes a move now, if all that came before it in the run are possible after it. */
  private *makeEarly(at: number): Task<boolean> {
    const { position, moves, isMade, running } = this;
    const move = moves[at];
    if (isMade[this.blockers.get(at) ?? -1] === 0 || !position.allows(move)) return false;
    const trial = [move];
    position.make(move);
    let next = this.first;
    for (; next < at; next++) {
      if (isMade[next]) continue;
      if (!position.allows(moves[next])) break;
      trial.push(moves[next]);
      yield position.make(moves[next]);
    }
    while (trial.length > (next < at ? 0 : 1)) position.undo(trial.pop()!);
    if (next < at) {
      this.blockers.set(at, next);
      return false;
    }
    this.result.push(move);
    for (isMade[at] = 1; isMade[this.first];) this.first++;
    if (move.kind === 'starter') running.push(copyKey(move));
    else for (const index of move.events.keys()) running.splice(running.indexOf(copyKey(move, index)), 1);
    return true;
  }
}

/** Moves each terminator behind the starters that do not need it. The position goes from the end of the moves to their start. */
function* endLate(position: Position, moves: Move[]): Task<void> {
  for (let at = moves.length - 1; at >= 0; at--, yield) {
    const move = moves[at];
    position.undo(move);
    if (move.kind === 'starter') continue;
    let [next, last] = [at + 1, at];
    for (; next < moves.length && position.allows(moves[next]); next++) {
      yield position.make(moves[next]);
      if (moves[next].kind === 'starter' && position.allows(move)) last = next;
    }
    while (--next > at) position.undo(moves[next]);
    moves.copyWithin(at, at + 1, last + 1)[last] = move;
  }
}

/** The same moves, with each event started as early as the net allows. The position goes to their end. */
export function* compacted(position: Position, moves: readonly Move[]): Task<Move[]> {
  const reordering = new Reordering(position, moves);
  yield* reordering.startEarly();
  const { result } = reordering;
  yield* endLate(position, result);
  for (const move of result) position.make(move);
  return result;
}
