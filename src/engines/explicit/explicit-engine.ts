import { grouped } from '../../base/count.js';
import { messageOf } from '../../base/errors.js';
import { Halt } from '../../base/stop.js';
import type { Counted } from '../../cells/counts.js';
import type { Model } from '../../semantics/model.js';
import { ABANDONED } from '../../store/pages.js';
import type { Engine, Rival } from '../engine.js';
import { manifestOf } from '../manifest.js';
import type { ExploreOptions } from '../options.js';
import { Run, type Bookkeeping } from '../run.js';
import { spaceFor } from './encoding/space-of-run.js';
import type { StateSpace } from './encoding/state-space.js';
import { mostReplayed, unexploredIds } from './listing/unexplored.js';
import { LocalSearch, type Demand } from './local-search.js';
import { search } from './pipeline.js';

/** Opens a run. Its store, if it has one, says how the explicit engine packs its states, whichever engine uses it first. */
export async function openRun(
  model: Model,
  options: ExploreOptions,
  listing: boolean,
  job?: Bookkeeping,
): Promise<[Run, () => StateSpace]> {
  let known: StateSpace | undefined;
  const space = (): StateSpace => (known ??= spaceFor(model, options, listing));
  return [await Run.open(model, options, { listing, job, manifest: () => manifestOf(space()) }), space];
}

/** The engine that visits every state. It alone can list cells, which it does if it is given a `demand`. */
export class ExplicitEngine implements Engine {
  constructor(
    private readonly run: Run,
    private readonly space: () => StateSpace,
    private readonly demand?: Demand,
  ) {}

  async count(rival?: Rival): Promise<Counted> {
    const { run, demand } = this;
    const turns = new LocalSearch(run, this.space(), demand, rival);
    const started = performance.now();
    try {
      await turns.open();
      run.limits.start();
      const stop = await search(turns, run, demand?.emit).catch((error: unknown) => {
        if (messageOf(error) === ABANDONED) return run.limits.clock.stop;
        // A stage has reached a limit.
        if (error instanceof Halt) return run.explain(error.stop);
        throw error;
      });
      if (rival?.hasAnswer) return {};
      await turns.checkpoint();
      const { pool, lister } = turns;
      if (!demand) return { stop, counts: await pool.counts() };
      if (stop && demand.counts && pool.rounds.isFinished)
        return { stop, counts: await pool.counts(), distinct: {} };
      if (stop && demand.unexplored && lister!.cells <= mostReplayed(stop)) {
        const batches = unexploredIds(this.space(), pool, lister!.save().cursors, run.pages);
        try {
          for await (const ids of batches) await demand.emit({ type: 'unexplored', ids });
        } catch (error) {
          // Naming them is a courtesy, for which there may be no time left.
          if (messageOf(error) !== ABANDONED) throw error;
        }
      }
      return { stop };
    } finally {
      const seconds = ((performance.now() - started) / 1000).toFixed(2);
      if (turns.pool)
        run.options.onDiagnosis?.(
          `explicit engine: ${seconds} s, ${grouped(turns.pool.progress.states)} states expanded`,
        );
      await turns.close();
    }
  }
}
