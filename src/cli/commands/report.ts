import { writeFile } from 'node:fs/promises';
import { ioFailure } from '../../base/errors.js';
import { Report } from '../../index.js';
import { checkDestinations } from '../../sinks/files/outputs.js';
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
    checkDestinations([path], files);
    const page = new Report();
    let added = 0;
    await terminal.each(files, async (file) => {
      terminal.conclude(await page.add(sourceOf(file), runOptions(values, terminal, sameCommand())));
      added++;
    });
    if (added === 0) return;
    const html = await page.html();
    if (path === undefined) return terminal.print(html);
    await writeFile(path, html).catch((error: unknown) => {
      throw ioFailure(`cannot write ${path}`, error);
    });
  },
});
