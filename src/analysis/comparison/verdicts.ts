import type { Outcome } from '../../cells/packet.js';
import type { Ignored } from '../../net/net.js';
import type { Semantics } from '../../semantics/four-semantics.js';
import { LEVELS, type Alphabet, type ComparisonLevel } from './actions.js';
import type { Lts } from './lts.js';
import type { Refinement } from './refinement.js';

/** After some moves, one net can do a move that the other cannot. Moves are in the paper's notation. */
export interface Witness {
  after: string[];
  side: 'left' | 'right';
  can: string;
  /**
   * Set if both nets have that whole trace. Then `after` can lead to a state of each in which only that side has the
   * move, and `choosers` says for each move of `after` which net makes it first, and so picks its state.
   */
  choosers?: ('left' | 'right')[];
  /** Set if it was found among small steps only, so that a shorter one with larger steps may exist. */
  shortest?: false;
}

export const INCLUSIONS = ['leftInRight', 'rightInLeft'] as const;
export type Question = 'bisimilar' | (typeof INCLUSIONS)[number];

/** What is known of one level. A verdict that a limit has left open is null. */
export interface Verdicts {
  /** Absent if only traces were asked for. */
  bisimilar?: boolean | null;
  leftInRight: boolean | null;
  rightInLeft: boolean | null;
  /** One for each verdict that is false. */
  witnesses?: Partial<Record<Question, Witness>>;
  /** Why some are null. */
  unknown?: string;
}

export interface Comparison extends Outcome, Partial<Record<ComparisonLevel, Verdicts>> {
  left: string;
  right: string;
  /** Set if the right net was given a semantics of its own. */
  semantics?: Semantics;
  rightSemantics?: Semantics;
  /** What the file of either net had, and the comparison left out. */
  ignored?: Ignored[];
  /** The levels that the semantics does not have, with the reason. */
  leftOut?: Partial<Record<ComparisonLevel, string>>;
}

export function differs(comparison: Comparison): boolean {
  return LEVELS.some((level) => comparison[level]?.witnesses !== undefined);
}

export function traceWitness(trace: readonly number[], side: number, alphabet: Alphabet): Witness {
  const after = trace.map((label) => alphabet.textOf(label));
  return { after, side: side === 0 ? 'left' : 'right', can: after.pop()! };
}

/** Plays the bisimulation game from two states that a refinement has told apart. The defender holds out as long as it can. */
export function gameWitness(lts: Lts, refinement: Refinement, states: number[], alphabet: Alphabet): Witness {
  const [after, choosers]: [string[], Witness['side'][]] = [[], []];
  for (let pair = states; ;) {
    const round = refinement.separation(pair[0], pair[1]);
    const attacks = function* (): Generator<{ side: number; label: number; next?: number[] }> {
      for (const side of [0, 1]) {
        for (let at = lts.first[pair[side]]; at < lts.last[pair[side]]; at += 2) {
          const [target, label] = lts.moves.subarray(at);
          const replies = lts.targetsOf(pair[1 - side], label);
          const rounds = replies.map((reply) => refinement.separation(target, reply));
          const latest = rounds.reduce((a, b) => Math.max(a, b), 0);
          const reply = replies[rounds.indexOf(latest)];
          if (latest < round)
            yield {
              side,
              label,
              next: replies.length === 0 ? undefined : side === 0 ? [target, reply] : [reply, target],
            };
        }
      }
    };
    const [{ side, label, next }] = attacks();
    const name = side === 0 ? 'left' : 'right';
    if (next === undefined) return { after, side: name, can: alphabet.textOf(label), choosers };
    after.push(alphabet.textOf(label));
    choosers.push(name);
    pair = next;
  }
}
