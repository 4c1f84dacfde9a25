import { log10 } from '../../base/count.js';
import { Halt, type Stop } from '../../base/stop.js';
import { Model } from '../../semantics/model.js';
import { Pages } from '../../store/pages.js';
import {
  LOG_MARKINGS,
  NODES,
  OUT_OF_MEMORY,
  PAUSE,
  type Attempted,
  type DiagramApi,
  type DiagramSetup,
} from './diagram-api.js';
import { DiagramFull } from './diagrams/diagram.js';
import { ValueTooLarge } from './diagrams/open-node.js';
import { FINDERS } from './finders.js';
import type { Finding, Findings } from './findings.js';
import { NoRoom, Portfolio, type SavedSearch } from './portfolio.js';
import { restorePortfolio, savedFindings, savePortfolio, type SavedDiagrams } from './saving.js';
import { skeletonOf } from './skeleton.js';
import { witnessFor, type Goal } from './witness.js';

/** Breaks off a set operation, whose recursion has no other way out. */
class Paused extends Error {}

const TOO_MANY_TOKENS: Stop = {
  reason: 'token-limit',
  message: 'the symbolic engine takes at most 2^30 - 1 tokens in a place. Try --engine explicit',
};

/** What the diagrams' thread does. */
export class DiagramWork implements DiagramApi {
  private setup!: DiagramSetup;
  private portfolio!: Portfolio;
  private found!: Findings;
  /** Saving and restoring are not to be broken off. */
  private mayPause = false;

  async open(setup: DiagramSetup): Promise<void> {
    const { net, rules, bytes, saved, order } = (this.setup = setup);
    const skeleton = skeletonOf(new Model(net, rules));
    const poll = (): void => {
      if (this.mayPause && this.isAskedToPause) throw new Paused();
    };
    const open = (search?: SavedSearch): Portfolio => new Portfolio(skeleton, bytes, poll, search);
    this.found = savedFindings(saved);
    this.portfolio = saved ? await this.withPages((pages) => restorePortfolio(saved, pages, open)) : open();
    if (order) this.portfolio.trust(order);
  }

  find(wanted: Finding[]): Attempted<true> {
    const { found, portfolio } = this;
    return this.repeat(() => {
      const stage = wanted.findIndex((finding) => found[finding] === undefined);
      if (stage < 0) return true;
      const name = wanted[stage];
      const done = portfolio.advance<unknown>(
        { name, task: (markings) => FINDERS[name](markings, found) },
        stage,
      );
      if (done) Object.assign(found, { [name]: done.result, order: done.attempt.order });
      return undefined;
    });
  }

  witness(goal: Goal): Attempted<number[] | null> {
    const name = JSON.stringify(goal);
    return this.repeat(
      () => this.portfolio.advance({ name, task: (markings) => witnessFor(markings, goal) }, 0)?.result,
    );
  }

  save(): Promise<SavedDiagrams> {
    return this.withPages((pages) => savePortfolio(this.portfolio, this.found, pages));
  }

  private get isAskedToPause(): boolean {
    return Atomics.load(this.setup.shared, PAUSE) === 1;
  }

  /** Repeats `step` until it gives something, fails, or is asked to pause. */
  private repeat<T>(step: () => T | undefined): Attempted<T> {
    const { found } = this;
    this.mayPause = true;
    try {
      do {
        const value = step();
        if (value !== undefined) return { value, found };
        this.showProgress();
      } while (!this.isAskedToPause);
      return { found };
    } catch (error) {
      return { found, failure: error instanceof Paused ? undefined : failureBehind(error) };
    } finally {
      this.mayPause = false;
    }
  }

  private showProgress(): void {
    const { shared } = this.setup;
    const { markings } = this.found;
    const [leader] = this.portfolio.attempts;
    shared[NODES] = leader?.diagram.count ?? 0;
    const log = markings ? log10(markings.count) * Math.log2(10) : (leader?.scores.at(-1) ?? 0);
    if (log < 2 ** 30) shared[LOG_MARKINGS] = Math.max(log, shared[LOG_MARKINGS]);
  }

  /** The store is open here only for a moment, so that the thread can be ended at any other. */
  private async withPages<T>(use: (pages: Pages) => Promise<T>): Promise<T> {
    const pages = new Pages(this.setup.pages!);
    try {
      return await use(pages);
    } finally {
      await pages.close();
    }
  }
}

function failureBehind(error: unknown): Stop {
  if (error instanceof Halt) return error.stop;
  if (error instanceof ValueTooLarge) return TOO_MANY_TOKENS;
  // A RangeError is an array, a map or a bigint that cannot be had.
  if (error instanceof NoRoom || error instanceof DiagramFull || error instanceof RangeError)
    return OUT_OF_MEMORY;
  throw error;
}
