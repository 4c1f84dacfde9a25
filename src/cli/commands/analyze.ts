import { analysisText } from '../../analysis/analysis-text.js';
import { badUsage } from '../../base/errors.js';
import { checkDestinations } from '../../sinks/files/clashes.js';
import { resultPieces } from '../../sinks/statistics/stats-text.js';
import { checkOutputName } from '../output-names.js';
import { command, forEachFile, manyFiles, runOptions } from '../command.js';
import { ACTION_FLAGS, EXPLORE_FLAGS, FINAL, optionsFrom, text, toggle } from '../flags.js';
import { analyze as analyzeNet } from '../../index.js';

export const analyze = command({
  name: 'analyze',
  example: 'analyze net.pnml --together a,b',
  operands: '[file...]',
  describe: 'find a path to a deadlock, dead transitions, maximal cells and Betti numbers',
  writes: ['json', 'text'],
  continuedBy: 'repeating',
  flags: {
    json: toggle('one JSON line for each net'),
    reach: text("also find a path to this marking, as in 'p2+p4'"),
    together: text("also find a path to a cell where these events run at once, as in 'a,b,b'"),
    final: FINAL,
    'list-maximal': text(
      'write the maximal cells to this file as a cell stream; with - they replace the summary',
    ),
    maximal: toggle('find the maximal cells however long that takes; --no-maximal skips them'),
    concurrent: toggle('also find the pairs of transitions that run together'),
    ...ACTION_FLAGS,
    ...EXPLORE_FLAGS,
  },
  run(operands, values, context) {
    const files = manyFiles(operands, values);
    const { json, reach, together, maximal, concurrent, 'list-maximal': list } = values;
    if (list !== undefined && files.length > 1) throw badUsage('--list-maximal takes one net at a time');
    if (!concurrent && (values.hide ?? values.actions))
      throw badUsage(
        `--${values.hide ? 'hide' : 'actions'} is about the pairs that run together. Add --concurrent`,
      );
    checkOutputName(list ?? '');
    if (list !== '-') checkDestinations([list, context.output], { sources: [] });
    const options = {
      ...runOptions(values, context),
      ...optionsFrom(ACTION_FLAGS, values),
      reach,
      together,
      final: values.final,
      maximal,
      concurrent,
      listMaximal: list === '-' ? context.output : list,
    };
    return forEachFile(files, context, async (file) => {
      const analysis = await analyzeNet(context.sourceOf(file), options);
      return {
        text: list === '-' ? undefined : (json ? resultPieces : analysisText)(analysis),
        stop: analysis.stop,
      };
    });
  },
});
