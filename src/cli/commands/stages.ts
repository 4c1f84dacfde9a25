import { run, type Outcome, type RunOptions } from '../../index.js';
import { command, runOptions, type Context } from '../command.js';
import { EXPLORE_FLAGS, list, optionsFrom, parseNumber, text, type Values } from '../flags.js';

const FILTER_FLAGS = {
  running: list("keep the cells in which all of these events run, as in 'a,b,b'"),
  'not-running': list('and in which none of these runs'),
  marked: list('and in which each of these places has a free token'),
  empty: list('and in which none of these has one'),
  where: text("and in which this formula holds, as in 'dim == 2 && p > 0'; for a net, any of CTL"),
};

function pass(
  file: string | undefined,
  stages: RunOptions,
  values: Values<typeof EXPLORE_FLAGS>,
  context: Context,
): Promise<Outcome> {
  const output = { format: 'jsonl', to: context.output } as const;
  return run(context.sourceOf(file), [output], { ...runOptions(values, context), ...stages });
}

const STAGE = { writes: ['jsonl'], continuedBy: 'resuming' } as const;

/** Commands that pass a cell stream through a stage. */
export const stages = [
  command({
    ...STAGE,
    name: 'truncate',
    operands: '<k> [file]',
    describe: 'keep the cells of a stream up to dimension k',
    example: 'truncate 2 cells.jsonl | hdaflow dot',
    flags: EXPLORE_FLAGS,
    run: ([k, file], values, context) =>
      pass(file, { truncate: parseNumber('truncate', k) }, values, context),
  }),
  command({
    ...STAGE,
    name: 'symmetrize',
    operands: '[file]',
    describe: 'give a stream one cell for each order of a conclist',
    example: 'symmetrize net.pnml | hdaflow stats',
    flags: EXPLORE_FLAGS,
    run: ([file], values, context) => pass(file, { symmetrize: true }, values, context),
  }),
  command({
    ...STAGE,
    name: 'filter',
    operands: '[file]',
    describe: 'keep some cells of a stream or a net, and the edges among them',
    example: 'filter net.pnml --not-running reset | hdaflow aut',
    flags: { ...FILTER_FLAGS, ...EXPLORE_FLAGS },
    run: ([file], values, context) =>
      pass(file, { filter: optionsFrom(FILTER_FLAGS, values) }, values, context),
  }),
];
