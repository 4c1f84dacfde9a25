import type { Stop } from '../base/stop.js';
import type { Over } from '../logic/formula.js';
import type { Inquiry } from './inquiry.js';

/** A way to answer questions about one kind of states, which works in short turns on this thread. */
export interface Method {
  readonly over: Over;
  /** Set once it can do no more. */
  readonly failure: Stop | undefined;
  /** Set once it has seen that the states are too many for any method to go through. */
  readonly infinity?: Stop;
  /** How many states it has looked at. */
  readonly states: number;
  /** Whether it might add to an inquiry. */
  helpsWith(inquiry: Inquiry): boolean;
  /** Whether it is sure to answer all that it helps with, given the time and finitely many states. */
  readonly isExhaustive: boolean;
  /** Works until about this time on the inquiries that it helps with. `all` has the other open ones too. */
  work(inquiries: Inquiry[], until: number, all: Inquiry[]): void | Promise<void>;
  close?(): Promise<void>;
}
