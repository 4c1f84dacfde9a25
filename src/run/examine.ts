import type { Shape } from '../analysis/analysis.js';
import type { Reachabilities } from '../analysis/reachability.js';
import { clockOf, stopBehind } from '../base/clock.js';
import { releaseMemory } from '../base/garbage.js';
import { withPauses } from '../base/pauses.js';
import type { Stop } from '../base/stop.js';
import { outcomeOf } from '../cells/packet.js';
import type { ExploreOptions } from '../engines/options.js';
import { Planner } from '../engines/planner.js';
import { Run } from '../engines/run.js';
import type { AnalyzeOptions, Wishes } from './analyze-options.js';
import { shapeOnDiagrams } from './diagram-shape.js';
import { modelOf, type Input } from './input/input.js';
import { listingPlan, listShape } from './listed-shape.js';
import { gather, type Gathered } from './gather.js';

/** What nobody has insisted on gets this long on diagrams, and so many times what the counting took. */
const [LEAST_SECONDS, TIMES_COUNTING] = [20, 5];
/** Up to this many states, a breadth-first search takes seconds, and so paths are shortest. */
const MOST_SEARCHED = 5_000_000;
/** In a larger net it still looks at the first states, as many as have about this many nodes among them. */
const FIRST_LOOK = 20_000_000;
/** In an automaton that has no end, the search for paths gets this long. */
const GRACE_MS = 1000;
/** The share of a time limit that counting leaves to paths that a glance has not found. */
const PATHS_SHARE = 0.2;

export interface Examined {
  counted: Gathered;
  shape: Shape;
  stop?: Stop;
}

/** Counts an automaton, finds the paths if any are asked for, and then what is wished of its shape. */
export async function examine(
  input: Input,
  paths: Reachabilities | undefined,
  wishes: Wishes,
  options: AnalyzeOptions,
): Promise<Examined> {
  if (paths) await glance(paths, options);
  const started = performance.now();
  // A stream can be read only once, and `--max-cells` limits a listing. So one pass gives the counts and the shape.
  const hasOnePass = input.kind === 'cells' || options.maxCells !== undefined;
  const [first, counted] = await clockOf(options).keepingBack(
    paths?.areAnswered === false ? PATHS_SHARE : 0,
    async () => {
      const listing = hasOnePass
        ? await listShape(input, listingPlan(wishes, 0, options), options)
        : undefined;
      return [listing, listing?.listed ?? (await gather(input, [], options))] as const;
    },
  );
  const { stats } = counted;
  const seconds = LEAST_SECONDS + (TIMES_COUNTING * (performance.now() - started)) / 1000;
  // Lines may have been removed from a stream, so only a net's own count rules a deadlock out.
  if (input.kind === 'net') paths?.learnFrom(stats);
  const cutShort = paths && (await findPaths(paths, counted, options));
  if (first || stats.stop)
    return { counted, shape: first?.shape ?? { leftOut: {} }, stop: stats.stop ?? cutShort };
  const model = paths?.model ?? modelOf(input, options);
  const isOnDiagrams = !cutShort && new Planner(model, options).prefersDiagrams(counted, 'shape');
  const read = isOnDiagrams
    ? await shapeOnDiagrams(model, counted.order, wishes, seconds, options)
    : undefined;
  const { maximal, concurrency } = read?.shape ?? {};
  const unmet = {
    ...wishes,
    ...(maximal && { maximal: undefined }),
    ...(concurrency && { concurrency: undefined }),
  };
  const plan = listingPlan(unmet, stats.cells, options);
  const listed = await listShape(input, plan, { ...options, engine: 'explicit' });
  return {
    counted,
    shape: { maximal, concurrency, ...listed.shape },
    stop: cutShort ?? read?.stop ?? listed.stop,
  };
}

/** Most paths are found in a moment, even where counting would use up all the time. */
async function glance(paths: Reachabilities, given: ExploreOptions): Promise<void> {
  const options = { ...given, onWarning: undefined, onProgress: undefined, store: undefined };
  await withPauses(paths.glanceAtVerdicts(), options.signal).catch((error: unknown) =>
    stopBehind(error, options.signal),
  );
  if (paths.areAnswered || new Planner(paths.model, options).mustUseDiagrams) return;
  await Run.with(paths.model, options, {}, (run) =>
    paths.answer(run, { engines: ['explicit'], shortestWithin: Infinity, graceMs: Infinity, isGlance: true }),
  ).catch((error: unknown) => stopBehind(error, options.signal));
}

/** The store serves only if it has the whole automaton. Otherwise its record of why that is not so must stay. */
async function findPaths(
  paths: Reachabilities,
  { stats, order }: Gathered,
  given: ExploreOptions,
): Promise<Stop | undefined> {
  const { model } = paths;
  if (paths.areAnswered) return undefined;
  const options = { ...given, onWarning: undefined, store: stats.complete ? given.store : undefined };
  const states = model.isOverMarkings ? stats.cellsByDim[0] : stats.cells;
  const shortestWithin =
    states > MOST_SEARCHED ? FIRST_LOOK / (100 + model.placeCount + model.events.length) : MOST_SEARCHED;
  const { forChecking: engines } = new Planner(model, options);
  releaseMemory();
  return (
    clockOf(options).stop ??
    Run.with(model, options, {}, async (run) => {
      const stop = await paths.answer(run, { engines, order, shortestWithin, graceMs: GRACE_MS });
      await run.conclude(outcomeOf(stop));
      return stop;
    }).catch((error: unknown) => stopBehind(error, options.signal))
  );
}
