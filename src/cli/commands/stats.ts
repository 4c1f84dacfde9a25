import { run, stats as statsOf } from '../../index.js';
import { resultJson, statsText } from '../../sinks/statistics/stats-text.js';
import { CLUSTER_FLAGS, onCluster, usesCluster } from '../cluster-flags.js';
import { command, forEachFile, manyFiles, runOptions } from '../command.js';
import { EXPLORE_FLAGS, toggle } from '../flags.js';

export const stats = command({
  name: 'stats',
  example: 'stats net.pnml --max-dim 2',
  operands: '[file...]',
  describe: 'count cells and edges without listing them',
  writes: ['json', 'text'],
  continuedBy: 'resuming',
  flags: {
    json: toggle('one JSON line for each net'),
    distinct: toggle('add the distinct conclists and markings'),
    ...EXPLORE_FLAGS,
    ...CLUSTER_FLAGS,
  },
  run(operands, values, context) {
    const files = manyFiles(operands, values);
    const { distinct, json } = values;
    const histogram = context.isOnTerminal;
    const options = runOptions(values, context);
    if (files.length === 1 && !usesCluster(values)) {
      // As an output of the run, the counts are something that `resume` can write too.
      const output = {
        format: json ? 'stats-json' : 'stats',
        distinct,
        histogram,
        to: context.output,
      } as const;
      return run(context.sourceOf(files[0]), [output], options);
    }
    return forEachFile(files, context, async (file) => {
      const found = usesCluster(values)
        ? (await onCluster(file, values, context, { distinct })).stats
        : await statsOf(context.sourceOf(file), { ...options, distinct });
      return { text: json ? resultJson(found) : statsText(found, histogram), stop: found.stop };
    });
  },
});
