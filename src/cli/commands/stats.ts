import { type Outcome, run } from '../../index.js';
import { resultJson, statsText } from '../../sinks/statistics/stats-text.js';
import { CLUSTER_FLAGS, onCluster, usesCluster } from '../cluster-flags.js';
import { command, manyFiles, runOptions, sourceOf } from '../command.js';
import { EXPLORE_FLAGS, toggle } from '../flags.js';

export const stats = command({
  name: 'stats',
  example: 'stats net.pnml --max-dim 2',
  operands: '[file...]',
  describe: 'count cells and edges without listing them',
  flags: {
    json: toggle('one JSON line for each net'),
    distinct: toggle('add the distinct conclists and markings'),
    ...EXPLORE_FLAGS,
    ...CLUSTER_FLAGS,
  },
  async run(operands, values, terminal) {
    const files = manyFiles(operands, values);
    const { distinct, json } = values;
    const histogram = process.stdout.isTTY && terminal.file === undefined;
    const output = {
      format: json ? 'stats-json' : 'stats',
      distinct,
      histogram,
      to: files.length === 1 ? terminal.output : terminal.stdout,
    } as const;
    const here = (file: string): Promise<Outcome> =>
      run(sourceOf(file), [output], runOptions(values, terminal));
    const there = async (file: string): Promise<Outcome> => {
      const result = (await onCluster(file, values, terminal, { distinct })).stats;
      await terminal.print(json ? resultJson(result) : statsText(result, histogram));
      return result;
    };
    await terminal.each(files, async (file) => {
      terminal.conclude(await (usesCluster(values) ? there : here)(file));
    });
  },
});
