import type { Budget } from '../base/budget.js';
import type { RunLimits } from '../base/run-limits.js';
import type { Stop } from '../base/stop.js';
import { livePages, UNEXPLORED, type Cursor, type Exploration } from '../engines/explicit/checkpoint.js';
import { countingSpace } from '../engines/explicit/encoding/space-of-run.js';
import { StateSpace, type Encoding } from '../engines/explicit/encoding/state-space.js';
import { CellReader } from '../engines/explicit/listing/cell-reader.js';
import { ShardPool } from '../engines/explicit/parallel/shard-pool.js';
import { walkFor } from '../engines/explicit/successors/choose.js';
import { GeneralWalk } from '../engines/explicit/successors/general-walk.js';
import type { Run } from '../engines/run.js';
import { holds, termValue } from '../logic/conditions.js';
import type { Formula, Over } from '../logic/formula.js';
import { needsNoEdges, targetOf } from '../logic/questions.js';
import type { NumberedCell } from '../semantics/cell.js';
import type { Model } from '../semantics/model.js';
import type { Inquiry } from './inquiry.js';
import type { Method } from './method.js';

/** The clock is read once in so many states. */
const STRIDE = 256;

/** An exploration at rest, and how far its states have been looked at. */
export interface SavedScan {
  encoding: Encoding;
  exploration: Exploration;
  cursors: Cursor[];
  states: number;
  /** For each question that has seen all those states, how many of them met its condition. */
  matches: [key: string, count: number][];
  pages: number[];
}

interface Watch {
  inquiry: Inquiry;
  condition: Formula;
  matches: number;
}

/** Looks at each state that the explicit engine finds. It keeps no edges, so it goes out of core and can be resumed. */
export class Scan implements Method {
  readonly isExhaustive = true;
  failure: Stop | undefined;
  states = 0;
  private opened: { space: StateSpace; pool: ShardPool; reader: CellReader } | undefined;
  private watches: Watch[] = [];
  private readonly limits: RunLimits;

  /** Over markings, the model has dimension 1. */
  constructor(
    private readonly model: Model,
    readonly over: Over,
    private readonly run: Run,
    private readonly budget: Budget,
    private readonly saved?: SavedScan,
  ) {
    this.limits = run.limits;
  }

  get infinity(): Stop | undefined {
    return this.failure?.reason === 'endless-event' || this.failure?.reason === 'dimension-limit'
      ? this.failure
      : undefined;
  }

  helpsWith({ question, result }: Inquiry): boolean {
    return result === undefined && needsNoEdges(question);
  }

  /** Takes over what was saved. A question that is new has it look at the stored states again. */
  async open(inquiries: Inquiry[]): Promise<void> {
    const { model, saved, run } = this;
    const space = saved ? new StateSpace(model, saved.encoding) : countingSpace(model, run.options.expander);
    const matches = new Map(saved?.matches);
    const resumed = inquiries.every(({ question }) => matches.has(question.key)) ? saved : undefined;
    this.watches = inquiries.map((inquiry) => ({
      inquiry,
      condition: targetOf(inquiry.question)!,
      matches: resumed ? matches.get(inquiry.question.key)! : 0,
    }));
    this.states = resumed?.states ?? 0;
    const pool = await ShardPool.open(
      space,
      { pages: run.pages, budget: this.budget },
      1,
      saved?.exploration ?? UNEXPLORED,
    );
    this.opened = {
      space,
      pool,
      reader: new CellReader(
        this.over === 'cells' ? walkFor(space) : new GeneralWalk(space),
        resumed?.cursors,
      ),
    };
    while (pool.rounds.isRestoring && !this.limits.clock.stop) await pool.rounds.advance();
  }

  async work(inquiries: Inquiry[], until: number): Promise<void> {
    if (this.opened === undefined) await this.open(inquiries);
    const { pool, reader } = this.opened!;
    const wanted = new Set(inquiries);
    this.watches = this.watches.filter(({ inquiry }) => wanted.has(inquiry));
    while (!this.failure && performance.now() < until) {
      if (!pool.rounds.isRestoring && (await reader.hasMore(pool))) this.lookAtSome(reader);
      else if ((this.failure = reader.stop ?? pool.rounds.stop)) return;
      else if (pool.rounds.isFinished) return this.conclude();
      else await pool.rounds.advance();
    }
  }

  async save(): Promise<SavedScan | undefined> {
    if (this.opened === undefined) return this.saved;
    const { space, pool, reader } = this.opened;
    const exploration = await pool.save();
    const matches = this.watches
      .filter(({ inquiry }) => !inquiry.failure)
      .map(({ inquiry, matches: count }): [string, number] => [inquiry.question.key, count]);
    return {
      encoding: space.encoding,
      exploration,
      cursors: reader.savedCursors(),
      states: this.states,
      matches,
      pages: livePages(exploration),
    };
  }

  async close(): Promise<void> {
    await this.opened?.pool.close();
  }

  private lookAtSome(reader: CellReader): void {
    const { cell } = reader.walk;
    for (let left = STRIDE; left > 0 && reader.advance(); left--) {
      if (this.states >= this.limits.maxCells) return void (this.failure = this.limits.reached(this.states));
      // A G-net stores the 1-cells between its markings too.
      if (this.over === 'cells' || cell.dimension === 0) this.lookAt(cell);
      reader.pass();
    }
  }

  private lookAt(cell: NumberedCell): void {
    this.states++;
    for (const watch of this.watches) {
      const { inquiry } = watch;
      try {
        if (inquiry.failure || !holds(watch.condition, cell)) continue;
        watch.matches++;
        if (inquiry.question.kind === 'truth') inquiry.settle(true, 'EXPLICIT');
        else if (inquiry.question.kind === 'max')
          inquiry.offer(termValue(inquiry.question.term, cell), 'EXPLICIT');
      } catch (error) {
        inquiry.fail(error);
      }
    }
  }

  private conclude(): void {
    for (const { inquiry, matches } of this.watches) {
      const values = { truth: matches > 0, count: matches, max: matches > 0 ? inquiry.best : null };
      inquiry.settle(values[inquiry.question.kind], 'EXPLICIT');
    }
  }
}
