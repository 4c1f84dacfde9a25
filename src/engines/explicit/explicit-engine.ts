import type { Stop } from '../../base/stop.js';
import type { Emit } from '../../cells/packet.js';
import type { Model } from '../../semantics/model.js';
import type { Counted, Engine } from '../engine.js';
import type { ExploreOptions } from '../options.js';
import { Run } from '../run.js';
import type { StateSpace } from './encoding/state-space.js';
import { MOST_REPLAYED, unexploredIds } from './listing/unexplored.js';
import { type Demand, LocalSearch } from './local-search.js';
import { manifestOf, spaceFor } from './manifest.js';
import { search } from './pipeline.js';

/** The engine that visits every state. It alone can list cells. */
export class ExplicitEngine implements Engine {
  private known: StateSpace | undefined;

  constructor(
    private readonly model: Model,
    private readonly options: ExploreOptions,
  ) {}

  private get space(): StateSpace {
    return (this.known ??= spaceFor(this.model, this.options));
  }

  /** Opens a run whose store, if it has one, is of this engine's state space. */
  open(listing: boolean, job?: unknown): Promise<Run> {
    return Run.open(this.model, this.options, { listing, job, manifest: () => manifestOf(this.space) });
  }

  count(run: Run): Promise<Counted> {
    return this.explore(run, undefined, undefined, async (stop, { pool }) => ({
      stop,
      counts: await pool.counts(),
    }));
  }

  /** Emits the cells, and the targets that a limit leaves unexplored. */
  list(run: Run, demand: Demand, emit: Emit): Promise<Stop | undefined> {
    return this.explore(run, demand, emit, async (stop, { pool, lister }) => {
      if (stop && stop.reason !== 'interrupted' && demand.unexplored && lister!.cells <= MOST_REPLAYED) {
        const batches = unexploredIds(
          this.space,

          pool,
          lister!.save().cursors,
          run.pages,
        );
        for await (const ids of batches) await emit({ type: 'unexplored', ids });
      }
      return stop;
    });
  }

  private async explore<T>(
    run: Run,
    demand: Demand | undefined,
    emit: Emit | undefined,
    finish: (stop: Stop | undefined, turns: LocalSearch) => Promise<T>,
  ): Promise<T> {
    const turns = new LocalSearch(run, this.space, demand);
    try {
      await turns.open();
      run.limits.start();
      const stop = await search(turns, run, emit);
      await turns.checkpoint();
      return await finish(stop, turns);
    } finally {
      await turns.pool?.close();
    }
  }
}
