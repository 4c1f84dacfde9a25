import { command, manyFiles, runOptions } from '../command.js';
import { choice, EXPLORE_FLAGS, toggle } from '../flags.js';
import { SHORT } from '../sink-flags.js';
import { draw as drawNets } from '../../index.js';

export const draw = command({
  name: 'draw',
  operands: '[file...]',
  describe: 'draw the HDA, the net, the plot of cells by dimension or what runs together, as SVG or TikZ',
  example: 'draw net.pnml --standalone -o hda.tex',
  writes: ['svg', 'tikz'],
  continuedBy: 'repeating',
  flags: {
    what: choice(['hda', 'net', 'plot', 'concurrency'], 'default: hda, or plot for several nets'),
    format: choice(['svg', 'tikz'], 'default: svg'),
    standalone: toggle('make the TikZ picture a document'),
    short: SHORT,
    ...EXPLORE_FLAGS,
  },
  run(operands, values, context) {
    const { what, format, standalone, short } = values;
    return drawNets(manyFiles(operands, values).map(context.sourceOf), {
      ...runOptions(values, context),
      what,
      format,
      standalone,
      short,
    });
  },
});
