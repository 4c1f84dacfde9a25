import { defer, from, switchMap, type Observable } from 'rxjs';
import { badUsage } from '../base/errors.js';
import { drawBelow } from '../base/random.js';
import type { Stop } from '../base/stop.js';
import { batchSource, columnsOf } from '../cells/batch.js';
import { paced } from '../cells/flow.js';
import { headerOf } from '../cells/header.js';
import { noteOrigin } from '../cells/origin.js';
import { outcomeOf, type Emit, type Packet } from '../cells/packet.js';
import { ExplicitEngine, openRun } from '../engines/explicit/explicit-engine.js';
import { checkOptions, type ExploreOptions } from '../engines/options.js';
import { DiagramSession, mayUseDiagrams, type Answer } from '../engines/symbolic/session.js';
import { checkSymbolic } from '../engines/symbolic/symbolic-engine.js';
import type { Source } from '../formats/source/bytes.js';
import { and, atLeast, atMost, TRUE, type Formula } from '../logic/formula.js';
import { constantTerm, ZERO } from '../logic/terms.js';
import type { LooseNet } from '../net/net.js';
import type { Model } from '../semantics/model.js';
import { CellTest } from '../stages/cell-test.js';
import { formulaFor } from '../stages/filter.js';
import { streamPackets } from './execute.js';
import { modelOf, type NetInput } from './input/input.js';
import { opened, type ReadOptions } from './input/open-input.js';
import { gather } from './gather.js';
import { cellsInGraph, cellsOnDiagrams, emitFetched, type RankedCells } from './ranked-cells.js';
import { untilUnsubscribed } from './streams.js';

/** The explicit engine holds the ranks of all cells that it is to draw. */
const MOST_LISTED = 10_000_000;

export interface SampleOptions extends ReadOptions, Omit<ExploreOptions, 'maxCells'> {
  /** How many cells to draw. Each draw is independent, so a cell may come several times. */
  count: number;
  /** The default is 0. */
  seed?: number;
  /** Draws only among the cells of this dimension. */
  dim?: number;
  /** And only among those in which this formula holds. */
  where?: string;
}

/** Cells of a net, drawn uniformly, as a stream whose header says so. Each subscription is a run of its own. */
export function sample(source: Source | LooseNet, given: SampleOptions): Observable<Packet> {
  return untilUnsubscribed(given.signal, (signal) =>
    defer(() => {
      checkSample(given);
      return from(opened(source, { ...given, signal }));
    }).pipe(
      switchMap(([input, options]) => {
        if (input.kind === 'net') return paced((emit) => emitSample(input, options, emit));
        if (input.isStandIn) return streamPackets(input, options);
        throw badUsage(`sample takes a net, and ${input.file} is a cell stream. Give the net instead`);
      }),
    ),
  );
}

function checkSample(options: SampleOptions): void {
  const { count, seed = 0, dim = 0 } = options;
  if (!(Number.isSafeInteger(count) && count >= 1))
    throw badUsage('--count needs a whole number of at least 1');
  if (!Number.isSafeInteger(seed)) throw badUsage('--seed needs a whole number');
  if (!(Number.isSafeInteger(dim) && dim >= 0)) throw badUsage('--dim needs a whole number of at least 0');
  checkOptions(options);
}

async function emitSample(input: NetInput, options: SampleOptions, emit: Emit): Promise<void> {
  const { count, seed = 0, engine, store, signal } = options;
  const model = modelOf(input, options);
  const where = and(
    formulaFor({ where: options.where }, model),
    options.dim === undefined ? TRUE : hasDimension(options.dim),
  );
  if (engine === 'symbolic') checkSymbolic(model);
  noteOrigin(model.net, { store, signal });
  await emit({ type: 'header', header: { ...headerOf(model), sample: { count, seed } } });
  const usesDiagrams = mayUseDiagrams(model, options);
  let stop = usesDiagrams ? await fromDiagrams(model, where, options, emit) : undefined;
  if (!usesDiagrams || (stop?.reason === 'memory-limit' && engine !== 'symbolic'))
    stop = where.isPlain
      ? await fromListing(input, model, where, options, emit)
      : await drawFrom(await cellsInGraph(model, where, options), model, options, emit);
  await emit({ type: 'end', outcome: { ...outcomeOf(stop), filtered: true } });
}

function hasDimension(dimension: number): Formula {
  const dim = { ...ZERO, dim: 1 };
  return and(atLeast(dim, dimension), atMost(dim, constantTerm(dimension)));
}

function warnOfNone({ dim, where, onWarning }: SampleOptions): undefined {
  const which = `${dim === undefined ? '' : ` of dimension ${dim}`}${where === undefined ? '' : ' in which the formula holds'}`;
  return void onWarning?.(`there is no cell${which}, so the sample is empty`);
}

async function drawFrom(
  { value: cells, stop }: Answer<RankedCells>,
  model: Model,
  options: SampleOptions,
  emit: Emit,
): Promise<Stop | undefined> {
  const { count, seed = 0 } = options;
  if (cells === undefined) return stop;
  if (cells.size === 0) return warnOfNone(options);
  const ranks = (first: bigint, length: number): bigint[] =>
    Array.from({ length }, (_, i) => drawBelow(BigInt(cells.size), seed, Number(first) + i));
  return emitFetched(model, count, (first, length) => cells.at(ranks(first, length)), options, emit);
}

async function fromDiagrams(
  model: Model,
  where: Formula,
  options: SampleOptions,
  emit: Emit,
): Promise<Stop | undefined> {
  const diagrams = new DiagramSession(model, options);
  try {
    return await drawFrom(await cellsOnDiagrams(diagrams, { of: 'cells', where }), model, options, emit);
  } finally {
    await diagrams.close();
  }
}

/** Counts the cells, and then picks the drawn ones out of a listing. So they come in the order of that. */
async function fromListing(
  input: NetInput,
  model: Model,
  where: Formula,
  given: SampleOptions,
  emit: Emit,
): Promise<Stop | undefined> {
  const options = { ...given, engine: 'explicit', workers: 1 } as const;
  const { count, seed = 0, dim } = options;
  const filter = given.where === undefined ? undefined : { where: given.where };
  if (count > MOST_LISTED)
    throw badUsage('without decision diagrams, --count is at most 10,000,000. Lower it');
  const { stats } = await gather(input, [], { ...options, filter });
  const size = dim === undefined ? stats.cells : (stats.cellsByDim[dim] ?? 0);
  if (stats.stop) return stats.stop;
  if (size === 0) return warnOfNone(options);
  const ranks = Float64Array.from({ length: count }, (_, i) =>
    Number(drawBelow(BigInt(size), seed, i)),
  ).sort();
  const [nextBatch, test] = [batchSource(), new CellTest(model, where)];
  let [rank, drawn] = [0, 0];
  const pick: Emit = async (item) => {
    if (item.type !== 'cells') return;
    const batch = columnsOf(item.cells);
    const picked = nextBatch(batch);
    for (let cell = 0; cell < batch.size; cell++) {
      if (!test.holdsIn(batch, cell)) continue;
      for (; ranks[drawn] === rank; drawn++) picked.copy(batch, cell);
      rank++;
    }
    if (picked.size > 0) await emit({ type: 'cells', cells: picked });
  };
  const [run, space] = await openRun(model, options, true);
  try {
    const { stop } = await new ExplicitEngine(run, space, { emit: pick }).count();
    await run.conclude(outcomeOf(stop));
    return stop;
  } finally {
    await run.close();
  }
}
