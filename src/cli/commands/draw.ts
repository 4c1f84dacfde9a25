import { obstacleText } from '../../paths/replayed.js';
import { command, manyFiles, runOptions } from '../command.js';
import { ACTION_FLAGS, choice, EXPLORE_FLAGS, optionsFrom, text, toggle } from '../flags.js';
import { COMPACT, runFrom } from '../run-operand.js';
import { SHORT } from '../sink-flags.js';
import { draw as drawNets } from '../../index.js';

export const draw = command({
  name: 'draw',
  operands: '[file...]',
  describe:
    'draw the HDA, the net, a run, the plot of cells by dimension or what runs together, as SVG or TikZ',
  example: 'draw net.pnml --standalone -o hda.tex',
  writes: ['svg', 'tikz'],
  continuedBy: 'repeating',
  flags: {
    what: choice(
      ['hda', 'net', 'plot', 'concurrency', 'run', 'ipomset'],
      'default: hda, or plot for several nets',
    ),
    format: choice(['svg', 'tikz'], 'default: svg'),
    standalone: toggle('make the TikZ picture a document'),
    short: SHORT,
    run: text("a run to show: typed as in 'a+ b+ a- b-', or a file, or - for a line of check --json"),
    compact: COMPACT,
    ...ACTION_FLAGS,
    ...EXPLORE_FLAGS,
  },
  async run(operands, values, context) {
    const { what, format, standalone, short, run, compact } = values;
    const { obstacle, ...drawing } = await drawNets(manyFiles(operands, values).map(context.sourceOf), {
      ...runOptions(values, context),
      ...optionsFrom(ACTION_FLAGS, values),
      ...{ what, format, standalone, short, compact },
      run: run === undefined ? undefined : runFrom(run, operands[0], context),
    });
    return { ...drawing, isNegative: obstacle !== undefined, open: obstacle && obstacleText(obstacle) };
  },
});
