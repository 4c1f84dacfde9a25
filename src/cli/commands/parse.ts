import { readNet } from '../../index.js';
import { command } from '../command.js';
import { choice, optionsFrom, READ_FLAGS, TIME_FLAGS } from '../flags.js';
import { NET_FORMATS, writeNet } from '../net-output.js';

const PARSE_FLAGS = { ...TIME_FLAGS, ...READ_FLAGS };

export const parse = command({
  name: 'parse',
  example: 'parse coloured.pnml -o unfolded.pnml',
  operands: '[file]',
  describe: 'read a net, unfold it if it is coloured, and write it as JSON, PNML or TINA',
  writes: NET_FORMATS,
  flags: {
    format: choice(
      NET_FORMATS,
      'default: json. In PNML, special arcs, capacities and polynomials are not ISO',
    ),
    ...PARSE_FLAGS,
  },
  async run([file], values, context) {
    const options = { ...optionsFrom(PARSE_FLAGS, values), ...context.hooks };
    const net = await readNet(context.sourceOf(file), options);
    return writeNet(net, values.format ?? 'json', context);
  },
});
