import { abbreviated, grouped, type Count } from '../../base/count.js';
import { status as statusOf, type StoreStatus } from '../../index.js';
import { captioned, netName, resultJson } from '../../sinks/statistics/stats-text.js';
import { command } from '../command.js';
import { toggle } from '../flags.js';

/** Progress is in doubles, so only its first digits are sure. An exact count that is as large is a bigint. */
function roughly(count: Count, isRough = false): string {
  if (typeof count === 'bigint') return abbreviated(count);
  if (count >= Number.MAX_VALUE) return 'over 10^308';
  if (count > Number.MAX_SAFE_INTEGER) return `about ${count.toExponential(3)}`;
  return `${isRough ? 'about ' : ''}${grouped(Math.round(count))}`;
}

function statusText(status: StoreStatus): string {
  const { net, semantics, state, stop, pid, cells, states, frontier, checkpointed, diskBytes } = status;
  const detail = pid === undefined ? (stop ? ` (${stop.reason})` : '') : ` (process ${pid})`;
  return (
    `${netName(net)} (${semantics}): ${state}${detail}\n` +
    captioned([
      ['cells', roughly(cells, status.approximate)],
      ['states expanded', roughly(states, status.approximate)],
      ['frontier', grouped(frontier)],
      ['last checkpoint', checkpointed ?? 'none'],
      ['bytes on disk', grouped(diskBytes)],
      ...(status.unfinished ?? []).map((file) => ['unfinished', file] as const),
    ])
  );
}

export const status = command({
  name: 'status',
  example: 'status run',
  operands: '<dir>',
  describe: 'look at a store, also while it is in use',
  writes: ['json', 'text'],
  flags: { json: toggle('one line of JSON') },
  run: ([directory], { json }) =>
    Promise.resolve({ text: (json ? resultJson : statusText)(statusOf(directory)) }),
});
