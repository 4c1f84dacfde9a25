import { Clock, stopBehind } from '../base/clock.js';
import { releaseMemory } from '../base/garbage.js';
import type { Counted } from '../cells/counts.js';
import type { ExploreOptions } from '../engines/options.js';
import { Planner } from '../engines/planner.js';
import { count } from '../engines/race.js';
import { Run } from '../engines/run.js';
import { Model } from '../semantics/model.js';

/** Nobody has asked for these counts, so without a time limit they get this long. */
const SECONDS = 10;

/** An HDA that passes the limit on dimension still has a reachability graph. This adds its counts, if they can be had. */
export async function withGraphCounts(
  counted: Counted,
  model: Model,
  given: ExploreOptions,
): Promise<Counted> {
  if (counted.stop?.reason !== 'dimension-limit' || counted.isGraphOnly || !model.isOverMarkings)
    return counted;
  const { signal } =
    given.timeout === undefined ? new Clock({ signal: given.signal, timeout: SECONDS }) : given;
  const options = { ...given, signal, timeout: undefined, store: undefined, onWarning: undefined };
  const graph = new Model(model.net, { ...model.rules, maxDim: 1 });
  releaseMemory();
  try {
    const { forCounting } = new Planner(graph, options);
    const { counts, stop } = await Run.with(graph, options, {}, (run) => count(run, forCounting));
    return stop ? counted : { stop: counted.stop, counts, distinct: {}, isGraphOnly: true };
  } catch (error) {
    stopBehind(error, signal);
    return counted;
  }
}
