import { LEVELS } from '../../analysis/comparison/actions.js';
import { comparisonText } from '../../analysis/comparison/comparison-text.js';
import { differs } from '../../analysis/comparison/verdicts.js';
import { SEMANTICS } from '../../semantics/four-semantics.js';
import { resultJson } from '../../sinks/statistics/stats-text.js';
import { command } from '../command.js';
import { choice, EXPLORE_FLAGS, HIDE, optionsFrom, READ_FLAGS, text, toggle } from '../flags.js';
import { compare as compareNets, minimize as minimizeNet } from '../../index.js';

const { semantics, 'max-dim': maxDim, autoconcurrency, memory, timeout } = EXPLORE_FLAGS;

const COMPARING_FLAGS = {
  hide: HIDE,
  semantics,
  'max-dim': maxDim,
  autoconcurrency,
  labels: {
    ...EXPLORE_FLAGS.labels,
    describe: 'id takes the id of a transition for its action, not its label or name',
  },
  memory,
  timeout,
  ...READ_FLAGS,
};

export const compare = command({
  name: 'compare',
  example: 'compare old.pnml new.pnml --by step,st --hide tick',
  operands: '<left> <right>',
  describe: 'say whether two nets behave alike, and if not, why',
  writes: ['json', 'text'],
  flags: {
    by: text(`levels, from ${LEVELS.join(',')} (default: all)`),
    traces: toggle('ask only whether the traces of each are among those of the other'),
    json: toggle('one line of JSON'),
    'right-semantics': choice(SEMANTICS, "the semantics of the right net (default: the left one's)"),
    ...COMPARING_FLAGS,
  },
  async run([left, right], values, context) {
    const { by, traces, json } = values;
    const options = {
      ...optionsFrom(COMPARING_FLAGS, values),
      ...context.hooks,
      by,
      traces,
      rightSemantics: values['right-semantics'],
    };
    const comparison = await compareNets(context.sourceOf(left), context.sourceOf(right), options);
    return {
      text: (json ? resultJson : comparisonText)(comparison),
      isNegative: differs(comparison),
      stop: comparison.stop,
    };
  },
});

export const minimize = command({
  name: 'minimize',
  example: 'minimize net.pnml --by step -o quotient.aut',
  operands: '[file]',
  describe: 'write the smallest transition system that is bisimilar to a net',
  writes: ['dot', 'aut'],
  flags: {
    by: choice(LEVELS, 'default: st'),
    format: choice(['dot', 'aut'], 'default: dot'),
    ...COMPARING_FLAGS,
  },
  run([file], values, context) {
    const options = {
      ...optionsFrom(COMPARING_FLAGS, values),
      ...context.hooks,
      by: values.by,
    };
    return minimizeNet(
      context.sourceOf(file),
      { format: values.format ?? 'dot', to: context.output },
      options,
    );
  },
});
