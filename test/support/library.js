import { text } from 'node:stream/consumers';
import { Readable } from 'node:stream';
import { explore, readNet, stats, toReadable } from 'hdaflow';
import { lastValueFrom, toArray } from 'rxjs';

/** All cells of a stream of packets, as objects. */
export async function cellsOf(packets) {
  const all = await lastValueFrom(packets.pipe(toArray()));
  return all.flatMap((packet) => (packet.type === 'cells' ? [...packet.cells] : []));
}

export const written = (source, format, options) => text(toReadable(explore(source, options), format));

export const explicitStats = (net, options) => stats(net, { engine: 'explicit', ...options });

export const source = (content) => Readable.from([Buffer.from(content)]);

/** Reads a net from text or bytes, and collects the warnings. */
export async function parsed(content, options) {
  const warnings = [];
  const net = await readNet(source(content), {
    name: 'net.pnml',
    onWarning: (message) => warnings.push(message),
    ...options,
  });
  return { net, warnings };
}
