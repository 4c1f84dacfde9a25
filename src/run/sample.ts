import { defer, from, switchMap, type Observable } from 'rxjs';
import { badUsage } from '../base/errors.js';
import { drawBelow } from '../base/random.js';
import type { Stop } from '../base/stop.js';
import { batchSource, columnsOf } from '../cells/batch.js';
import { paced } from '../cells/flow.js';
import type { Header } from '../cells/header.js';
import { outcomeOf, type Emit, type Outcome, type Packet } from '../cells/packet.js';
import { countExplicitly } from '../engines/explicit/explicit-engine.js';
import { checkOptions, type ExploreOptions } from '../engines/options.js';
import { Planner } from '../engines/planner.js';
import { Run } from '../engines/run.js';
import type { Source } from '../formats/source/bytes.js';
import { and, atLeast, atMost, TRUE, type Formula } from '../logic/formula.js';
import { constantTerm, DIM } from '../logic/terms.js';
import type { LooseNet } from '../net/net.js';
import type { Model } from '../semantics/model.js';
import { CellTest } from '../stages/cell-test.js';
import { formulaFor } from '../stages/filter.js';
import { emitFramed, streamPackets, type Search } from './execute.js';
import { modelOf, type NetInput } from './input/input.js';
import { opened, type ReadOptions } from './input/open-input.js';
import { gather } from './gather.js';
import { emitFetched, withRanking, type Ranking } from './ranked-cells.js';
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
        if (input.kind === 'net')
          return paced(async (emit) => {
            await drawSample(input, options, (model, search, marks) =>
              emitFramed(model, options, emit, search, marks),
            );
          });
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

/** Runs a search, and gives the outcome once its cells have arrived. */
type Deliver = (model: Model, search: Search, marks: Pick<Header, 'sample'>) => Promise<Outcome>;

async function drawSample(input: NetInput, options: SampleOptions, deliver: Deliver): Promise<Outcome> {
  const { count, seed = 0, dim } = options;
  const model = modelOf(input, options);
  const where = and(
    formulaFor({ where: options.where }, model),
    dim === undefined ? TRUE : hasDimension(dim),
  );
  const send = (search: Search): Promise<Outcome> => deliver(model, search, { sample: { count, seed } });
  const diagrams = new Planner(model, options).mayUseDiagrams ? {} : undefined;
  const outcome = await withRanking(model, where, options, { diagrams }, (ranking) =>
    send((emit) => drawFrom(ranking, model, options, emit)),
  );
  return outcome ?? send((emit) => fromListing(input, model, where, options, emit));
}

function hasDimension(dimension: number): Formula {
  return and(atLeast(DIM, dimension), atMost(DIM, constantTerm(dimension)));
}

function warnOfNone({ dim, where, onWarning }: SampleOptions): undefined {
  const which = `${dim === undefined ? '' : ` of dimension ${dim}`}${where === undefined ? '' : ' in which the formula holds'}`;
  return void onWarning?.(`there is no cell${which}, so the sample is empty`);
}

async function drawFrom(
  { value: cells, stop }: Ranking,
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
  return Run.with(model, options, { listing: true }, async (run) => {
    const { stop } = await countExplicitly(run, { emit: pick });
    await run.conclude(outcomeOf(stop));
    return stop;
  });
}
