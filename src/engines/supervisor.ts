import type { Progress } from '../base/progress.js';
import { RunLimits } from '../base/run-limits.js';
import type { Stop } from '../base/stop.js';
import type { Model } from '../semantics/model.js';
import { GrowthWatch } from './boundedness/growth-watch.js';
import type { ExploreOptions } from './options.js';

/** What decides when a search ends, whichever engine it is on, here or on a cluster. */
export class Supervisor {
  readonly limits: RunLimits;
  readonly growth: GrowthWatch;

  constructor(
    readonly model: Model,
    readonly options: ExploreOptions,
  ) {
    this.limits = new RunLimits(options);
    this.growth = new GrowthWatch(model, (message) => options.onWarning?.(message));
  }

  report(progress: Progress): void {
    this.options.onProgress?.(progress);
  }

  /** Why a search that has found this many cells, and has more to do, must stop now. */
  stopAt(cells: number): Stop | undefined {
    return this.limits.reached(cells) ?? (this.limits.areExplicit ? undefined : this.growth.proof);
  }

  /** A proof of unboundedness explains a limit that was reached, and rules out trying a higher one. */
  explain(stop: Stop): Stop {
    if (stop.reason === 'interrupted' || stop.reason === 'endless-event') return stop;
    this.growth.lastLook();
    const { proof } = this.growth;
    return !proof || stop === proof
      ? stop
      : { reason: 'unbounded', message: `${stop.message}; ${proof.message}` };
  }
}
