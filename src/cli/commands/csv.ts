import { run, type Stats, stats, statsCsv } from '../../index.js';
import { CLUSTER_FLAGS, onCluster, usesCluster } from '../cluster-flags.js';
import { command, forEachFile, manyFiles, runOptions } from '../command.js';
import { EXPLORE_FLAGS } from '../flags.js';
import { NO_DISTINCT } from '../sink-flags.js';

export const csv = command({
  name: 'csv',
  example: 'csv *.pnml -o table.csv',
  operands: '[file...]',
  describe: "write the paper's statistics table, one row for each net",
  writes: ['csv'],
  continuedBy: 'resuming',
  flags: { distinct: NO_DISTINCT, ...EXPLORE_FLAGS, ...CLUSTER_FLAGS },
  async *run(operands, values, context) {
    const files = manyFiles(operands, values);
    const { distinct = true } = values;
    const options = { ...runOptions(values, context), distinct };
    if (values.store !== undefined && !usesCluster(values)) {
      // As an output of the run, the table is something that `resume` can write too.
      yield run(context.sourceOf(files[0]), [{ format: 'csv', distinct, to: context.output }], options);
      return;
    }
    const rows: Stats[] = [];
    yield* forEachFile(files, context, async (file) => {
      const row = usesCluster(values)
        ? (await onCluster(file, values, context, { distinct })).stats
        : await stats(context.sourceOf(file), options);
      rows.push(row);
      return { stop: row.stop };
    });
    if (rows.length > 0) yield { text: statsCsv(rows) };
  },
});
