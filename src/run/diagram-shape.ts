import type { Writable } from 'node:stream';
import type { Shape } from '../analysis/analysis.js';
import type { Stop } from '../base/stop.js';
import { Concurrency } from '../cells/concurrency.js';
import { paced } from '../cells/flow.js';
import { headerOf } from '../cells/header.js';
import { outcomeOf } from '../cells/packet.js';
import type { DiagramSession } from '../engines/symbolic/session.js';
import { sinkKind } from '../sinks/formats.js';
import type { AnalyzeOptions, Wishes } from './analyze-options.js';
import { feed } from './consume.js';
import { cellsOnDiagrams, emitFetched } from './ranked-cells.js';

/**
 * Reads what it can of the wishes off the diagram of the cells. One that is not `required` gets so many `seconds`.
 * What does not fit into the memory or that time is simply absent.
 */
export async function shapeOnDiagrams(
  diagrams: DiagramSession,
  wishes: Wishes,
  seconds: number,
  options: AnalyzeOptions,
): Promise<{ shape: Shape; stop?: Stop }> {
  const shape: Shape = { leftOut: {} };
  const timeFor = (wish: Wishes['maximal']): number => (wish === 'required' ? Infinity : seconds);
  const ending = (stop?: Stop): { shape: Shape; stop?: Stop } => ({
    shape,
    stop: stop?.reason === 'memory-limit' && options.engine !== 'symbolic' ? undefined : stop,
  });
  if (wishes.concurrency) {
    const { value, stop } = await diagrams.find('concurrency', timeFor(wishes.concurrency));
    // The maximal cells need the same diagram.
    if (value === undefined) return ending(stop);
    shape.concurrency = Concurrency.ofMasks(value);
  }
  if (!wishes.maximal) return ending();
  const { value, stop } = await diagrams.find('maximal', timeFor(wishes.maximal));
  const cutShort =
    value && options.listMaximal !== undefined
      ? await writeMaximal(diagrams, options.listMaximal, options)
      : stop;
  if (cutShort === undefined) shape.maximal = value;
  return ending(cutShort);
}

async function writeMaximal(
  diagrams: DiagramSession,
  to: string | Writable,
  options: AnalyzeOptions,
): Promise<Stop | undefined> {
  const { model } = diagrams;
  const { value: cells, stop } = await cellsOnDiagrams(diagrams, { of: 'maximal' });
  if (cells === undefined) return stop;
  const packets = paced(async (emit) => {
    await emit({ type: 'header', header: headerOf(model) });
    const early = await emitFetched(
      model,
      cells.size,
      (rank, count) => cells.from(rank, count),
      options,
      emit,
    );
    await emit({ type: 'end', outcome: outcomeOf(early) });
  });
  return (await feed(packets, [{ name: 'maximal', kind: sinkKind('jsonl', {}), to }], options)).stop;
}
