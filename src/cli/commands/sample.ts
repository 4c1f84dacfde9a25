import { badUsage } from '../../base/errors.js';
import { run } from '../../index.js';
import { command, runOptions } from '../command.js';
import { EXPLORE_FLAGS, number, text } from '../flags.js';

export const sample = command({
  name: 'sample',
  example: 'sample net.pnml --count 100 --seed 1 --dim 3',
  operands: '[file]',
  describe: 'write cells that are drawn uniformly, as a cell stream',
  writes: ['jsonl'],
  continuedBy: 'resuming',
  flags: {
    count: number('count', 'how many cells to draw; one may come several times'),
    seed: number('seed', 'the same seed gives the same sample (default: 0)'),
    dim: number('dim', 'draw only among the cells of this dimension'),
    where: text('and only among those in which this formula holds'),
    ...EXPLORE_FLAGS,
    'max-cells': { ...EXPLORE_FLAGS['max-cells'], hidden: true },
  },
  run([file], values, context) {
    const { count, seed, dim, where } = values;
    if (count === undefined) throw badUsage('how many cells? Give --count N');
    if (values['max-cells'] !== undefined)
      throw badUsage('a sample is of all cells, so it takes no --max-cells. Use --count');
    const options = { ...runOptions(values, context), sample: { count, seed, dim, where } };
    return run(context.sourceOf(file), [{ format: 'jsonl', to: context.output }], options);
  },
});
