import { run, type Stats, stats, statsCsv } from '../../index.js';
import { command, manyFiles, runOptions, sourceOf } from '../command.js';
import { EXPLORE_FLAGS } from '../flags.js';
import { NO_DISTINCT } from '../sink-flags.js';

export const csv = command({
  name: 'csv',
  operands: '[file...]',
  describe: "write the paper's statistics table, one row for each net",
  flags: { distinct: NO_DISTINCT, ...EXPLORE_FLAGS },
  async run(operands, values, terminal) {
    const files = manyFiles(operands, values);
    const options = { ...runOptions(values, terminal), distinct: values.distinct ?? true };
    if (files.length === 1) {
      const output = { format: 'csv', distinct: options.distinct, to: terminal.stdout } as const;
      return terminal.conclude(await run(sourceOf(files[0]), [output], options));
    }
    const rows: Stats[] = [];
    await terminal.each(files, async (file) => {
      rows.push(await stats(sourceOf(file), options));
      terminal.conclude(rows.at(-1)!, file);
    });
    if (rows.length > 0) await terminal.print(statsCsv(rows));
  },
});
