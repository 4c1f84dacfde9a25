import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Net, readNet, stats, writeNetJson } from 'hdaflow';
import { figure, HDAFLOW, measure, race, row, scratch, table } from './measure.js';
import { nameOf, netFiles } from './nets.js';

function shuffled(net: Net): Net {
  const mix = <T>(nodes: T[]): T[] =>
    nodes
      .map((node, i) => ({ node, rank: Math.imul(i + 1, 0x9e3779b1) }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ node }) => node);
  const transitions = mix(net.transitions).map((transition, i) => ({
    ...transition,
    id: `shuffled${i}`,
    label: transition.name ?? transition.id,
  }));
  return { ...net, places: mix(net.places), transitions };
}

/** `compare` at all levels, of a net and a copy with its nodes in another order. */
export async function comparing(names: string[], rounds: number): Promise<void> {
  table('Comparing with a shuffled copy', 'Net', 'Edges', 'Time, memory', 'ns an edge');
  for (const file of netFiles(names)) {
    const copy = join(scratch, 'shuffled.json');
    writeFileSync(copy, writeNetJson(shuffled(await readNet(file))));
    const { starters, terminators } = await stats(file);
    const edges = Number(starters) + Number(terminators);
    const { result } = await race(rounds, {
      result: () => measure([...HDAFLOW, 'compare', file, copy, '--memory', '4G']),
    });
    row(nameOf(file), edges.toLocaleString('en'), figure(result), Math.round((1e9 * result.seconds) / edges));
  }
}
