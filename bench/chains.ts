import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readNet, writeNetJson } from 'hdaflow';
import { figure, HDAFLOW, measure, type Measurement, race, ratio, row, scratch, table } from './measure.js';
import { nameOf, netFiles } from './nets.js';

/** Each command, and the one that it is measured against. `N` stands for the net. */
const AGAINST = {
  'explore N | st': 'st N',
  'parse N | explore | truncate 3 | st': 'st N --max-dim 3',
  ...Object.fromEntries(
    ['cells-csv', 'edges-csv', 'flatten', 'aut', 'chomp'].map((sink) => [`${sink} N`, 'st N']),
  ),
};

function shell(command: string, file: string): () => Promise<Measurement> {
  const script = command
    .split(' | ')
    .map((stage) => `"$0" "$1" ${stage.replace(' N', ' "$2"')} --quiet`)
    .join(' | ');
  return () => measure(['bash', '-o', 'pipefail', '-c', script, ...HDAFLOW, file], { discard: true });
}

/** Chained stages and the other sinks against `st`, all to /dev/null. */
export async function chains(names: string[], rounds: number): Promise<void> {
  table('Chains and sinks', 'Net', 'Command', 'Time, memory', 'Against', 'Ratio');
  for (const file of netFiles(names)) {
    const commands = [...new Set(Object.entries(AGAINST).flat())];
    const results = await race(
      rounds,
      Object.fromEntries(commands.map((command) => [command, shell(command, file)])),
    );
    const shown = (command: string): string => `\`${command.replace(' N', '').replaceAll('|', '\\|')}\``;
    for (const [command, base] of Object.entries(AGAINST))
      row(
        nameOf(file),
        shown(command),
        figure(results[command]),
        `${shown(base)}, ${results[base].seconds.toFixed(2)} s`,
        ratio(results[command], results[base]),
      );
  }
}

/** A net against a G-net with the same automaton, in which each first output has the weight of a place that always holds one token. */
export async function memories(names: string[], rounds: number): Promise<void> {
  table('G-nets', 'Net', 'Plain, `--expander general`', 'G-net', 'Ratio');
  for (const file of netFiles(names)) {
    const net = await readNet(file);
    net.places.push({ id: 'one', tokens: 1 });
    for (const { outputs } of net.transitions)
      if (outputs[0]?.weight === 1) outputs[0] = { ...outputs[0], weight: '#(one)' };
    const copy = join(scratch, 'g-net.json');
    writeFileSync(copy, writeNetJson(net));
    const stats = (input: string) => (): Promise<Measurement> =>
      measure([...HDAFLOW, 'stats', input, '--expander', 'general', '--workers', '1']);
    const { plain, remembering } = await race(rounds, { plain: stats(file), remembering: stats(copy) });
    row(nameOf(file), figure(plain), figure(remembering), ratio(remembering, plain));
  }
}

const SAX_PASS = `const parser = require('sax').parser(true);
  require('fs').createReadStream(process.argv[1], 'utf8').on('data', (text) => parser.write(text)).on('end', () => parser.close());`;

/** Reading PNML, against a pass of the XML parser that keeps nothing. */
export async function reading(names: string[], rounds: number): Promise<void> {
  table('`parse`', 'Net', 'sax alone', '`parse`', 'Ratio');
  for (const file of netFiles(names)) {
    const { sax, parse } = await race(rounds, {
      sax: () =>
        measure([process.execPath, '-e', SAX_PASS, file], {
          cwd: fileURLToPath(new URL('.', import.meta.url)),
        }),
      parse: () => measure([...HDAFLOW, 'parse', file], { discard: true }),
    });
    row(nameOf(file), figure(sax), figure(parse), ratio(parse, sax));
  }
}
