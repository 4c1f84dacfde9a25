import { badUsage } from '../../base/errors.js';
import { Report } from '../../index.js';
import { checkDestinations } from '../../sinks/files/clashes.js';
import { command, forEachFile, manyFiles, runOptions } from '../command.js';
import { ACTION_FLAGS, EXPLORE_FLAGS, list, optionsFrom } from '../flags.js';
import { FORMULA_FLAGS, isFileOperand } from '../formula-flags.js';
import { resultOfCheck } from '../results.js';

const PAGE_FLAGS = { ...FORMULA_FLAGS, ...ACTION_FLAGS };

/** The name of a file that is missing may hold a space, and should not pass for a formula. */
const isFile = (operand: string): boolean =>
  isFileOperand(operand) || /\.(pnml|xml|net|jsonl?|gz)$/i.test(operand);

export const report = command({
  name: 'report',
  example: "report net.pnml 'AG !deadlock' -o report.html",
  operands: '[file...] [formula...]',
  describe: 'write one HTML page: a table, a plot, verdicts, and small automata to step through',
  writes: ['html'],
  continuedBy: 'repeating',
  inputsAmong: (operands) => manyFiles(operands.filter(isFile), {}),
  flags: {
    formula: list('a formula, for one that could be taken for a file; may be repeated'),
    ...PAGE_FLAGS,
    ...EXPLORE_FLAGS,
  },
  async *run(operands, values, context) {
    const files = manyFiles(operands.filter(isFile), values);
    const { properties = [], formula = [] } = values;
    if (context.isOnTerminal)
      throw badUsage('the report is a web page. Give it a file, as in -o report.html');
    if (properties.includes('-') && (files.length > 1 || files.includes('-')))
      throw badUsage('standard input can be read only once. Name a file for --properties');
    const options = {
      ...runOptions(values, context),
      ...optionsFrom(PAGE_FLAGS, values),
      formulas: [...operands.filter((operand) => !isFile(operand)), ...formula],
      properties: properties.map(context.sourceOf),
    };
    checkDestinations([context.output], { sources: options.properties });
    const page = new Report();
    let added = 0;
    yield* forEachFile(files, context, async (file) => {
      const { stop, answers = [] } = await page.add(context.sourceOf(file), options);
      added++;
      return { stop, open: resultOfCheck({ answers }).open };
    });
    if (added > 0) yield { text: await page.html() };
  },
});
