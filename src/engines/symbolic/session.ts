import { Budget } from '../../base/budget.js';
import { releaseMemory } from '../../base/garbage.js';
import type { Stop } from '../../base/stop.js';
import { outcomeOf } from '../../cells/packet.js';
import type { Model } from '../../semantics/model.js';
import { openRun } from '../explicit/explicit-engine.js';
import type { ExploreOptions } from '../options.js';
import type { Run } from '../run.js';
import { DiagramSearch } from './diagram-search.js';
import { obstacleIn, type Finding, type Findings } from './findings.js';
import type { PlaceOrder } from './levels.js';
import { supervised } from './symbolic-engine.js';

/** With neither a value nor a stop, the time that was allowed has run out. */
export interface Answer<T> {
  value?: T;
  stop?: Stop;
}

/** `--max-cells` and `--expander` are about the explicit pipeline, so they choose it. */
export function mayUseDiagrams(model: Model, { engine, maxCells, expander }: ExploreOptions): boolean {
  return engine !== 'explicit' && maxCells === undefined && expander === undefined && !obstacleIn(model);
}

/**
 * Questions to the diagrams of one net, under the limits of a run and with its store. Nothing is opened before the first.
 * After `close` it holds neither memory nor the store, and can be asked again.
 */
export class DiagramSession {
  private opened: { run: Run; search: DiagramSearch } | undefined;
  private stop: Stop | undefined;

  /** An `order` that has worked for the net spares it the search for one. */
  constructor(
    readonly model: Model,
    private readonly options: ExploreOptions,
    private readonly order?: PlaceOrder,
  ) {}

  /** For calls that follow an answer and are quick. */
  get search(): DiagramSearch {
    return this.opened!.search;
  }

  /** The task is begun again after each checkpoint. */
  async ask<T>(
    task: (search: DiagramSearch) => Promise<T | undefined>,
    seconds = Infinity,
  ): Promise<Answer<T>> {
    const { run, search } = this.opened ?? (await this.open());
    const answer = await supervised(search, run, () => task(search), performance.now() + 1000 * seconds);
    if (answer.stop?.reason !== 'memory-limit') this.stop ??= answer.stop;
    // What is left of a search that has failed is of no use to the next question.
    else await this.close();
    return answer;
  }

  find<F extends Finding>(finding: F, seconds?: number): Promise<Answer<NonNullable<Findings[F]>>> {
    return this.ask(async (search) => {
      await search.find([finding]);
      return search.found[finding] ?? undefined;
    }, seconds);
  }

  async close(): Promise<void> {
    if (this.opened === undefined) return;
    const { run, search } = this.opened;
    this.opened = undefined;
    try {
      if (run.isDurable && !this.stop) await search.checkpoint();
      await search.close();
      await run.conclude(outcomeOf(this.stop));
    } finally {
      await search.close();
      await run.close();
    }
  }

  private async open(): Promise<{ run: Run; search: DiagramSearch }> {
    const { model, options, order } = this;
    releaseMemory();
    const [run] = await openRun(model, { ...options, onWarning: undefined }, false);
    const bytes = new Budget(options.memory, model.net, false).forDiagrams(false);
    const search = new DiagramSearch(model, bytes, { store: run, order, onDiagnosis: options.onDiagnosis });
    this.opened = { run, search };
    await search.load();
    run.limits.start();
    return this.opened;
  }
}
