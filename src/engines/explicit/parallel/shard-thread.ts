import { serveCalls } from '../../../base/thread.js';
import { Model } from '../../../semantics/model.js';
import { Pages } from '../../../store/pages.js';
import { StateSpace } from '../../encoding/state-space.js';
import { Shard } from '../shard.js';
import type { ShardApi } from './thread-port.js';

let pages: Pages | undefined;
let shard: Shard;

serveCalls<ShardApi>({
  open({ net, rules, encoding, sample, pages: address, plan }) {
    pages = new Pages(address);
    shard = new Shard(new StateSpace(new Model(net, rules), encoding, sample), pages, plan);
  },
  step: (task, batches) => shard.step(task, batches),
  read: (segment, position) => shard.read(segment, position),
  counts: () => shard.counts(),
  save: () => shard.save(),
  close: async () => pages?.close(),
});
