import fc from 'fast-check';
import { Reference } from './reference.js';

/** SEED and RUNS widen the search by hand; by default every run is the same. */
export const runs = (numRuns) => ({
  includeErrorInReport: true,
  seed: Number(process.env.SEED ?? 1),
  numRuns: Number(process.env.RUNS ?? numRuns),
});

const PLACES = ['p', 'q', 'r', 's', 'u'];
const place = fc.constantFrom(...PLACES);
const small = fc.constantFrom(1, 1, 1, 2);
const arcs = (weight, minLength, maxLength) =>
  fc.uniqueArray(fc.record({ place, weight }), { minLength, maxLength, selector: (arc) => arc.place });
const rarely = (list) => fc.oneof({ weight: 2, arbitrary: fc.constant([]) }, { weight: 1, arbitrary: list });

const polynomial = fc
  .tuple(fc.constantFrom('#(X)', '#(X) + 1', '2*#(X)', '#(X)*#(Y)', '#(X) + #(Y)'), place, place)
  .map(([form, x, y]) => form.replace('X', x).replace('Y', y));

const PLAIN = { inputs: arcs(small, 1, 2), outputs: arcs(small, 0, 2) };
const TESTS = {
  ...PLAIN,
  inhibitors: rarely(arcs(fc.integer({ min: 1, max: 3 }), 1, 2)),
  reads: rarely(arcs(small, 1, 1)),
};
const emptying = fc.tuple(
  fc.constantFrom('none', 'none', 'reset', 'transfer', 'polynomial'),
  place,
  place,
  polynomial,
);

const transitions = {
  plain: fc.record(PLAIN),
  // No transition adds tokens, or hardly any such net would be bounded.
  wide: fc.record({ inputs: arcs(fc.constant(1), 1, 2), outputs: arcs(fc.constant(1), 1, 1) }),
  tests: fc.record(TESTS),
  // One constant input stays, so that no event consumes nothing.
  memory: fc
    .tuple(fc.record({ ...TESTS, outputs: arcs(fc.oneof(small, small, polynomial), 0, 2) }), emptying)
    .map(([transition, [kind, from, to, weight]]) => {
      if (kind === 'reset') return { ...transition, resets: [from] };
      if (kind === 'transfer' && from !== to) return { ...transition, transfers: [{ from, to }] };
      if (kind !== 'polynomial' || transition.inputs.some((arc) => arc.place === from)) return transition;
      return { ...transition, inputs: [...transition.inputs, { place: from, weight }] };
    }),
};

/** Small nets: `plain`, `wide` with many transitions, with `tests` (inhibitor arcs, read arcs, capacities), or with `memory` as well. */
export function nets(kind) {
  const room = kind === 'plain' || kind === 'wide' ? fc.constant(0) : fc.constantFrom(0, 0, 0, 0, 1, 2);
  const places = fc.array(fc.tuple(fc.constantFrom(0, 1, 1, 2, 3), room), { minLength: 5, maxLength: 5 });
  return fc
    .tuple(
      places,
      fc.array(
        transitions[kind],
        kind === 'wide' ? { minLength: 14, maxLength: 18 } : { minLength: 2, maxLength: 6 },
      ),
    )
    .map(([marking, list]) =>
      structuredClone({
        id: 'random',
        places: marking.map(([tokens, spare], i) => ({
          id: PLACES[i],
          tokens,
          ...(spare && { capacity: tokens + spare }),
        })),
        transitions: list.map((transition, i) => ({ id: 'fcadbeghijklmnovwx'[i], ...transition })),
      }),
    );
}

export const SEMANTICS = ['a-posteriori', 'a-priori', 'a-priori-step', 'st'];

/** The properties of a file share a seed, and so meet the same nets. The reference explores each once. */
const explored = new Map();

function withAutomaton(given) {
  const text = JSON.stringify(given);
  const reference = new Reference(given.net, given.rules);
  if (!explored.has(text)) explored.set(text, reference.explore());
  return { ...given, reference, cells: explored.get(text), [fc.toStringMethod]: () => text };
}

/** A random net with its rules and its automaton by the reference, where that is small. */
export function cases(kind, semantics, maxDim = fc.constantFrom(undefined, undefined, undefined, 1, 2, 3)) {
  const rules = fc.record({
    semantics: fc.constant(semantics),
    maxDim,
    autoconcurrency: fc.constantFrom(true, true, false),
  });
  return fc
    .record({ net: nets(kind), rules })
    .map(withAutomaton)
    .filter(({ cells }) => cells !== undefined && cells.size > 2);
}

/** Every pair of a kind of net and a semantics that accepts it. */
export const KINDS = [
  ...SEMANTICS.map((semantics) => ['tests', semantics]),
  ['plain', 'a-posteriori'],
  ['memory', 'st'],
];

const arcList = (places = '') =>
  places
    .split(' ')
    .filter(Boolean)
    .map((id) => ({ place: id, weight: 1 }));

/** A net by hand: `netOf({ p: 1, q: 0 }, { a: 'p > q' })`. A transition may also be `['p > q', moreFields]`. */
export function netOf(tokens, moves) {
  return {
    id: 'net',
    places: Object.entries(tokens).map(([id, count]) => ({ id, tokens: count })),
    transitions: Object.entries(moves).map(([id, move]) => {
      const [text, more] = [move].flat();
      const [from, to] = text.split('>');
      return { id, inputs: arcList(from), outputs: arcList(to), ...more };
    }),
  };
}

/** A counter that must be walked, since a dead transition gives its invariants a solution that cannot be reached. */
export function deepCounter(left) {
  const never = ['>', { inputs: [{ place: 'key', weight: 2 }], outputs: [{ place: 'lock', weight: 2 }] }];
  return netOf({ left, done: 0, key: 1, lock: 0 }, { step: 'left > done', never });
}

/** Independent copies of a net, whose automaton is the product of theirs. */
export function copiesOf(net, count) {
  const names = new Set([...net.places, ...net.transitions].map(({ id }) => id));
  const copy = (index) => {
    const renamed = (word) => (names.has(word) ? `${word}_${index}` : word);
    const rename = (_, value) => (typeof value === 'string' ? value.replace(/\w+/g, renamed) : value);
    return JSON.parse(JSON.stringify(net), rename);
  };
  const copies = Array.from({ length: count }, (_, index) => copy(index));
  return {
    id: net.id,
    places: copies.flatMap((each) => each.places),
    transitions: copies.flatMap((each) => each.transitions),
  };
}

/** Events that inhibit and read what the others produce, so that many faces are missing. */
export const entangled = (semantics) => {
  const tests = (most) =>
    fc.uniqueArray(
      fc.record({ place: fc.constantFrom('p', 'q', 'r', 's'), weight: fc.integer({ min: 1, max: most }) }),
      { maxLength: most, selector: ({ place }) => place },
    );
  const move = fc.tuple(
    fc.constantFrom('p', 'q', 'r', 's'),
    fc.constantFrom('', '', 'p', 'q'),
    tests(2),
    tests(1),
  );
  return fc
    .tuple(fc.array(move, { minLength: 4, maxLength: 4 }), fc.constantFrom(0, 1), fc.constantFrom(1, 2))
    .map(([moves, p, p0]) => {
      const transitions = moves.map(([to, also, inhibitors, reads], i) => [
        'abcd'[i],
        [`p${i} ${also} > ${to}`, { inhibitors, reads: i === 3 ? reads : [] }],
      ]);
      return withAutomaton({
        net: netOf({ p0, p1: 1, p2: 1, p3: 1, p, q: 0, r: 0, s: 0, u: 1 }, Object.fromEntries(transitions)),
        rules: { semantics },
      });
    });
};
