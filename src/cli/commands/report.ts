import { Report } from '../../index.js';
import { checkDestinations } from '../../sinks/files/clashes.js';
import { writeText } from '../../sinks/files/outputs.js';
import { command, manyFiles, runOptions, sameCommand, sourceOf } from '../command.js';
import { EXPLORE_FLAGS, text } from '../flags.js';

export const report = command({
  name: 'report',
  operands: '[file...]',
  describe: 'write one HTML page: a table, a plot, and small automata to step through',
  flags: {
    output: { ...text('the page to write (default: standard output)'), alias: 'o' },
    ...EXPLORE_FLAGS,
  },
  async run(operands, values, terminal) {
    const files = manyFiles(operands, values);
    const path = values.output === '-' ? undefined : values.output;
    checkDestinations([path], { sources: files.map(sourceOf), store: values.store });
    const page = new Report();
    let added = 0;
    await terminal.each(files, async (file) => {
      terminal.conclude(await page.add(sourceOf(file), runOptions(values, terminal, sameCommand())));
      added++;
    });
    if (added === 0) return;
    const html = await page.html();
    if (path === undefined) return terminal.print(html);
    await writeText(path, [html]);
  },
});
