import { merge as mergeParts, write } from '../../index.js';
import { command, sourceOf, STANDARD_INPUT } from '../command.js';

export const merge = command({
  name: 'merge',
  example: 'merge *.part-*.jsonl -o cells.jsonl',
  operands: '<part...>',
  describe: 'join the parts that cluster workers wrote into one cell stream',
  flags: {},
  async run(files, _, terminal) {
    const packets = mergeParts(files.map(sourceOf), { ...terminal.hooks, name: STANDARD_INPUT });
    terminal.conclude(await write(packets, [{ format: 'jsonl', to: terminal.output }], terminal.hooks));
  },
});
