import { type Output, run } from '../../index.js';
import { command, manyFiles, runOptions, sourceOf } from '../command.js';
import { EXPLORE_FLAGS, toggle } from '../flags.js';

export const stats = command({
  name: 'stats',
  operands: '[file...]',
  describe: 'count cells and edges without listing them',
  flags: {
    json: toggle('one JSON line for each net'),
    distinct: toggle('add the distinct conclists and markings, which lists every cell'),
    ...EXPLORE_FLAGS,
  },
  async run(operands, values, terminal) {
    const files = manyFiles(operands, values);
    const { distinct, json } = values;
    const output: Output = {
      format: json ? 'stats-json' : 'stats',
      distinct,
      histogram: process.stdout.isTTY,
      to: terminal.stdout,
    };
    await terminal.each(files, async (file) => {
      terminal.conclude(
        await run(sourceOf(file), [output], runOptions(values, terminal)),
        files.length > 1 ? file : undefined,
      );
    });
  },
});
