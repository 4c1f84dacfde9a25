import type { Shape } from '../analysis/analysis.js';
import type { Questions } from '../analysis/questions.js';
import type { Stop } from '../base/stop.js';
import { DiagramSession, mayUseDiagrams } from '../engines/symbolic/session.js';
import type { AnalyzeOptions, Wishes } from './analyze-options.js';
import { answer } from './answers.js';
import { shapeOnDiagrams } from './diagram-shape.js';
import { modelOf, type Input } from './input/input.js';
import { listingPlan, listShape } from './listed-shape.js';
import { gather, type Gathered } from './gather.js';

/** Up to so many cells, listing them is quicker than starting a thread for diagrams. */
const FEW_CELLS = 50_000;
/** What nobody has insisted on gets this long on diagrams, and so many times what the counting took. */
const [LEAST_SECONDS, TIMES_COUNTING] = [20, 5];

export interface Examined {
  counted: Gathered;
  shape: Shape;
  stop?: Stop;
}

/** Counts an automaton, answers the questions if there are any, and finds what is wished of its shape. */
export function examine(
  input: Input,
  questions: Questions | undefined,
  wishes: Wishes,
  options: AnalyzeOptions,
): Promise<Examined> {
  const hasOnePass = input.kind === 'cells' || options.maxCells !== undefined;
  return (hasOnePass ? listFirst : countFirst)(input, questions, wishes, options);
}

/** Counting first spares a large automaton the listing, and leaves the time to the paths. */
async function countFirst(
  input: Input,
  questions: Questions | undefined,
  wishes: Wishes,
  options: AnalyzeOptions,
): Promise<Examined> {
  const started = performance.now();
  const counted = await gather(input, [], options);
  const diagramSeconds = LEAST_SECONDS + (TIMES_COUNTING * (performance.now() - started)) / 1000;
  const { stats } = counted;
  const model = questions?.model ?? modelOf(input, options);
  const diagrams = mayUseDiagrams(model, options)
    ? new DiagramSession(model, options, counted.order)
    : undefined;
  let found: { shape: Shape; stop?: Stop } = { shape: { leftOut: {} } };
  try {
    questions?.learnFrom(stats);
    found.stop = questions && (await answer(questions, counted, options, diagrams));
    if (stats.stop) return { counted, shape: found.shape, stop: stats.stop };
    if (diagrams && !found.stop && (stats.cells > FEW_CELLS || options.engine === 'symbolic'))
      found = await shapeOnDiagrams(diagrams, wishes, diagramSeconds, options);
  } finally {
    await diagrams?.close();
  }
  const { maximal, concurrency } = found.shape;
  const unmetWishes = {
    ...wishes,
    ...(maximal && { maximal: undefined }),
    ...(concurrency && { concurrency: undefined }),
  };
  const listed = await listShape(input, listingPlan(unmetWishes, stats.cells, options), {
    ...options,
    engine: 'explicit',
  });
  return { counted, shape: { maximal, concurrency, ...listed.shape }, stop: found.stop ?? listed.stop };
}

/** A stream can be read only once, and `--max-cells` limits a listing. So one pass gives the counts and the shape. */
async function listFirst(
  input: Input,
  questions: Questions | undefined,
  wishes: Wishes,
  options: AnalyzeOptions,
): Promise<Examined> {
  const { shape, listed: counted } = await listShape(input, listingPlan(wishes, 0, options), options);
  // Lines may have been removed from a stream, so only a net's own count rules a deadlock out.
  if (input.kind === 'net') questions?.learnFrom(counted!.stats);
  const cutShort = questions && (await answer(questions, counted!, options));
  return { counted: counted!, shape, stop: counted!.stats.stop ?? cutShort };
}
