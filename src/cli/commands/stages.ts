import { run, type RunOptions } from '../../index.js';
import { command, runOptions, sourceOf } from '../command.js';
import { EXPLORE_FLAGS, list, optionsFrom, parseNumber, type Values } from '../flags.js';
import type { Terminal } from '../terminal.js';

const FILTER_FLAGS = {
  running: list("keep the cells in which all of these events run, as in 'a,b,b'"),
  'not-running': list('and in which none of these runs'),
  marked: list('and in which each of these places has a free token'),
  empty: list('and in which none of these has one'),
};

function pass(
  file: string | undefined,
  stages: RunOptions,
  values: Values<typeof EXPLORE_FLAGS>,
  terminal: Terminal,
): Promise<void> {
  const output = { format: 'jsonl', to: terminal.output } as const;
  return run(sourceOf(file), [output], { ...runOptions(values, terminal), ...stages }).then((outcome) =>
    terminal.conclude(outcome),
  );
}

/** Commands that pass a cell stream through a stage. */
export const stages = [
  command({
    name: 'truncate',
    operands: '<k> [file]',
    describe: 'keep the cells of a stream up to dimension k',
    example: 'truncate 2 cells.jsonl | hdaflow dot',
    flags: EXPLORE_FLAGS,
    run: ([k, file], values, terminal) =>
      pass(file, { truncate: parseNumber('truncate', k) }, values, terminal),
  }),
  command({
    name: 'symmetrize',
    operands: '[file]',
    describe: 'give a stream one cell for each order of a conclist',
    example: 'symmetrize net.pnml | hdaflow stats',
    flags: EXPLORE_FLAGS,
    run: ([file], values, terminal) => pass(file, { symmetrize: true }, values, terminal),
  }),
  command({
    name: 'filter',
    operands: '[file]',
    describe: 'keep some cells of a stream, and the edges among them',
    example: 'filter net.pnml --not-running reset | hdaflow aut',
    flags: { ...FILTER_FLAGS, ...EXPLORE_FLAGS },
    run: ([file], values, terminal) =>
      pass(file, { filter: optionsFrom(FILTER_FLAGS, values) }, values, terminal),
  }),
];
