import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readNet, stats, writeNetJson, type Arc, type Net, type Semantics, type Transition } from 'hdaflow';
import { agree, figure, HDAFLOW, isAnswer, limited, measure, row, scratch, table } from './measure.js';
import { nameOf, netFiles } from './nets.js';

const SEMANTICS: Semantics[] = ['a-posteriori', 'a-priori', 'a-priori-step', 'st'];
const PARTS = 30;
const SHARED = 'shared';

function saved(net: Net): string {
  const file = join(scratch, 'net.json');
  writeFileSync(file, writeNetJson(net));
  return file;
}

/** `stats` in each semantics. */
export async function semantics(names: string[]): Promise<void> {
  table('`stats` in each semantics', 'Net', ...SEMANTICS);
  for (const file of netFiles(names)) {
    const figures: string[] = [];
    for (const name of SEMANTICS) {
      const result = await limited(['stats', '--json', file, '--semantics', name], 300);
      figures.push(isAnswer(result, 300) ? figure(result) : 'no answer');
    }
    row(nameOf(file), ...figures);
  }
}

/** A small net in which every transition keeps the number of tokens, and reads the shared place. */
function randomPart(random: (below: number) => number, name: string): Net {
  const places = [0, 1, 2, 3].map((i) => ({ id: `${name}p${i}`, tokens: i === 0 ? 1 : random(3) }));
  const arc = (weight: number): Arc<number>[] => [{ place: places[random(4)].id, weight }];
  const transitions = [0, 1, 2, 3, 4].map((i) => ({
    id: `${name}t${i}`,
    inputs: arc(1),
    outputs: arc(1),
    inhibitors: random(2) === 0 ? arc(1 + random(2)) : [],
    reads: [{ place: SHARED, weight: 1 }, ...(random(4) === 0 ? arc(1) : [])],
  }));
  return { id: name, places, transitions };
}

function sideBySide(parts: Net[]): Net {
  return {
    id: 'product',
    places: [{ id: SHARED, tokens: 1 }, ...parts.flatMap(({ places }) => places)],
    transitions: parts.flatMap(({ transitions }) => transitions),
  };
}

function times(a: bigint[], b: bigint[]): bigint[] {
  const product = new Array<bigint>(a.length + b.length - 1).fill(0n);
  a.forEach((x, i) => b.forEach((y, j) => (product[i + j] += x * y)));
  return product;
}

/** Random nets with tests, side by side. The cells by dimension must be the product of those of the parts. Each name is a seed. */
export async function products(seeds: string[]): Promise<void> {
  table(`${PARTS} random nets with tests that all read one place`, 'Seed', ...SEMANTICS);
  for (const seed of seeds) {
    let state = Number(seed);
    const random = (below: number): number => (state = (state * 48271 + 11) % 2147483647) % below;
    const parts = Array.from({ length: PARTS }, (_, i) => randomPart(random, `n${i}`));
    const figures: string[] = [];
    for (const name of SEMANTICS) {
      let expected = [1n];
      for (const part of parts) {
        const { cellsByDim } = await stats(sideBySide([part]), { semantics: name, engine: 'explicit' });
        expected = times(expected, cellsByDim.map(BigInt));
      }
      const file = saved(sideBySide(parts));
      const result = await measure([
        ...HDAFLOW,
        'stats',
        '--json',
        file,
        '--semantics',
        name,
        '--timeout',
        '60',
      ]);
      agree('cells by dimension', /"cellsByDim":\[([\d,]+)/.exec(result.stdout)![1], expected.join());
      figures.push(figure(result));
    }
    row(seed, ...figures);
  }
}

/** What a transition takes from a place and gives back, it only reads. */
function withReadArcs(transition: Transition): Transition {
  const { inputs, outputs } = transition;
  const has = (arcs: readonly Arc[], { place, weight }: Arc): boolean =>
    arcs.some((arc) => arc.place === place && arc.weight === weight);
  const reads = inputs.filter((arc) => has(outputs, arc));
  // With no input left, it could start without end.
  if (reads.length === inputs.length) reads.pop();
  return {
    ...transition,
    inputs: inputs.filter((arc) => !has(reads, arc)),
    outputs: outputs.filter((arc) => !has(reads, arc)),
    reads: reads as Transition['reads'],
  };
}

/** Of the nets with self-loops that `stats` answers in 10 s, how many it answers in 20 s with read arcs in their place. */
export async function readArcs(names: string[]): Promise<void> {
  table('Self-loops as read arcs', 'Net', 'As it is', 'With read arcs');
  let [nets, answers] = [0, 0];
  for (const file of netFiles(names)) {
    const net = await readNet(file, { onWarning: () => undefined });
    const transitions = net.transitions.map(withReadArcs);
    if (!transitions.some(({ reads }) => reads!.length > 0)) continue;
    const plain = await limited(['stats', '--json', file], 10);
    if (!isAnswer(plain, 10)) continue;
    const result = await limited(['stats', '--json', saved({ ...net, transitions })], 20);
    nets++;
    answers += +isAnswer(result, 20);
    row(nameOf(file), figure(plain), isAnswer(result, 20) ? figure(result) : 'no answer');
  }
  console.log(`\n${answers} of ${nets} nets answered`);
}

/** `analyze`, which finds the maximal cells, beside `stats`. */
export async function maximal(names: string[]): Promise<void> {
  table('Maximal cells', 'Net', '`stats`', '`analyze`');
  for (const file of netFiles(names)) {
    const counting = await limited(['stats', '--json', file], 20);
    const result = await limited(['analyze', '--json', file], 20);
    const isFound = result.stdout.includes('"maximalCellsByDim":[');
    row(nameOf(file), figure(counting), isFound ? figure(result) : 'no answer');
  }
}
