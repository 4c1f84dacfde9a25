import { type Output, run } from '../../index.js';
import { command, runOptions, sourceOf } from '../command.js';
import { EXPLORE_FLAGS } from '../flags.js';
import { outputsFrom, SINK_FLAGS } from '../sink-flags.js';

export const explore = command({
  name: 'explore',
  operands: '[file]',
  describe: 'write the cell stream, or several files in one pass',
  flags: { ...SINK_FLAGS, ...EXPLORE_FLAGS },
  async run([file], values, terminal) {
    const files = outputsFrom(values, terminal);
    const outputs: Output[] = files.length > 0 ? files : [{ format: 'jsonl', to: terminal.stdout }];
    terminal.conclude(await run(sourceOf(file), outputs, runOptions(values, terminal)));
  },
});
