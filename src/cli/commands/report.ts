import { badUsage } from '../../base/errors.js';
import { Report } from '../../index.js';
import { command, forEachFile, manyFiles, runOptions } from '../command.js';
import { EXPLORE_FLAGS } from '../flags.js';

export const report = command({
  name: 'report',
  example: 'report net.pnml -o report.html',
  operands: '[file...]',
  describe: 'write one HTML page: a table, a plot, and small automata to step through',
  writes: ['html'],
  continuedBy: 'repeating',
  flags: EXPLORE_FLAGS,
  async *run(operands, values, context) {
    const files = manyFiles(operands, values);
    if (context.isOnTerminal)
      throw badUsage('the report is a web page. Give it a file, as in -o report.html');
    const page = new Report();
    let added = 0;
    yield* forEachFile(files, context, async (file) => {
      const { stop } = await page.add(context.sourceOf(file), runOptions(values, context));
      added++;
      return { stop };
    });
    if (added > 0) yield { text: await page.html() };
  },
});
