import { pnmlPieces } from '../../formats/pnml/write.js';
import { readNet, writeTina } from '../../index.js';
import { netJsonPieces } from '../../net/net.js';
import { writeText } from '../../sinks/files/outputs.js';
import { command, sourceOf, STANDARD_INPUT } from '../command.js';
import { choice, optionsFrom, READ_FLAGS } from '../flags.js';

export const parse = command({
  name: 'parse',
  operands: '[file]',
  describe: 'read a net, unfold it if it is coloured, and write it as JSON, PNML or TINA',
  flags: {
    format: choice(
      ['json', 'pnml', 'tina'],
      'default: json. In PNML, special arcs, capacities and polynomials are not ISO',
    ),
    ...READ_FLAGS,
  },
  async run([file], values, terminal) {
    const options = { ...optionsFrom(READ_FLAGS, values), ...terminal.hooks, name: STANDARD_INPUT };
    const net = await readNet(sourceOf(file), options);
    const writers = {
      json: netJsonPieces,
      pnml: pnmlPieces,
      tina: (): string[] => [writeTina(net, options)],
    };
    await writeText(terminal.stdout, writers[values.format ?? 'json'](net), options.signal);
  },
});
