import { Clock, stopBehind } from '../base/clock.js';
import { releaseMemory } from '../base/garbage.js';
import type { Counted } from '../cells/counts.js';
import { counterFor, engineFor } from '../engines/choice.js';
import { ExplicitEngine, openRun } from '../engines/explicit/explicit-engine.js';
import type { ExploreOptions } from '../engines/options.js';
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
  const [run, space] = await openRun(graph, options, false);
  try {
    const { counts, stop } = await engineFor(
      counterFor(graph, options, run.budget),
      run,
      new ExplicitEngine(run, space),
      false,
    ).count();
    return stop ? counted : { stop: counted.stop, counts, distinct: {}, isGraphOnly: true };
  } catch (error) {
    stopBehind(error, signal);
    return counted;
  } finally {
    await run.close();
  }
}
