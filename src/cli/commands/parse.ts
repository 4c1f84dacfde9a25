import { readNet } from '../../index.js';
import { command, sourceOf, STANDARD_INPUT } from '../command.js';
import { choice, optionsFrom, READ_FLAGS } from '../flags.js';
import { NET_FORMATS, writeNet } from '../net-output.js';

export const parse = command({
  name: 'parse',
  example: 'parse coloured.pnml -o unfolded.pnml',
  operands: '[file]',
  describe: 'read a net, unfold it if it is coloured, and write it as JSON, PNML or TINA',
  flags: {
    format: choice(
      NET_FORMATS,
      'default: json. In PNML, special arcs, capacities and polynomials are not ISO',
    ),
    ...READ_FLAGS,
  },
  async run([file], values, terminal) {
    const options = { ...optionsFrom(READ_FLAGS, values), ...terminal.hooks, name: STANDARD_INPUT };
    const net = await readNet(sourceOf(file), options);
    await writeNet(net, values.format ?? 'json', terminal);
  },
});
