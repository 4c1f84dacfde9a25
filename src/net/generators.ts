import { badUsage, quote } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import type { Arc, Net, Place, Transition } from './net.js';

type Nodes = Pick<Net, 'places' | 'transitions'>;

const place = (id: string, tokens = 0): Place => ({ id, tokens });
const arcs = (places: string[]): Arc<number>[] => places.map((id) => ({ place: id, weight: 1 }));
const move = (id: string, from: string[], to: string[]): Transition => ({
  id,
  inputs: arcs(from),
  outputs: arcs(to),
});
const upTo = (n: number): number[] => Array.from({ length: n }, (_, index) => index + 1);

/** Each of n philosophers takes the two forks in either order, eats, and puts both back. */
function philosophers(n: number): Nodes {
  return {
    places: upTo(n).flatMap((i) => [
      place(`think${i}`, 1),
      place(`fork${i}`, 1),
      place(`hasLeft${i}`),
      place(`hasRight${i}`),
      place(`eat${i}`),
    ]),
    transitions: upTo(n).flatMap((i) => {
      const [left, right] = [`fork${i}`, `fork${(i % n) + 1}`];
      return [
        move(`leftFirst${i}`, [`think${i}`, left], [`hasLeft${i}`]),
        move(`rightFirst${i}`, [`think${i}`, right], [`hasRight${i}`]),
        move(`thenRight${i}`, [`hasLeft${i}`, right], [`eat${i}`]),
        move(`thenLeft${i}`, [`hasRight${i}`, left], [`eat${i}`]),
        move(`release${i}`, [`eat${i}`], [`think${i}`, left, right]),
      ];
    }),
  };
}

/** Four stations with n cards each; a part passes the first, the middle two together, then the last. */
function kanban(n: number): Nodes {
  return {
    places: upTo(4).flatMap((i) => [
      place(`card${i}`, n),
      place(`work${i}`),
      place(`flaw${i}`),
      place(`done${i}`),
    ]),
    transitions: [
      move('enter', ['card1'], ['work1']),
      move('split', ['done1', 'card2', 'card3'], ['card1', 'work2', 'work3']),
      move('join', ['done2', 'done3', 'card4'], ['card2', 'card3', 'work4']),
      move('leave', ['done4'], ['card4']),
      ...upTo(4).flatMap((i) => [
        move(`pass${i}`, [`work${i}`], [`done${i}`]),
        move(`fail${i}`, [`work${i}`], [`flaw${i}`]),
        move(`redo${i}`, [`flaw${i}`], [`work${i}`]),
      ]),
    ],
  };
}

/** Once the vote opens, each of n voters says yes or no. */
function referendum(n: number): Nodes {
  const voters = upTo(n).map((i) => `voter${i}`);
  return {
    places: [
      place('ready', 1),
      ...upTo(n).flatMap((i) => [`voter${i}`, `for${i}`, `against${i}`].map((id) => place(id))),
    ],
    transitions: [
      move('open', ['ready'], voters),
      ...upTo(n).flatMap((i) => [
        move(`yes${i}`, [`voter${i}`], [`for${i}`]),
        move(`no${i}`, [`voter${i}`], [`against${i}`]),
      ]),
    ],
  };
}

/** n tokens move one by one: a state space as deep and narrow as can be. */
function counter(n: number): Nodes {
  return { places: [place('left', n), place('done')], transitions: [move('step', ['left'], ['done'])] };
}

/** Each of n processes in a ring may become busy while neither neighbour is. The four semantics differ on it. */
function ring(n: number): Nodes {
  const processes = [...Array(n).keys()];
  return {
    places: processes.flatMap((i) => [place(`idle${i}`, 1), place(`busy${i}`)]),
    transitions: processes.flatMap((i) => [
      {
        ...move(`enter${i}`, [`idle${i}`], [`busy${i}`]),
        inhibitors: [...new Set([(i + 1) % n, (i + n - 1) % n])].map((other) => ({
          place: `busy${other}`,
          weight: 1,
        })),
      },
      move(`leave${i}`, [`busy${i}`], [`idle${i}`]),
    ]),
  };
}

const within = (wait: string, transition: Transition): Transition => {
  const { id, ...rest } = transition;
  return { id, wait, ...rest };
};

/**
 * n trains and a gate, after Bourdil, Berthomieu, Dal Zilio and Vernadat. The places `far` and `in` count the trains. The first
 * to approach has the gate lowered, and the last to leave has it raised.
 */
function crossing(n: number): Nodes {
  const weighted = (id: string, from: Record<string, number>, to: Record<string, number>): Transition => {
    const [inputs, outputs] = [from, to].map((side) =>
      Object.entries(side).flatMap(([name, weight]) => (weight > 0 ? { place: name, weight } : [])),
    );
    return { id, inputs, outputs };
  };
  const train = (i: number): Transition[] => {
    const [far, close, on, left] = ['Far', 'Close', 'On', 'Left'].map((name) => name + i);
    return [
      weighted(`App${i}a`, { far: n, [far]: 1 }, { far: n - 1, Coming: 1, in: 1, [close]: 1 }),
      weighted(`App${i}b`, { far: 1, in: 1, [far]: 1 }, { in: 2, [close]: 1 }),
      within('[3,5]', move(`In${i}`, [close], [on])),
      within('[2,4]', move(`Ex${i}`, [on], [left])),
      within(
        '[0,0]',
        weighted(`Exit${i}a`, { far: n - 1, in: 1, [left]: 1 }, { far: n, [far]: 1, Leaving: 1 }),
      ),
      within('[0,0]', weighted(`Exit${i}b`, { in: 2, [left]: 1 }, { far: 1, in: 1, [far]: 1 })),
    ];
  };
  return {
    places: [
      ...upTo(n).flatMap((i) => [
        place(`Far${i}`, 1),
        ...['Close', 'On', 'Left'].map((name) => place(name + i)),
      ]),
      ...[place('far', n), place('Up', 1)],
      ...['in', 'Coming', 'Leaving', 'lowering', 'Down', 'raising'].map((name) => place(name)),
    ],
    transitions: [
      ...upTo(n).flatMap(train),
      within('[0,0]', move('D1', ['Coming', 'Up'], ['lowering'])),
      within('[0,0]', move('D2', ['Coming', 'raising'], ['lowering'])),
      within('[1,2]', move('L', ['lowering'], ['Down'])),
      within('[0,0]', move('U', ['Down', 'Leaving'], ['raising'])),
      within('[1,2]', move('R', ['raising'], ['Up'])),
    ],
  };
}

/**
 * Fischer's mutual exclusion. A process that finds the lock free writes its number there within 1, and enters if that is still
 * there after 2 more. The place `lock0` is the free lock.
 */
function fischer(n: number): Nodes {
  const process = (i: number): Transition[] => {
    const [idle, trying, waiting, checking, critical, own] = [
      'idle',
      'trying',
      'waiting',
      'checking',
      'critical',
      'lock',
    ].map((name) => name + i);
    const others = [0, ...upTo(n)].filter((j) => j !== i);
    return [
      { ...move(`try${i}`, [idle], [trying]), reads: arcs(['lock0']) },
      ...others.map((j) => within('[0,1]', move(`write${i}_${j}`, [trying, `lock${j}`], [waiting, own]))),
      within('[2,w[', move(`wake${i}`, [waiting], [checking])),
      { ...move(`enter${i}`, [checking], [critical]), reads: arcs([own]) },
      { ...move(`retry${i}`, [checking], [idle]), inhibitors: arcs([own]) },
      ...upTo(n).map((j) => move(`leave${i}_${j}`, [critical, `lock${j}`], [idle, 'lock0'])),
    ];
  };
  return {
    places: [
      place('lock0', 1),
      ...upTo(n).flatMap((i) => [
        place(`idle${i}`, 1),
        ...['trying', 'waiting', 'checking', 'critical', 'lock'].map((name) => place(name + i)),
      ]),
    ],
    transitions: upTo(n).flatMap(process),
  };
}

const GENERATORS = {
  philosophers: { build: philosophers, least: 2, most: 200_000 },
  kanban: { build: kanban, least: 1, most: LIMITS.tokens },
  referendum: { build: referendum, least: 1, most: 100_000 },
  counter: { build: counter, least: 1, most: LIMITS.tokens },
  ring: { build: ring, least: 2, most: 200_000 },
  crossing: { build: crossing, least: 1, most: 100_000 },
  fischer: { build: fischer, least: 1, most: 500 },
};

export type Family = keyof typeof GENERATORS;
export const FAMILIES = Object.keys(GENERATORS) as Family[];

/** A net of a scalable family. The first three have the state spaces of the Model Checking Contest's. */
export function generate(family: Family, size: number): Net {
  if (!FAMILIES.includes(family))
    throw badUsage(`unknown family ${quote(family)}. Choose from ${FAMILIES.join(', ')}`);
  const { build, least, most } = GENERATORS[family];
  if (!Number.isInteger(size) || size < least || size > most) {
    throw badUsage(`${family} needs a whole number from ${least} to ${most} as its size`);
  }
  return { id: `${family}-${size}`, ...build(size) };
}
