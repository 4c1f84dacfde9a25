import { grouped } from '../../base/count.js';
import { messageOf } from '../../base/errors.js';
import { Halt } from '../../base/stop.js';
import type { Counted } from '../../cells/counts.js';
import { ABANDONED } from '../../store/pages.js';
import type { OtherEngine } from '../engine.js';
import type { Run } from '../run.js';
import { mostReplayed, unexploredIds } from './listing/unexplored.js';
import { LocalSearch, type Demand } from './local-search.js';
import { search } from './pipeline.js';

/** Visits every state. This engine alone can list cells, which it does if it is given a `demand`. */
export async function countExplicitly(run: Run, demand?: Demand, other?: OtherEngine): Promise<Counted> {
  const turns = new LocalSearch(run, run.space, demand, other);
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
    if (other?.hasAnswer) return {};
    await turns.checkpoint();
    const { pool, lister } = turns;
    if (!demand) return { stop, counts: await pool.counts() };
    if (stop && demand.counts && pool.rounds.isFinished)
      return { stop, counts: await pool.counts(), distinct: {} };
    if (stop && demand.unexplored && !run.space.mergesClasses && lister!.cells <= mostReplayed(stop)) {
      const batches = unexploredIds(run.space, pool, lister!.save().cursors, run.pages);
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
