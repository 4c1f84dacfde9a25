import { readNet } from 'hdaflow';
import {
  counted,
  figure,
  HDAFLOW,
  measure,
  type Measurement,
  need,
  race,
  ratio,
  row,
  table,
} from './measure.js';
import { nameOf, netFiles } from './nets.js';
import { promela, statesMatch, verifier } from './spin.js';

async function spinFor(file: string, whole: boolean): Promise<() => Promise<Measurement>> {
  const { stdout } = await measure([...HDAFLOW, 'stats', '--json', '--max-dim', '1', file]);
  const { maxTokensInPlace } = JSON.parse(stdout) as { maxTokensInPlace: number };
  return verifier(promela(await readNet(file), maxTokensInPlace, whole));
}

const stats =
  (file: string, ...flags: string[]) =>
  (): Promise<Measurement> =>
    measure([...HDAFLOW, 'stats', '--json', '--engine', 'explicit', file, ...flags]);

function checkStates(file: string, spin: Measurement, states: number): void {
  if (!statesMatch(spin, states)) throw new Error(`SPIN and hdaflow disagree on the states of ${file}`);
}

/** The reachability graph and the counts of all cells, against SPIN on the markings. */
export async function markings(names: string[], rounds: number): Promise<void> {
  need('spin', 'gcc');
  table(
    'Markings and counts',
    'Net',
    'Markings',
    'SPIN',
    '`--max-dim 1`',
    'Speed-up',
    'Memory',
    '`stats`',
    'Speed-up',
    '2 workers: `--max-dim 1`',
    '2 workers: `stats`',
  );
  const speedUps: number[] = [];
  for (const file of netFiles(names)) {
    const { spin, graph, all, graphTwo, allTwo } = await race(rounds, {
      spin: await spinFor(file, false),
      graph: stats(file, '--max-dim', '1', '--workers', '1'),
      graphTwo: stats(file, '--max-dim', '1', '--workers', '2'),
      all: stats(file, '--workers', '1'),
      allTwo: stats(file, '--workers', '2'),
    });
    for (const result of [graph, graphTwo, all, allTwo])
      checkStates(file, spin, counted(result).cellsByDim[0]);
    speedUps.push(spin.seconds / graph.seconds);
    const memory = `1/${(spin.megabytes / graph.megabytes).toFixed(1)}`;
    const states = counted(graph).cellsByDim[0].toLocaleString('en');
    row(
      nameOf(file),
      states,
      figure(spin),
      figure(graph),
      ratio(spin, graph),
      memory,
      figure(all),
      ratio(spin, all),
      ratio(graph, graphTwo),
      ratio(all, allTwo),
    );
  }
  const mean = Math.exp(speedUps.reduce((sum, speedUp) => sum + Math.log(speedUp), 0) / speedUps.length);
  console.log(`\nGeometric mean of the speed-up with --max-dim 1: ${mean.toFixed(1)}×`);
}

/** Every cell listed, against SPIN walking the same cells. */
export async function cells(names: string[], rounds: number): Promise<void> {
  need('spin', 'gcc');
  table('Whole automata', 'Net', 'Cells', 'Program', 'Time, memory', 'Speed-up');
  for (const file of netFiles(names)) {
    const sink = (format: string) => (): Promise<Measurement> =>
      measure([...HDAFLOW, format, file, '--workers', '1'], { discard: true });
    const { PN2HDA } = process.env;
    const results = await race<string>(rounds, {
      SPIN: await spinFor(file, true),
      ...Object.fromEntries(['dot', 'st', 'jsonl'].map((format) => [`\`${format}\``, sink(format)])),
      '`stats --expander general`': stats(file, '--expander', 'general', '--workers', '1'),
      ...(PN2HDA && { pn2HDA: (): Promise<Measurement> => measure([PN2HDA, file], { discard: true }) }),
    });
    const total = counted(results['`stats --expander general`']).cells;
    checkStates(file, results.SPIN, total);
    for (const [program, result] of Object.entries(results))
      row(nameOf(file), total.toLocaleString('en'), program, figure(result), ratio(results.SPIN, result));
  }
}

/** `stats` alone, for nets that are hard for other reasons than their size. */
export async function alone(names: string[], rounds: number): Promise<void> {
  table('`stats` with one worker', 'Net', 'Markings', 'Cells', 'Time, memory');
  for (const file of netFiles(names)) {
    const { result } = await race(rounds, { result: stats(file, '--workers', '1') });
    row(
      nameOf(file),
      counted(result).cellsByDim[0].toLocaleString('en'),
      BigInt(/"cells":(\d+)/.exec(result.stdout)![1]).toLocaleString('en'),
      figure(result),
    );
  }
}

export async function startup(names: string[], rounds: number): Promise<void> {
  table('Start-up', 'Net', '`node -e 0`', '`stats`', 'Ratio');
  for (const file of netFiles(names)) {
    const { node, tiny } = await race(5 * rounds, {
      node: () => measure([process.execPath, '-e', '0']),
      tiny: () => measure([...HDAFLOW, 'stats', file]),
    });
    row(nameOf(file), figure(node), figure(tiny), ratio(tiny, node));
  }
}
