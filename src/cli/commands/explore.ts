import { badUsage } from '../../base/errors.js';
import { run } from '../../index.js';
import { CLUSTER_FLAGS, onCluster, usesCluster } from '../cluster-flags.js';
import { command, runOptions } from '../command.js';
import { EXPLORE_FLAGS } from '../flags.js';
import { NAMED_SINKS, outputsFrom, SINK_FLAGS, withMainOutput } from '../sink-flags.js';

export const explore = command({
  name: 'explore',
  example: 'explore net.pnml --store run --st net.st.gz --csv -',
  operands: '[file]',
  describe: 'write the cell stream, or several files in one pass',
  writes: NAMED_SINKS,
  continuedBy: 'resuming',
  flags: { ...SINK_FLAGS, ...EXPLORE_FLAGS, ...CLUSTER_FLAGS },
  async run([file], values, context) {
    const files = outputsFrom(values, context);
    if (!usesCluster(values))
      return run(context.sourceOf(file), withMainOutput(files, context), runOptions(values, context));
    if (files.length > 0)
      throw badUsage(
        'on a cluster the workers write parts of the cell stream. Drop the file flags, and pipe "hdaflow merge" into a sink',
      );
    const { stats, parts = [] } = await onCluster(file, values, context, { parts: true });
    return { text: parts.map(({ host, path }) => `${host}:${path}\n`).join(''), stop: stats.stop };
  },
});
