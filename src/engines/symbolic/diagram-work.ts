import { add, log10, type Count } from '../../base/count.js';
import { Halt, type Stop } from '../../base/stop.js';
import type { Task } from '../../base/task.js';
import { digest, type Over } from '../../logic/formula.js';
import type { BasicQuery, Result, Value } from '../../logic/queries.js';
import { Model } from '../../semantics/model.js';
import { Pages } from '../../store/pages.js';
import type { DiagramTask } from './attempt.js';
import type { PlainCell } from './cells/cell-levels.js';
import type { Diagnosis } from './diagnosis.js';
import {
  KEEP_TO_LEADERS,
  LOG_MARKINGS,
  MOST_WORK,
  NODES,
  OUT_OF_MEMORY,
  PAUSE,
  type Attempted,
  type DiagramApi,
  type DiagramSetup,
  type QueryTurn,
  type Selection,
} from './diagram-api.js';
import { Diagram, DiagramFull } from './diagrams/diagram.js';
import { ValueTooLarge } from './diagrams/open-node.js';
import { FINDERS } from './finders.js';
import { MOST_CELLS_WITH_EDGES, type Finding, type Findings } from './findings.js';
import { PolytopeTurns } from './polytope/polytope-turns.js';
import { NoRoom, Portfolio } from './portfolio.js';
import { savedFindings, type SavedDiagrams, type SavedSearch } from './saved-diagrams.js';
import { restorePortfolio, savePortfolio } from './saving.js';
import { selecting, type SelectedCells } from './selection.js';
import { skeletonOf } from '../../structure/skeleton.js';
import { answering, setsOf } from './states/asking.js';
import { withFoundMarkings } from './states/unfinished.js';
import type { Key } from './sweeps/keys.js';

/** Breaks off a set operation, whose recursion has no other way out. */
class Paused extends Error {}

const TOO_MANY_TOKENS: Stop = {
  reason: 'token-limit',
  message: 'the symbolic engine takes at most 2^30 - 1 tokens in a place. Try --engine explicit',
};

/** Answers are handed over after this long, so that many quick ones need few messages. */
const BATCH_MS = 20;

/** What the diagrams' thread does. */
export class DiagramWork implements DiagramApi {
  private setup!: DiagramSetup;
  private portfolio!: Portfolio;
  private polytope: PolytopeTurns | undefined;
  private found!: Findings;
  private selected!: SelectedCells;
  /** Saving and restoring are not to be broken off. */
  private mayPause = false;
  private endOfTurn = Infinity;

  async open(setup: DiagramSetup): Promise<void> {
    const { net, rules, bytes, saved, order, isHelper } = (this.setup = setup);
    const model = new Model(net, rules);
    const skeleton = skeletonOf(model);
    this.polytope = isHelper ? undefined : PolytopeTurns.of(model);
    const open = (search?: SavedSearch): Portfolio =>
      new Portfolio(skeleton, bytes, this.poll, search, isHelper);
    this.found = savedFindings(saved);
    this.portfolio = saved ? await this.withPages((pages) => restorePortfolio(saved, pages, open)) : open();
    if (order && this.portfolio.attempts.length === 0) this.portfolio.trust(order);
  }

  find(wanted: Finding[]): Attempted<true> {
    const { found, polytope } = this;
    const next = (): Finding | undefined => wanted.find((finding) => found[finding] === undefined);
    const attempted = this.repeat(() => {
      const name = next();
      if (name === undefined) return true;
      if (polytope) polytope.take(name, found, () => this.advance(name));
      else this.advance(name);
      return undefined;
    });
    const isOptional =
      next() === 'jointTerminators' && found.steps!.cellsByDim.reduce(add) > MOST_CELLS_WITH_EDGES;
    if (attempted.failure !== OUT_OF_MEMORY || !isOptional) return attempted;
    found.jointTerminators = null;
    return this.find(wanted);
  }

  reach(over: Over, milliseconds: number): Attempted<true> {
    const { portfolio, found } = this;
    const key = over === 'cells' ? 'cells' : 'reachable';
    const task: DiagramTask<unknown> = (automaton, sheet) => setsOf(automaton, sheet, over);
    return this.repeat(() => {
      const done = portfolio.advance(key, task, Object.keys(found).length);
      if (done) portfolio.keepOnly(done.attempt);
      return done && true;
    }, milliseconds);
  }

  answer(turns: QueryTurn[]): Attempted<{ value?: Result; failure?: Stop }[]> {
    const outcomes: { value?: Result; failure?: Stop }[] = [];
    const end = performance.now() + BATCH_MS;
    for (const { query, known, milliseconds } of turns) {
      const { value, failure } = this.solve(query.key, answering(query, known), milliseconds);
      // The witness may be asked for next, and needs the same sets.
      if (failure || (value && (known !== undefined || !query.wantsPath))) this.portfolio.forget(query.key);
      outcomes.push({ value, failure });
      if (performance.now() > end || this.setup.shared[PAUSE] === 1) break;
    }
    return { value: outcomes, found: this.found };
  }

  preview(queries: BasicQuery[], milliseconds: number): Attempted<Value[]> {
    const { attempts, spareBytes } = this.portfolio;
    const values: Value[] = [];
    const task = (function* (poll): Task<true> {
      const automaton =
        attempts[0] && withFoundMarkings(attempts[0].automaton, new Diagram(spareBytes / 2, poll));
      for (const query of automaton ? queries : [])
        values.push((yield* answering(query)(automaton!, automaton!.sheet.at(query.key))).value);
      return true;
    })(this.poll);
    this.repeat(() => task.next().value ?? undefined, milliseconds);
    return { value: values, found: this.found };
  }

  select(selection: Selection): Attempted<Count> {
    const { value, ...rest } = this.solve(digest(selection.of, selection.where?.key), selecting(selection));
    if (value) this.selected = value;
    return { ...rest, value: value?.size };
  }

  cellsAt(ranks: readonly Count[]): PlainCell[] {
    return ranks.map((rank) => this.selected.from(rank, 1)[0]);
  }

  cellsFrom(rank: Count, count: number): PlainCell[] {
    return this.selected.from(rank, count);
  }

  edgesWithin(cells: readonly PlainCell[]): Uint8Array[] {
    return cells.map((cell) => this.selected.edgesWithin(cell));
  }

  diagnosis(): Diagnosis {
    return this.portfolio.diagnosis;
  }

  save(found?: Findings): Promise<SavedDiagrams> {
    return this.withPages((pages) => savePortfolio(this.portfolio, { ...this.found, ...found }, pages));
  }

  private get isAskedToPause(): boolean {
    return Atomics.load(this.setup.shared, PAUSE) === 1 || performance.now() > this.endOfTurn;
  }

  private readonly poll = (): void => {
    if (this.mayPause && this.isAskedToPause) throw new Paused();
  };

  private advance(name: Finding): void {
    const { found, portfolio } = this;
    const task: DiagramTask<unknown> = (automaton, sheet) => FINDERS[name](automaton, sheet, found);
    const done = portfolio.advance(name, task, Object.keys(found).length);
    if (done === undefined) return;
    Object.assign(found, { [name]: done.result, order: done.attempt.order });
    portfolio.forget(name);
  }

  private solve<T>(key: Key, task: DiagramTask<T>, milliseconds?: number): Attempted<T> {
    return this.repeat(
      () => this.portfolio.advance(key, task, Object.keys(this.found).length)?.result,
      milliseconds,
    );
  }

  /** Repeats `step` until it gives something, fails, is asked to pause, or has had its time. */
  private repeat<T>(step: () => T | undefined, milliseconds = Infinity): Attempted<T> {
    const { found } = this;
    [this.mayPause, this.endOfTurn] = [true, performance.now() + milliseconds];
    try {
      do {
        this.portfolio.keepsToLeaders = this.setup.shared[KEEP_TO_LEADERS] === 1;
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
    const estimate = leader?.scores.findLast(([stage]) => stage === 0)?.[1] ?? 0;
    const log = markings ? log10(markings.count) * Math.log2(10) : estimate;
    shared[LOG_MARKINGS] = Math.max(log, shared[LOG_MARKINGS]);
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
