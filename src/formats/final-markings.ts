import { badInput, HdaflowError } from '../base/errors.js';
import { withFinalMarkings, type FinalTokens } from '../net/final-markings.js';
import type { Net } from '../net/net.js';
import type { Fail } from '../net/place-lookup.js';
import type { Reading } from './reading.js';

/**
 * The final markings of a file. They have no bearing on behaviour, so a broken one is no reason to refuse the net.
 * It drops them all with one warning: the rest alone would give another meaning to "final".
 */
export class StatedFinals {
  readonly markings: FinalTokens[][] = [];
  private problem: HdaflowError | undefined;

  constructor(private readonly reading: Reading) {}

  get isBroken(): boolean {
    return this.problem !== undefined;
  }

  /** Keeps the first problem of any `read` for the warning, and reads no more after it. */
  attempt<T>(read: (failAt: (line?: number) => Fail) => T): T | undefined {
    if (this.problem) return undefined;
    try {
      return read((line) => (problem) => {
        throw badInput({ file: this.reading.file, line }, `all final markings are ignored: ${problem}`);
      });
    } catch (error) {
      if (!(error instanceof HdaflowError)) throw error;
      this.problem = error;
      return undefined;
    }
  }

  drop(problem: string, line?: number): void {
    this.attempt((failAt) => failAt(line)(problem));
  }

  addTo(net: Net, markings: readonly FinalTokens[][] = this.markings): Net {
    const result = this.attempt((failAt) => withFinalMarkings(net, markings, failAt));
    if (this.problem) this.reading.warn(this.problem.withFlags);
    return result ?? net;
  }
}
