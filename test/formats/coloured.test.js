import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { generate, stats } from 'hdaflow';
import { mutants, survives } from '../support/fuzz.js';
import { explicitStats, parsed, source } from '../support/library.js';
import { runs } from '../support/nets.js';
import {
  all,
  c,
  cyclic,
  named,
  philosophers,
  sort,
  symmetric,
  t as term,
  times,
  v,
  variables,
} from '../support/symmetric.js';

const ids = (nodes) => nodes.map(({ id }) => id).join(' ');
const range = (id, end) => named(id, `<finiteintrange start="1" end="${end}"/>`);
const PAIRS =
  cyclic('C', 3) +
  named('P', `<productsort>${sort('C')}${sort('C')}</productsort>`) +
  variables('C', 'x', 'y');

test('long: coloured philosophers have the cells of the generated ones, and names that show the colour', async (t) => {
  for (const size of [2, 5, 40])
    t.like(await stats(source(philosophers(size))), {
      ...(await stats(generate('philosophers', size))),
      net: 'coloured',
    });
  t.deepEqual((await parsed(philosophers(3))).net.transitions.at(-1), {
    id: 'release_3',
    inputs: [{ place: 'eat_3', weight: 1 }],
    outputs: ['think_3', 'fork_3', 'fork_1'].map((place) => ({ place, weight: 1 })),
  });
});

// Random terms, each as XML and as a function of the binding. Multisets are lists of colours with repeats.
const atom = fc.constantFrom(
  [v('x'), ({ x }) => x],
  [v('y'), ({ y }) => y],
  [c('C2'), () => 1],
  [term.successor(v('x')), ({ x }) => (x + 1) % 3],
  [term.predecessor(v('y')), ({ y }) => (y + 2) % 3],
);
const component = fc.oneof(
  atom.map(([xml, of]) => [xml, (b) => [of(b)]]),
  atom.map(([xml, of]) => [xml, (b) => [of(b)]]),
  fc.constant([all('C'), () => [0, 1, 2]]),
);
const tuple = fc
  .tuple(component, component)
  .map(([[a, f], [b, g]]) => [term.tuple(a, b), (at) => f(at).flatMap((i) => g(at).map((j) => `${i}${j}`))]);
const bag = fc.oneof(
  tuple,
  tuple.map(([xml, of]) => [times(2, xml), (b) => [...of(b), ...of(b)]]),
  fc.tuple(tuple, tuple).map(([[a, f], [b, g]]) => [term.add(a, b), (at) => [...f(at), ...g(at)]]),
  fc
    .tuple(tuple, tuple)
    .map(([[a, f], [b, g]]) => [
      term.subtract(a, b),
      (at) => f(at).filter((colour) => !g(at).includes(colour)),
    ]),
);
const RELATIONS = {
  equality: (a, b) => a === b,
  inequality: (a, b) => a !== b,
  lessthan: (a, b) => a < b,
  greaterthanorequal: (a, b) => a >= b,
};
const relation = fc
  .tuple(fc.constantFrom(...Object.keys(RELATIONS)), atom, atom)
  .map(([name, [a, f], [b, g]]) => [term[name](a, b), (at) => RELATIONS[name](f(at), g(at))]);
const JUNCTIONS = { and: (a, b) => a && b, or: (a, b) => a || b, imply: (a, b) => !a || b };
const guard = fc.oneof(
  fc.constant([undefined, () => true]),
  relation,
  relation.map(([xml, of]) => [term.not(xml), (b) => !of(b)]),
  fc
    .tuple(fc.constantFrom(...Object.keys(JUNCTIONS)), relation, relation)
    .map(([name, [a, f], [b, g]]) => [term[name](a, b), (at) => JUNCTIONS[name](f(at), g(at))]),
);

test('long: pruning changes no count: random nets agree with their full unfolding', async (t) => {
  const colours = ['00', '01', '02', '10', '11', '12', '20', '21', '22'];
  const place = fc.constantFrom('p', 'q');
  const property = fc.asyncProperty(
    fc.subarray(colours, { minLength: 1, maxLength: 5 }),
    fc.array(fc.tuple(place, bag, place, bag, guard), { minLength: 1, maxLength: 3 }),
    async (marked, moves) => {
      const initial = term.add(...marked.map(([i, j]) => term.tuple(c(`C${+i + 1}`), c(`C${+j + 1}`))));
      const xml = symmetric(
        PAIRS,
        { p: ['P', initial], q: ['P'] },
        Object.fromEntries(
          moves.map(([from, [input], to, [output], [condition]], i) => [
            `t${i}`,
            [{ [from]: input }, { [to]: output }, condition],
          ]),
        ),
      );
      const transitions = moves.flatMap(([from, input, to, output, condition], i) => {
        const uses = (name) => `${input[0]}${output[0]}${condition[0]}`.includes(v(name));
        const bindings = colours
          .map(([x, y]) => ({ x: +x, y: +y }))
          .filter(({ x, y }) => (uses('x') || x === 0) && (uses('y') || y === 0));
        const arcs = (name, [, of], binding) => of(binding).map((colour) => ({ place: name + colour }));
        return bindings.filter(condition[1]).map((b) => ({
          id: `t${i}${b.x}${b.y}`,
          inputs: arcs(from, input, b),
          outputs: arcs(to, output, b),
        }));
      });
      const places = colours.flatMap((colour) => [
        { id: `p${colour}`, tokens: +marked.includes(colour) },
        { id: `q${colour}` },
      ]);
      const rules = { maxDim: 2, maxCells: 3000 };
      const expected = await explicitStats({ id: 'coloured', places, transitions }, rules);
      fc.pre(expected.complete);
      assert.deepEqual(await explicitStats(source(xml), rules), expected);
    },
  );
  await t.notThrowsAsync(fc.assert(property, runs(150)));
});

test('time follows the result: only colours that can arrive are unfolded, unless --marking may bring others', async (t) => {
  const one = '<finiteintrangeconstant value="1"/>';
  const net = (size) =>
    symmetric(
      range('N', size) + variables('N', 'x', 'y', 'z'),
      { p: ['N', one], q: ['N'] },
      {
        a: [
          { p: v('x') },
          { q: v('z') },
          term.and(term.equality(v('x'), v('y')), term.equality(v('y'), v('z'))),
        ],
      },
    );
  t.is(ids((await parsed(net(1e12))).net.transitions), 'a_1_1_1');
  t.is(ids((await parsed(net(2), { marking: 'p_2' })).net.transitions), 'a_1_1_1 a_2_2_2');
});

test('booleans and partitions', async (t) => {
  const halves = `<partition id="H" name="H">${sort('C')}<partitionelement id="low" name="low">${c('C1')}${c('C2')}</partitionelement><partitionelement id="high" name="high">${c('C3')}</partitionelement></partition>`;
  const partOf = `<partitionelementof refpartition="H"><subterm>${v('x')}</subterm></partitionelementof>`;
  const { net } = await parsed(
    symmetric(
      PAIRS + halves + named('B', '<bool/>'),
      { p: ['C', c('low')], h: ['H'], b: ['B'] },
      { a: [{ p: v('x') }, { h: partOf, b: term.equality(v('x'), c('C1')) }] },
    ),
  );
  t.is(ids(net.places), 'p_1 p_2 h_low b_false b_true');
});

test('what is beyond symmetric nets or the limits is refused by name and line', async (t) => {
  const refused = (xml, message) => t.throwsAsync(parsed(xml), { code: 'BAD_INPUT', message });
  await refused(symmetric(PAIRS, { p: ['C', term.cardinality(all('C'))] }, {}), /:2: <cardinality>/);
  await refused(symmetric(named('S', '<string/>'), { p: ['S'] }, {}), /:3: <string>/);
  await refused(symmetric(PAIRS, { p: ['P', all('C')] }, {}), /not of the place's sort/);
  await refused(
    symmetric(
      range('N', 1e5) + variables('N', 'x', 'y'),
      { p: ['N'] },
      { a: [{}, { p: term.add(v('x'), v('y')) }] },
    ),
    /"a" has 10,000,000,000 bindings/,
  );
});

test('mutated symmetric nets', (t) => survives(t, mutants([philosophers(3)]), 600, parsed));
