import { grouped } from '../../base/count.js';
import { status as statusOf, type StoreStatus } from '../../index.js';
import { captioned, netName, resultJson } from '../../sinks/statistics/stats-text.js';
import { command } from '../command.js';
import { toggle } from '../flags.js';

function statusText(status: StoreStatus): string {
  const { net, semantics, state, stop, pid, cells, states, frontier, checkpointed, diskBytes } = status;
  const detail = pid === undefined ? (stop ? ` (${stop.reason})` : '') : ` (process ${pid})`;
  return (
    `${netName(net)} (${semantics}): ${state}${detail}\n` +
    captioned([
      ['cells', grouped(Math.round(Math.min(cells, Number.MAX_VALUE)))],
      ['states expanded', grouped(states)],
      ['frontier', grouped(frontier)],
      ['last checkpoint', checkpointed ?? 'none'],
      ['bytes on disk', grouped(diskBytes)],
    ])
  );
}

export const status = command({
  name: 'status',
  operands: '<dir>',
  describe: 'look at a store, also while it is in use',
  flags: { json: toggle('one line of JSON') },
  run: ([directory], { json }, terminal) =>
    terminal.print((json ? resultJson : statusText)(statusOf(directory))),
});
