import { run, type RunOptions } from '../../index.js';
import { type Command, command, runOptions, sourceOf } from '../command.js';
import { EXPLORE_FLAGS, parseNumber } from '../flags.js';

/** A command that passes a cell stream through a stage. The stage's own operands come before the file. */
function stage(
  name: string,
  operands: string[],
  describe: string,
  stagesOf: (operands: string[]) => RunOptions,
): Command {
  return command({
    name,
    operands: [...operands, '[file]'].join(' '),
    describe,
    flags: EXPLORE_FLAGS,
    async run(given, values, terminal) {
      const options = { ...runOptions(values, terminal), ...stagesOf(given) };
      const output = { format: 'jsonl', to: terminal.stdout } as const;
      terminal.conclude(await run(sourceOf(given[operands.length]), [output], options));
    },
  });
}

export const stages = [
  stage('truncate', ['<k>'], 'keep the cells of a stream up to dimension k', ([k]) => ({
    truncate: parseNumber('truncate', k),
  })),
  stage('symmetrize', [], 'give a stream one cell for each order of a conclist', () => ({
    symmetrize: true,
  })),
];
