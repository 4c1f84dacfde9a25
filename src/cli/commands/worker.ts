import { badUsage } from '../../base/errors.js';
import { serveCluster } from '../../index.js';
import { ADDRESS_FLAGS } from '../cluster-flags.js';
import { command } from '../command.js';
import { RESOURCE_FLAGS, text } from '../flags.js';

export const worker = command({
  name: 'worker',
  example: 'worker --redis redis://localhost --store shard',
  operands: '',
  isSilent: true,
  describe: 'serve one shard of each cluster run, until stopped',
  flags: { store: text("this worker's own directory"), memory: RESOURCE_FLAGS.memory, ...ADDRESS_FLAGS },
  async run(_, { store, memory, redis, queue }, terminal) {
    if (!store) throw badUsage('a worker needs a directory on its own disk. Give --store DIR');
    const onNews = (message: string): void => terminal.inform(message);
    await serveCluster({ store, memory, redis, queue, ...terminal.hooks, onNews });
  },
});
