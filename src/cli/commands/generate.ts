import { type Family, generate as generateNet } from '../../index.js';
import { FAMILIES } from '../../net/generators.js';
import { command } from '../command.js';
import { choice, parseNumber } from '../flags.js';
import { NET_FORMATS, writeNet } from '../net-output.js';

export const generate = command({
  name: 'generate',
  example: 'generate philosophers 5 -o net.pnml',
  operands: '<family> <n>',
  describe: `write a scalable net: ${FAMILIES.join(', ')}`,
  writes: NET_FORMATS,
  flags: { format: choice(NET_FORMATS, 'default: pnml') },
  run: ([family, size], { format = 'pnml' }, context) =>
    writeNet(generateNet(family as Family, parseNumber('the size', size)), format, context),
});
