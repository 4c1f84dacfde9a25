import { type Family, generate as generateNet, writePnml } from '../../index.js';
import { FAMILIES } from '../../net/generators.js';
import { command } from '../command.js';
import { parseNumber } from '../flags.js';

export const generate = command({
  name: 'generate',
  operands: '<family> <n>',
  describe: `write a scalable net as PNML: ${FAMILIES.join(', ')}`,
  flags: {},
  run: ([family, size], _, terminal) =>
    terminal.print(writePnml(generateNet(family as Family, parseNumber('the size', size)))),
});
