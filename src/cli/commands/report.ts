import { badUsage } from '../../base/errors.js';
import { Report } from '../../index.js';
import { command, manyFiles, runOptions, sameCommand, sourceOf } from '../command.js';
import { EXPLORE_FLAGS } from '../flags.js';

export const report = command({
  name: 'report',
  example: 'report net.pnml -o report.html',
  operands: '[file...]',
  describe: 'write one HTML page: a table, a plot, and small automata to step through',
  flags: EXPLORE_FLAGS,
  async run(operands, values, terminal) {
    const files = manyFiles(operands, values);
    if (terminal.file === undefined && process.stdout.isTTY)
      throw badUsage('the report is a web page. Give it a file, as in -o report.html');
    const page = new Report();
    let added = 0;
    await terminal.each(files, async (file) => {
      terminal.conclude(await page.add(sourceOf(file), runOptions(values, terminal, sameCommand())));
      added++;
    });
    if (added > 0) await terminal.print(await page.html());
  },
});
