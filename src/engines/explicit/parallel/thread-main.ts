import { parentPort } from 'node:worker_threads';
import { HdaflowError } from '../../../base/errors.js';
import { Model } from '../../../semantics/model.js';
import { Pages } from '../../../store/pages.js';
import { StateSpace } from '../encoding/state-space.js';
import { Shard } from '../shard.js';
import type { Call, ThreadReply } from './thread-port.js';

let pages: Pages | undefined;
let shard: Shard;

async function perform({ method, args }: Call): Promise<unknown> {
  if (method === 'close') return pages?.close();
  if (method !== 'open')
    return (shard[method] as (...values: unknown[]) => Promise<unknown>).apply(shard, args);
  const [{ net, rules, encoding, sample, pages: address, plan }] = args;
  pages = new Pages(address);
  shard = new Shard(new StateSpace(new Model(net, rules), encoding, sample), pages, plan);
  return undefined;
}

function reply(message: ThreadReply): void {
  parentPort!.postMessage(message);
}

parentPort!.on('message', (call: Call) => {
  perform(call).then(
    (value) => reply({ value }),
    (error: unknown) => reply({ error, code: error instanceof HdaflowError ? error.code : undefined }),
  );
});
