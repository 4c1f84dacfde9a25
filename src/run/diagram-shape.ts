import type { Writable } from 'node:stream';
import type { Shape } from '../analysis/analysis.js';
import { stopBehind } from '../base/clock.js';
import type { Stop } from '../base/stop.js';
import { Concurrency } from '../cells/concurrency.js';
import { paced } from '../cells/flow.js';
import { outcomeOf } from '../cells/packet.js';
import { Planner } from '../engines/planner.js';
import { Run } from '../engines/run.js';
import type { DiagramSearch } from '../engines/symbolic/diagram-search.js';
import type { Findings } from '../engines/symbolic/findings.js';
import type { Model } from '../semantics/model.js';
import { sinkKind } from '../sinks/formats.js';
import type { AnalyzeOptions, Wishes } from './analyze-options.js';
import { feed } from './consume.js';
import { emitFramed, type Search } from './execute.js';
import { cellsOnDiagrams, emitFetched, withDiagrams } from './ranked-cells.js';

/**
 * Reads what it can of the wishes off the diagram of the cells. One that is not `required` gets so many `seconds`.
 * What does not fit into the memory or that time is simply absent.
 */
export async function shapeOnDiagrams(
  model: Model,
  order: number[][] | undefined,
  wishes: Wishes,
  seconds: number,
  options: AnalyzeOptions,
): Promise<{ shape: Shape; stop?: Stop }> {
  const shape: Shape = { leftOut: {} };
  const read = async (search: DiagramSearch): Promise<Stop | undefined> => {
    const find = <F extends 'concurrency' | 'maximal'>(
      finding: F,
    ): Promise<{ value?: Findings[F]; stop?: Stop }> =>
      search.waitFor(
        () => search.find([finding]).then(() => search.found[finding]),
        wishes[finding] === 'required' ? Infinity : seconds,
      );
    if (wishes.concurrency) {
      const { value, stop } = await find('concurrency');
      // The maximal cells need the same diagram.
      if (value === undefined) return stop;
      shape.concurrency = Concurrency.ofMasks(value);
    }
    if (!wishes.maximal) return undefined;
    const { value, stop } = await find('maximal');
    const cutShort =
      value && options.listMaximal !== undefined
        ? await writeMaximal(search, options.listMaximal, options)
        : stop;
    if (cutShort === undefined) shape.maximal = value;
    return cutShort;
  };
  if (!wishes.concurrency && !wishes.maximal) return { shape };
  const stop = await Run.with(model, { ...options, onWarning: undefined }, {}, async (run) => {
    const reason = await withDiagrams(run, order, read);
    const stands = new Planner(model, options).fallsBack(reason) ? undefined : reason;
    await run.conclude(outcomeOf(stands));
    return stands;
  }).catch((error: unknown) => stopBehind(error, options.signal));
  return { shape, stop };
}

async function writeMaximal(
  diagrams: DiagramSearch,
  to: string | Writable,
  options: AnalyzeOptions,
): Promise<Stop | undefined> {
  const { model } = diagrams;
  const { value: cells, stop } = await cellsOnDiagrams(diagrams, { of: 'maximal' });
  if (cells === undefined) return stop;
  const list: Search = (emit) => emitFetched(model, cells.size, cells.from, options, emit);
  const packets = paced(async (emit) => void (await emitFramed(model, options, emit, list)));
  return (await feed(packets, [{ name: 'maximal', kind: sinkKind('jsonl', {}), to }], options)).stop;
}
