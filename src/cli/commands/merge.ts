import { merge as mergeParts, write } from '../../index.js';
import { command } from '../command.js';

export const merge = command({
  name: 'merge',
  example: 'merge *.part-*.jsonl -o cells.jsonl',
  operands: '<part...>',
  describe: 'join the parts that cluster workers wrote into one cell stream',
  writes: ['jsonl'],
  flags: {},
  run(files, _, context) {
    const packets = mergeParts(files.map(context.sourceOf), context.hooks);
    return write(packets, [{ format: 'jsonl', to: context.output }], context.hooks);
  },
});
