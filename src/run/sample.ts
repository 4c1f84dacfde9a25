import { defer, from, switchMap, type Observable } from 'rxjs';
import { stopBehind } from '../base/clock.js';
import { badUsage, type HdaflowError } from '../base/errors.js';
import { pause, withPauses } from '../base/pauses.js';
import { drawBelow } from '../base/random.js';
import { Halt, type Stop } from '../base/stop.js';
import type { Task } from '../base/task.js';
import { batchSource, columnsOf } from '../cells/batch.js';
import { paced } from '../cells/flow.js';
import type { Header } from '../cells/header.js';
import { type Emit, type Outcome, type Packet } from '../cells/packet.js';
import { countExplicitly } from '../engines/explicit/explicit-engine.js';
import { checkOptions, type ExploreOptions } from '../engines/options.js';
import { Planner } from '../engines/planner.js';
import { Run, type Bookkeeping } from '../engines/run.js';
import type { Source } from '../formats/source/bytes.js';
import { and, atLeast, atMost, TRUE, type Formula } from '../logic/formula.js';
import { constantTerm, DIM } from '../logic/terms.js';
import type { LooseNet } from '../net/net.js';
import type { Model } from '../semantics/model.js';
import type { SinkOutput } from '../sinks/files/outputs.js';
import { CellTest } from '../stages/cell-test.js';
import { formulaFor } from '../stages/filter.js';
import { feed } from './consume.js';
import { emitFramed, execute, streamPackets, type Search } from './execute.js';
import { modelOf, type Input, type NetInput } from './input/input.js';
import { opened, type ReadOptions } from './input/open-input.js';
import { gather } from './gather.js';
import { preliminary } from './job.js';
import { emitFetched, withRanking, type Ranking } from './ranked-cells.js';
import { isStaged, stagesOf, type Draws, type Stages } from './stages.js';
import { untilUnsubscribed } from './streams.js';

/** The explicit engine holds the ranks of all cells that it is to draw. */
const MOST_LISTED = 10_000_000;

export interface SampleOptions extends Draws, ReadOptions, Omit<ExploreOptions, 'maxCells'> {}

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
        throw noNet(input);
      }),
    ),
  );
}

const noNet = ({ file }: Input): HdaflowError =>
  badUsage(`sample takes a net, and ${file} is a cell stream. Give the net instead`);

/** The same into sinks, which a store remembers with the `job`. */
export function writeSample(
  input: Input,
  sinks: readonly SinkOutput[],
  given: ExploreOptions & Stages,
  job?: Bookkeeping,
): Promise<Outcome> {
  const options = { ...given, ...given.sample!, ...stagesOf({}) };
  checkSample(options);
  if (isStaged({ ...given, sample: undefined }) || given.maxCells !== undefined)
    throw badUsage('a sample is of all cells, so it takes no stage and no --max-cells. Use --count');
  if (input.kind === 'cells' && input.isStandIn) return execute(input, sinks, options);
  if (input.kind === 'cells') throw noNet(input);
  const deliver: Deliver = (model, search, marks) =>
    feed(
      paced(async (emit) => void (await emitFramed(model, options, emit, search, marks))),
      sinks,
      options,
    );
  return drawSample(input, options, deliver, job);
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

async function drawSample(
  input: NetInput,
  options: SampleOptions,
  deliver: Deliver,
  job?: Bookkeeping,
): Promise<Outcome> {
  const { count, seed = 0, dim } = options;
  const model = modelOf(input, options);
  const where = and(
    formulaFor({ where: options.where }, model, options.onWarning),
    dim === undefined ? TRUE : hasDimension(dim),
  );
  const send = (search: Search): Promise<Outcome> => deliver(model, search, { sample: { count, seed } });
  const diagrams = new Planner(model, options).mayUseDiagrams ? {} : undefined;
  const outcome = await withRanking(model, where, options, { job, diagrams }, (ranking) =>
    send((emit) => drawFrom(ranking, model, options, emit)),
  );
  return outcome ?? fromListing(input, model, where, options, send, job);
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

/** In order. */
function* drawnRanks(size: bigint, { count, seed = 0 }: Draws): Task<Float64Array> {
  const ranks = new Float64Array(count);
  for (let index = 0; index < count; index++)
    yield void (ranks[index] = Number(drawBelow(size, seed, index)));
  return ranks.sort();
}

/** Counts the cells, and then picks the drawn ones out of a listing. So they come in the order of that. */
async function fromListing(
  input: NetInput,
  model: Model,
  where: Formula,
  given: SampleOptions,
  send: (search: Search) => Promise<Outcome>,
  job?: Bookkeeping,
): Promise<Outcome> {
  const options = { ...given, engine: 'explicit', workers: 1 } as const;
  const { count, dim, signal } = options;
  const filter = given.where === undefined ? undefined : { where: given.where };
  if (count > MOST_LISTED)
    throw badUsage('without decision diagrams, --count is at most 10,000,000. Lower it');
  const { stats } = await gather(input, [], { ...options, filter }, preliminary(job));
  if (stats.stop) return send(() => Promise.resolve(stats.stop));
  const size = dim === undefined ? stats.cells : (stats.cellsByDim[dim] ?? 0);
  const list = async (run: Run, emit: Emit): Promise<Stop | undefined> => {
    if (size === 0) return warnOfNone(options);
    run.limits.start();
    const ranks = await withPauses(drawnRanks(BigInt(size), options), signal);
    return (await countExplicitly(run, { emit: picking(ranks, new CellTest(model, where), run, emit) })).stop;
  };
  return Run.with(model, options, { listing: true, job }, async (run) => {
    const outcome = await send((emit) =>
      list(run, emit).catch((error: unknown) => stopBehind(error, signal)),
    );
    await run.conclude(outcome);
    return outcome;
  });
}

/** Of the cells that pass a test, it hands on those with these ranks. One cell may be drawn millions of times. */
function picking(ranks: Float64Array, test: CellTest, { limits }: Run, emit: Emit): Emit {
  const nextBatch = batchSource();
  let [rank, drawn] = [0, 0];
  return async (item) => {
    if (item.type !== 'cells') return;
    const batch = columnsOf(item.cells);
    let picked = nextBatch(batch);
    for (let cell = 0; cell < batch.size; cell++) {
      if (!test.holdsIn(batch, cell)) continue;
      for (; ranks[drawn] === rank; drawn++) {
        picked.copy(batch, cell);
        if (!picked.isFull) continue;
        await emit({ type: 'cells', cells: picked });
        await pause();
        const { stop } = limits.clock;
        if (stop) throw new Halt(stop.reason, stop.message);
        picked = nextBatch(batch);
      }
      rank++;
    }
    if (picked.size > 0) await emit({ type: 'cells', cells: picked });
  };
}
