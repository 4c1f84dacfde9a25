import { badUsage } from '../../base/errors.js';
import { run, type Output } from '../../index.js';
import { CLUSTER_FLAGS, onCluster, usesCluster } from '../cluster-flags.js';
import { command, runOptions, sourceOf } from '../command.js';
import { EXPLORE_FLAGS } from '../flags.js';
import { formatOfName } from '../output-flag.js';
import { outputsFrom, SINK_FLAGS } from '../sink-flags.js';

export const explore = command({
  name: 'explore',
  example: 'explore net.pnml --store run --st net.st.gz --csv -',
  operands: '[file]',
  describe: 'write the cell stream, or several files in one pass',
  flags: { ...SINK_FLAGS, ...EXPLORE_FLAGS, ...CLUSTER_FLAGS },
  async run([file], values, terminal) {
    const files = outputsFrom(values, terminal);
    if (!usesCluster(values)) {
      const format =
        (['dot', 'svg', 'st', 'csv', 'aut', 'chomp'] as const).find(
          (name) => name === formatOfName(terminal.file),
        ) ?? 'jsonl';
      const isTaken =
        files.length > 0 && (terminal.file === undefined || files.some(({ to }) => to === terminal.file));
      const outputs: Output[] = isTaken ? files : [...files, { format, to: terminal.output }];
      return terminal.conclude(await run(sourceOf(file), outputs, runOptions(values, terminal)));
    }
    if (files.length > 0)
      throw badUsage(
        'on a cluster the workers write parts of the cell stream. Drop the file flags, and pipe "hdaflow merge" into a sink',
      );
    const { stats, parts = [] } = await onCluster(file, values, terminal, { parts: true });
    await terminal.print(parts.map(({ host, path }) => `${host}:${path}\n`).join(''));
    terminal.conclude(stats);
  },
});
