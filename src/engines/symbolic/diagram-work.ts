import { add, log10, type Count } from '../../base/count.js';
import { Halt, type Stop } from '../../base/stop.js';
import { Model } from '../../semantics/model.js';
import type { Move } from '../../semantics/moves.js';
import { Pages } from '../../store/pages.js';
import type { Aim } from './attempt.js';
import type { CellLevels, PlainCell } from './cells/cell-levels.js';
import { ofDimension } from './cells/counting.js';
import { Members } from './cells/members.js';
import {
  LOG_MARKINGS,
  MOST_WORK,
  NODES,
  OUT_OF_MEMORY,
  PAUSE,
  type Attempted,
  type DiagramApi,
  type DiagramSetup,
  type Selection,
} from './diagram-api.js';
import { DiagramFull, NO_PATH } from './diagrams/diagram.js';
import { layersOf } from './diagrams/layers.js';
import { ValueTooLarge } from './diagrams/open-node.js';
import { FINDERS } from './finders.js';
import { MOST_CELLS_WITH_EDGES, type Finding, type Findings } from './findings.js';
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
  private selected!: { levels: CellLevels; members: Members };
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
    if (order && this.portfolio.attempts.length === 0) this.portfolio.trust(order);
  }

  find(wanted: Finding[]): Attempted<true> {
    const { found, portfolio } = this;
    const next = (): Finding | undefined => wanted.find((finding) => found[finding] === undefined);
    const attempted = this.repeat(() => {
      const name = next();
      if (name === undefined) return true;
      const done = portfolio.advance<unknown>(
        { name, task: (automaton) => FINDERS[name](automaton, found) },
        Object.keys(found).length,
      );
      if (done) Object.assign(found, { [name]: done.result, order: done.attempt.order });
      return undefined;
    });
    const isOptional =
      next() === 'jointTerminators' && found.steps!.cellsByDim.reduce(add) > MOST_CELLS_WITH_EDGES;
    if (attempted.failure !== OUT_OF_MEMORY || !isOptional) return attempted;
    found.jointTerminators = null;
    return this.find(wanted);
  }

  witness(goal: Goal): Attempted<Move[] | null> {
    return this.solve({ name: JSON.stringify(goal), task: (automaton) => witnessFor(automaton, goal) });
  }

  select({ of, dimension }: Selection): Attempted<Count> {
    const { value, ...rest } = this.solve({
      name: `select ${of} ${dimension}`,
      *task(automaton) {
        const space = yield* automaton.space();
        const { levels, sheet } = space;
        const set = yield* dimension === undefined
          ? automaton[of]()
          : ofDimension(space, of, () => automaton[of](), dimension);
        return { levels, members: new Members(set === NO_PATH ? [] : layersOf(sheet.diagram, set)) };
      },
    });
    if (value) this.selected = value;
    return { ...rest, value: value?.members.size };
  }

  cellsAt(ranks: readonly Count[]): PlainCell[] {
    const { levels, members } = this.selected;
    return ranks.map((rank) => levels.cellOf(members.at(rank)));
  }

  cellsFrom(rank: Count, count: number): PlainCell[] {
    const { levels, members } = this.selected;
    return Array.from({ length: count }, (_, index) =>
      levels.cellOf(index === 0 ? members.at(rank) : members.next()),
    );
  }

  save(): Promise<SavedDiagrams> {
    return this.withPages((pages) => savePortfolio(this.portfolio, this.found, pages));
  }

  private get isAskedToPause(): boolean {
    return Atomics.load(this.setup.shared, PAUSE) === 1;
  }

  private solve<Result>(aim: Aim<Result>): Attempted<Result> {
    return this.repeat(() => this.portfolio.advance(aim, Object.keys(this.found).length)?.result);
  }

  /** Repeats `step` until it gives something, fails, or is asked to pause. */
  private repeat<T>(step: () => T | undefined): Attempted<T> {
    const { found } = this;
    this.mayPause = true;
    try {
      do {
        const value = step();
        this.showProgress();
        if (value !== undefined) return { value, found };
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
    shared[MOST_WORK] = Math.min(Math.max(shared[MOST_WORK], leader?.diagram.work ?? 0), 2 ** 30);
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
