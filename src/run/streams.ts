import { PassThrough, type Readable } from 'node:stream';
import { catchError, defer, from, fromEvent, of, switchMap, takeUntil, tap, type Observable } from 'rxjs';
import { stopBehind } from '../base/clock.js';
import { HdaflowError } from '../base/errors.js';
import type { Cell } from '../cells/cell.js';
import { asHolder, paced } from '../cells/flow.js';
import type { Emit, Outcome, Packet } from '../cells/packet.js';
import { countExplicitly } from '../engines/explicit/explicit-engine.js';
import type { ExploreOptions } from '../engines/options.js';
import { checkListable } from '../engines/planner.js';
import { Run } from '../engines/run.js';
import type { Source } from '../formats/source/bytes.js';
import type { LooseNet, Net } from '../net/net.js';
import { Model } from '../semantics/model.js';
import { resolveRules } from '../semantics/options.js';
import { sinksFor, type Output } from '../sinks/files/outputs.js';
import type { Format } from '../sinks/formats.js';
import { feed } from './consume.js';
import { emitFramed, streamPackets, type Search } from './execute.js';
import { standIn, type Input } from './input/input.js';
import { openInput, withStoreOf, type ReadOptions } from './input/open-input.js';
import { accepted } from './options.js';

async function listCells(net: Net, options: ExploreOptions, emit: Emit): Promise<void> {
  checkListable(options, 'explore');
  await Run.with(new Model(net, resolveRules(net, options)), options, { listing: true }, async (run) => {
    const list: Search = async () => (await countExplicitly(run, { emit, unexplored: true })).stop;
    await run.conclude(await emitFramed(run.model, options, emit, list));
  });
}

/**
 * The cells of a net, or of a cell stream. Each subscription is a run of its own and gives the whole stream.
 * Unsubscribing ends the run and closes its store.
 */
export function explore(
  source: Source | LooseNet,
  given: ReadOptions & ExploreOptions = {},
): Observable<Packet> {
  return untilUnsubscribed(given.signal, (signal) => {
    const options = accepted({ ...given, signal });
    const packetsOf = (input: Input): Observable<Packet> =>
      input.kind === 'cells'
        ? streamPackets(input, options)
        : paced((emit) => listCells(input.net, withStoreOf(input, options), emit)).pipe(
            catchError((error: unknown) =>
              packetsOf(standIn(input.net, options, stopBehind(error, options.signal))),
            ),
          );
    return from(openInput(source, options)).pipe(switchMap(packetsOf));
  });
}

/** Gives each subscription a signal that aborts with the outer one, or when it is unsubscribed. */
export function untilUnsubscribed(
  outer: AbortSignal | undefined,
  packets: (signal: AbortSignal) => Observable<Packet>,
): Observable<Packet> {
  return defer(() => {
    const left = new AbortController();
    return packets(AbortSignal.any([left.signal, outer ?? []].flat())).pipe(
      tap({ unsubscribe: () => left.abort() }),
    );
  });
}

/** Writes packets to any number of outputs, at the pace of the slowest. `memory` bounds the sinks' own tables. */
export async function write(
  packets: Observable<Packet>,
  outputs: readonly Output[],
  given: Pick<ExploreOptions, 'memory' | 'signal'> = {},
): Promise<Outcome> {
  const options = accepted(given, outputs);
  const sinks = sinksFor(outputs, { sources: [] });
  const aborted = options.signal.aborted ? of(0) : fromEvent(options.signal, 'abort');
  return asHolder(() => feed(packets.pipe(takeUntil(aborted)), sinks, options));
}

/** Packets in one format, as a Node stream of bytes. Destroying it ends the run. */
export function toReadable(packets: Observable<Packet>, format: Format): Readable {
  const destroyed = new AbortController();
  const stream = new PassThrough({
    destroy(error, done): void {
      destroyed.abort();
      done(error);
    },
  });
  write(packets, [{ format, to: stream }], { signal: destroyed.signal }).then(
    () => stream.end(),
    (error: unknown) => stream.destroy(error as Error),
  );
  return stream;
}

/** The cells one at a time, for `for await`. The run goes on only as they are taken, and leaving the loop ends it. */
export async function* cells(
  source: Source | LooseNet,
  options: ReadOptions & ExploreOptions = {},
): AsyncGenerator<Cell, Outcome> {
  const handed = new PassThrough({ objectMode: true, highWaterMark: 1 });
  const subscription = explore(source, options).subscribe({
    next: (packet) => packet.hold(new Promise((taken) => handed.write({ packet }, taken))),
    error: (error: unknown) => handed.end({ error }),
    complete: () => handed.end(),
  });
  let outcome: Outcome | undefined;
  try {
    for await (const { packet, error } of handed as AsyncIterable<{ packet?: Packet; error?: Error }>) {
      if (error) throw error;
      if (packet?.type === 'cells') yield* packet.cells;
      else if (packet?.type === 'end') ({ outcome } = packet);
    }
  } finally {
    subscription.unsubscribe();
  }
  return checkComplete(outcome!, options);
}

/** A loop does not see what a generator returns. It must not take a prefix for the whole, unless it has asked for one. */
export function checkComplete(outcome: Outcome, { maxCells, timeout, signal }: ExploreOptions): Outcome {
  const { stop } = outcome;
  if (stop && !(maxCells ?? timeout ?? signal?.aborted))
    throw new HdaflowError('INCOMPLETE', `incomplete: ${stop.message}`, { cause: stop });
  return outcome;
}
