import { Halt } from '../base/stop.js';
import type { Task } from '../base/task.js';
import { MOST_MOVES } from '../logic/queries.js';
import type { Move } from '../semantics/moves.js';
import { passes } from './net.js';
import type { Translation } from './translation.js';

/** Fires transitions of a whole net, and checks each guard. So no answer rests on what a reduction or a solver says of a run. */
export class Replay {
  readonly tokens: Float64Array;
  readonly moves: Move[] = [];
  private movesMade = 0;

  constructor(private readonly whole: Translation) {
    this.tokens = whole.net.initial.slice();
  }

  get hasAllMoves(): boolean {
    return this.movesMade <= MOST_MOVES;
  }

  /** Tokens change evenly from round to round, so a guard that passes in the first and the last passes in all. */
  fire(sequence: readonly number[], times: number): void {
    for (const transition of sequence) this.fireChecked(transition);
    for (const transition of times > 2 ? sequence : []) this.add(transition, times - 2);
    for (const transition of times > 1 ? sequence : []) this.fireChecked(transition);
    const moves = this.hasAllMoves ? sequence.flatMap((transition) => this.whole.movesOf(transition)) : [];
    this.movesMade += times * moves.length;
    for (let round = 0; round < times && this.hasAllMoves; round++)
      for (const move of moves) this.moves.push(move);
  }

  /** Where a reduced net is dead, the transitions that were made to wait may still fire. */
  *finish(): Task<void> {
    const { transitions } = this.whole.net;
    for (let before = -1; before < this.movesMade && this.hasAllMoves; yield) {
      before = this.movesMade;
      for (const transition of transitions.keys())
        while (this.isEnabled(transition) && this.hasAllMoves) this.fire([transition], 1);
    }
  }

  private isEnabled(transition: number): boolean {
    return this.whole.net.transitions[transition].guards.every((guard) => passes(guard, this.tokens));
  }

  private fireChecked(transition: number): void {
    if (!this.isEnabled(transition)) throw new Error('a run of a reduced net is no run of the net');
    this.add(transition, 1);
  }

  private add(transition: number, times: number): void {
    for (const [place, gain] of this.whole.net.transitions[transition].effect) {
      this.tokens[place] += times * gain;
      if (Math.abs(times * gain) > Number.MAX_SAFE_INTEGER || !Number.isSafeInteger(this.tokens[place]))
        throw new Halt('token-limit', 'a place has too many tokens for this search');
    }
  }
}
