import { run } from '../../index.js';
import { command, runOptions, sourceOf } from '../command.js';
import { EXPLORE_FLAGS, parseNumber } from '../flags.js';

export const truncate = command({
  name: 'truncate',
  operands: '<k> [file]',
  describe: 'keep the cells of a stream up to dimension k',
  flags: EXPLORE_FLAGS,
  async run([k, file], values, terminal) {
    const options = { ...runOptions(values, terminal), truncate: parseNumber('truncate', k) };
    terminal.conclude(await run(sourceOf(file), [{ format: 'jsonl', to: terminal.stdout }], options));
  },
});
