import { run, type Stats, stats, statsCsv } from '../../index.js';
import { CLUSTER_FLAGS, onCluster, usesCluster } from '../cluster-flags.js';
import { command, manyFiles, runOptions, sourceOf } from '../command.js';
import { EXPLORE_FLAGS } from '../flags.js';
import { NO_DISTINCT } from '../sink-flags.js';

export const csv = command({
  name: 'csv',
  example: 'csv *.pnml -o table.csv',
  operands: '[file...]',
  describe: "write the paper's statistics table, one row for each net",
  flags: { distinct: NO_DISTINCT, ...EXPLORE_FLAGS, ...CLUSTER_FLAGS },
  async run(operands, values, terminal) {
    const files = manyFiles(operands, values);
    const { distinct = true } = values;
    const options = { ...runOptions(values, terminal), distinct };
    if (values.store !== undefined && !usesCluster(values)) {
      // As an output of the run, the table is something that `resume` can write too.
      return terminal.conclude(
        await run(sourceOf(files[0]), [{ format: 'csv', distinct, to: terminal.output }], options),
      );
    }
    const rows: Stats[] = [];
    await terminal.each(files, async (file) => {
      rows.push(
        usesCluster(values)
          ? (await onCluster(file, values, terminal, { distinct })).stats
          : await stats(sourceOf(file), options),
      );
      terminal.conclude(rows.at(-1)!);
    });
    if (rows.length > 0) await terminal.print(statsCsv(rows));
  },
});
