import { existsSync } from 'node:fs';
import { badUsage } from '../../base/errors.js';
import { check as checkNet } from '../../index.js';
import { command, runOptions } from '../command.js';
import { choice, EXPLORE_FLAGS, toggle } from '../flags.js';
import { FORMULA_FLAGS, isFileOperand } from '../formula-flags.js';
import { resultOfCheck } from '../results.js';

/** The net may be left out before the formulas, as in any pipeline. */
function parted([first = '-', ...others]: string[]): [file: string, formulas: string[]] {
  const isFile = isFileOperand(first);
  const formulas = isFile ? others : [first, ...others];
  const misplaced = formulas.find((text) => /[./]/.test(text) && existsSync(text));
  if (misplaced)
    throw badUsage(
      `${misplaced} is a file, and no formula. The net comes first, and a file of formulas after --properties`,
    );
  return [isFile ? first : '-', formulas];
}

export const check = command({
  name: 'check',
  example: "check net.pnml 'AG !(running(a) && running(b))' 'EF deadlock' 'max(dim)'",
  operands: '[file] [formula...]',
  describe: 'answer formulas in CTL or LTL about the markings or the cells',
  writes: ['json', 'text'],
  continuedBy: 'resuming',
  inputsAmong: (operands) => [parted(operands)[0]],
  flags: {
    ...FORMULA_FLAGS,
    timing: toggle('add the method and the seconds of each answer'),
    witness: toggle('add a path that explains each answer, where one can'),
    json: toggle('one JSON line for each formula'),
    format: choice(
      ['text', 'json', 'csv', 'mcc'],
      'csv prints a table, and mcc the lines of the Model Checking Contest',
    ),
    ...EXPLORE_FLAGS,
  },
  async run(operands, values, context) {
    const [file, formulas] = parted(operands);
    const { over, witness, fair, final, timing, json, format = json ? 'json' : 'text' } = values;
    if (json && format !== 'json')
      throw badUsage(`--json and --format ${format} differ. Drop one of the flags`);
    if (witness && (format === 'mcc' || format === 'csv'))
      throw badUsage(
        `${format === 'mcc' ? "the contest's lines have" : 'a table has'} no paths. Drop --witness, or use --json`,
      );
    const files = values.properties ?? [];
    if ([file, ...files].filter((name) => name === '-').length > 1)
      throw badUsage('standard input holds the net or the properties, not both. Name a file');
    const options = {
      ...runOptions(values, context),
      ...{ over, witness, fair, final, timing },
      properties: files.map(context.sourceOf),
      output: { format, to: context.output },
    };
    return resultOfCheck(await checkNet(context.sourceOf(file), formulas, options));
  },
});
