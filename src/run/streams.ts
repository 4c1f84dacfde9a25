import { PassThrough, type Readable } from 'node:stream';
import { defer, type Observable, switchMap } from 'rxjs';
import { type Emit, type Outcome, paced, type Packet } from '../cells/packet.js';
import { ExplicitEngine, openRun } from '../engines/explicit/explicit-engine.js';
import type { ExploreOptions } from '../engines/options.js';
import type { Source } from '../formats/source/bytes.js';
import type { Net } from '../net/net.js';
import { Model } from '../semantics/model.js';
import { resolveRules } from '../semantics/options.js';
import { type Output, sinksFor } from '../sinks/files/outputs.js';
import type { Format } from '../sinks/formats.js';
import { feed } from './consume.js';
import { checkListable, emitRun, streamPackets } from './execute.js';
import { openInput, type ReadOptions } from './input/open-input.js';

async function listCells(net: Net, options: ExploreOptions, emit: Emit): Promise<void> {
  checkListable(options, 'explore');
  const [run, space] = await openRun(new Model(net, resolveRules(net, options)), options, true);
  try {
    await emitRun(
      run,
      emit,
      async () => (await new ExplicitEngine(run, space, { emit, unexplored: true }).count()).stop,
    );
  } finally {
    await run.close();
  }
}

/**
 * The cells of a net, or of a cell stream. Each subscription is a run of its own and gives the whole stream.
 * Unsubscribing ends the run and closes its store.
 */
export function explore(
  source: Source | Net,
  options: ReadOptions & ExploreOptions = {},
): Observable<Packet> {
  return defer(() => openInput(source, options)).pipe(
    switchMap((input) =>
      input.kind === 'net'
        ? paced((emit) => listCells(input.net, options, emit))
        : streamPackets(input, options),
    ),
  );
}

/** Writes packets to any number of outputs, at the pace of the slowest. `memory` bounds the sinks' own tables. */
export async function write(
  packets: Observable<Packet>,
  outputs: readonly Output[],
  options: Pick<ExploreOptions, 'memory' | 'signal'> = {},
): Promise<Outcome> {
  return feed(packets, sinksFor(outputs, []), options);
}

/** Packets in one format, as a Node stream of bytes. Destroying it ends the run. */
export function toReadable(packets: Observable<Packet>, format: Format): Readable {
  const stream = new PassThrough();
  write(packets, [{ format, to: stream }]).then(
    () => stream.end(),
    (error: unknown) => stream.destroy(error as Error),
  );
  return stream;
}
