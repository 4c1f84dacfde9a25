import { PassThrough, type Readable } from 'node:stream';
import { defer, type Observable, switchMap } from 'rxjs';
import { type Item, type Outcome, paced, type Packet } from '../cells/packet.js';
import { Explorer } from '../explore/explorer.js';
import { headerOf } from '../cells/header-of.js';
import type { ExploreOptions } from '../explore/options.js';
import { Session } from '../explore/session.js';
import type { Source } from '../input/bytes.js';
import { openInput, type ReadOptions } from '../input/input.js';
import type { Net } from '../net/net.js';
import type { Format } from '../sinks/formats.js';
import { feed } from './consume.js';
import { streamPackets } from './pipeline.js';
import { checkDestinations, type Output, tapFor } from './taps.js';

async function* exploration(net: Net, options: ExploreOptions): AsyncGenerator<Item> {
  const session = await Session.open(net, options, true);
  try {
    yield* new Explorer(session, headerOf(session.space.model), { listing: true, unexplored: true }).items();
  } finally {
    await session.close();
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
      input.kind === 'net' ? paced(() => exploration(input.net, options)) : streamPackets(input, options),
    ),
  );
}

/** Writes packets to any number of outputs, at the pace of the slowest. `memory` bounds the sinks' own tables. */
export async function write(
  packets: Observable<Packet>,
  outputs: readonly Output[],
  options: Pick<ExploreOptions, 'memory' | 'signal'> = {},
): Promise<Outcome> {
  checkDestinations(
    outputs.map(({ to }) => to ?? process.stdout),
    [],
  );
  return feed(packets, outputs.map(tapFor), options);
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
