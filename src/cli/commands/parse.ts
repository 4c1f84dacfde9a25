import { readNet, writeNetJson, writePnml } from '../../index.js';
import { command, sourceOf, STANDARD_INPUT } from '../command.js';
import { choice, optionsFrom, READ_FLAGS } from '../flags.js';

export const parse = command({
  name: 'parse',
  operands: '[file]',
  describe: 'read a net and write it as one line of JSON, or as standard PNML',
  flags: { format: choice(['json', 'pnml'], 'default: json'), ...READ_FLAGS },
  async run([file], values, terminal) {
    const options = { ...optionsFrom(READ_FLAGS, values), ...terminal.hooks, name: STANDARD_INPUT };
    const net = await readNet(sourceOf(file), options);
    await terminal.print(values.format === 'pnml' ? writePnml(net) : writeNetJson(net));
  },
});
