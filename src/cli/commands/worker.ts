import { badUsage } from '../../base/errors.js';
import { serveCluster } from '../../index.js';
import { ADDRESS_FLAGS } from '../cluster-flags.js';
import { command } from '../command.js';
import { RESOURCE_FLAGS, text } from '../flags.js';

export const worker = command({
  name: 'worker',
  example: 'worker --redis redis://localhost --store shard',
  operands: '',
  describe: 'serve one shard of each cluster run, until stopped',
  flags: { store: text("this worker's own directory"), memory: RESOURCE_FLAGS.memory, ...ADDRESS_FLAGS },
  async run(_, { store, memory, redis, queue }, context) {
    if (!store) throw badUsage('a worker needs a directory on its own disk. Give --store DIR');
    await serveCluster({ store, memory, redis, queue, ...context.hooks, onNews: context.inform });
    return {};
  },
});
