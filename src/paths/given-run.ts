import type { Decimal } from '../base/decimal.js';
import type { Location } from '../base/errors.js';
import type { Tokens } from '../cells/cell.js';
import type { Move } from '../semantics/moves.js';

/** A move as a user gives it. */
export interface GivenMove {
  kind: Move['kind'];
  names: string[];
  /** For each name, the transitions that it may stand for. An action stands for several. */
  candidates: (readonly number[])[];
  /** Set if it must end the event that the move before it has started. */
  isOfFiring?: boolean;
  time?: Decimal;
  /** The free marking that it is said to lead to. */
  marking?: Tokens;
}

export interface GivenRun {
  moves: GivenMove[];
  /** If it goes on for ever, the number of its moves that come before the cycle. */
  loop?: number;
  where: Location;
}
