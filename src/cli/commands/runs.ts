import { badUsage, HdaflowError } from '../../base/errors.js';
import { language as languageOf, replay as replayRun, type Ipomset, type Stop } from '../../index.js';
import { ipomsetText } from '../../paths/ipomset-text.js';
import { orderIn } from '../../paths/ipomset.js';
import { replayedText } from '../../paths/replayed.js';
import { resultPieces } from '../../sinks/statistics/stats-text.js';
import { command } from '../command.js';
import {
  FINAL,
  HIDE,
  number,
  optionsFrom,
  READ_FLAGS,
  RESOURCE_FLAGS,
  RULE_FLAGS,
  text,
  TIME_FLAGS,
  toggle,
} from '../flags.js';
import { COMPACT, runFrom } from '../run-operand.js';

const { memory, timeout, 'max-cells': maxCells } = RESOURCE_FLAGS;
const SHARED_FLAGS = { hide: HIDE, ...RULE_FLAGS, ...TIME_FLAGS, memory, timeout, ...READ_FLAGS };
const REPLAY_FLAGS = { compact: COMPACT, ...SHARED_FLAGS };
const LANGUAGE_FLAGS = {
  'max-events': number('max-events', 'the most events of an ipomset; this is required'),
  accept: text('a condition on the last cell, such as final, deadlock or true (default: nothing runs)'),
  'most-concurrent': toggle('leave out each ipomset for which there is a more concurrent one'),
  final: FINAL,
  'max-cells': maxCells,
  ...SHARED_FLAGS,
};

export const replay = command({
  name: 'replay',
  example: "replay net.pnml 'a+ b+ a- b-'",
  operands: '<file> <run...>',
  describe: 'follow a run: typed, in a file, or as check --json or analyze --json prints it',
  writes: ['json', 'text'],
  inputsAmong(operands) {
    if (operands.length < 2)
      throw badUsage("replay needs a net and a run, as in: hdaflow replay net.pnml 'a+ b+ a- b-'");
    return operands.slice(0, 1);
  },
  flags: { json: toggle('one line of JSON'), ...REPLAY_FLAGS },
  async run([file, ...words], values, context) {
    const options = { ...optionsFrom(REPLAY_FLAGS, values), ...context.hooks };
    const replayed = await replayRun(
      context.sourceOf(file),
      runFrom(words.join(' '), file, context),
      options,
    );
    return {
      text: (values.json ? resultPieces : replayedText)(replayed),
      stop: replayed.stop,
      isNegative: replayed.possible === false,
    };
  },
});

export const language = command({
  name: 'language',
  example: 'language net.pnml --max-events 4 --most-concurrent',
  operands: '[file]',
  describe: 'list the ipomsets of the runs of a net',
  writes: ['json', 'text'],
  flags: { json: toggle('one JSON line for each ipomset'), ...LANGUAGE_FLAGS },
  async *run([file], values, context) {
    const options = { ...optionsFrom(LANGUAGE_FLAGS, values), ...context.hooks };
    const ipomsets = languageOf(context.sourceOf(file), { ...options, maxEvents: options.maxEvents! });
    const lineOf = (ipomset: Ipomset): string =>
      `${values.json ? JSON.stringify(ipomset) : ipomsetText(orderIn(ipomset))}\n`;
    try {
      let next;
      while (!(next = await ipomsets.next()).done) yield { text: lineOf(next.value) };
      // With some text, even an empty language gets its file.
      yield { text: '', stop: next.value.stop };
    } catch (error) {
      if (!(error instanceof HdaflowError && error.code === 'INCOMPLETE')) throw error;
      yield { text: '', stop: error.cause as Stop };
    }
  },
});
