import { run } from '../../index.js';
import { command, runOptions, sourceOf } from '../command.js';
import { EXPLORE_FLAGS } from '../flags.js';

export const symmetrize = command({
  name: 'symmetrize',
  operands: '[file]',
  describe: 'give a stream one cell for each order of a conclist',
  flags: EXPLORE_FLAGS,
  async run([file], values, terminal) {
    const options = { ...runOptions(values, terminal), symmetrize: true };
    terminal.conclude(await run(sourceOf(file), [{ format: 'jsonl', to: terminal.stdout }], options));
  },
});
