import test from 'ava';
import { analyze, explore, readNet, stats } from 'hdaflow';
import { fixture } from '../support/cli.js';
import { cellsOf, written } from '../support/library.js';
import { Reference } from '../support/reference.js';

/** The edges of an automaton as `(cell) [label] (cell)`, without memory. */
async function edges(name, options) {
  const text = (await written(fixture(name), 'st', options)).replace(/\{.*?\}/g, '');
  const cells = new Map([...text.matchAll(/^state (\S+) (.*)$/gm)].map(([, id, cell]) => [id, cell]));
  const found = [...text.matchAll(/^(?:starter|terminator) (\S+) (\S+) (.*)$/gm)];
  return found.map(([, from, to, label]) => `${cells.get(from)} ${label} ${cells.get(to)}`).sort();
}

const FIGURES = [
  ['square', {}, [4, 4, 1], [1, 0, 0]],
  ['mutex', {}, [4, 4], [1, 1]],
  ['contact', {}, [5, 5, 2], [1, 0, 1]],
  ['matchbox', {}, [8, 12, 5], [1, 0, 0]],
];

for (const [name, options, cellsByDim, betti] of FIGURES) {
  test(`${name} has the cells and the homology of its figure`, async (t) => {
    t.like(await analyze(fixture(name), options), { cellsByDim, betti });
  });
}

test('only a joint terminator reaches p2 + p4 in mutual-inhibitor', async (t) => {
  t.true(
    (await edges('mutual-inhibitor', { semantics: 'a-priori' })).includes(
      '(0, [a, b]) [a-, b-] (p2 + p4, [])',
    ),
  );
  t.like(await stats(fixture('mutual-inhibitor'), { semantics: 'a-priori' }), {
    cells: 7,
    missingUpperFaces: 2,
  });
  t.like(await analyze(fixture('mutual-inhibitor'), { reach: 'p2+p4' }), {
    cells: 5,
    reach: { status: 'unreachable' },
  });
});

test('transfer remembers how many tokens it took', async (t) => {
  t.like(await stats(fixture('transfer')), { semantics: 'st', cells: 11 });
  t.deepEqual(await edges('transfer'), [
    '(0, [a, b]) [a, b-] (p2, [a])',
    '(0, [a, b]) [a-, b] (2p4, [b])',
    '(0, [a]) [a-] (3p4, [])',
    '(2p4, [b]) [b-] (p2 + 2p4, [])',
    '(p1 + 2p2 + p3, []) [a+] (p3, [a])',
    '(p1 + 2p2 + p3, []) [b+] (p1 + 2p2, [b])',
    '(p1 + 2p2, [b]) [a+, b] (0, [a, b])',
    '(p1 + 2p2, [b]) [b-] (p1 + 3p2, [])',
    '(p1 + 3p2, []) [a+] (0, [a])',
    '(p2, [a]) [a-] (p2 + 2p4, [])',
    '(p3 + 2p4, []) [b+] (2p4, [b])',
    '(p3, [a]) [a, b+] (0, [a, b])',
    '(p3, [a]) [a-] (p3 + 2p4, [])',
  ]);
});

test('transfer-conflict has two squares that differ only in memory', async (t) => {
  const net = await readNet(fixture('transfer-conflict'));
  const reference = new Reference(net, { semantics: 'st' });
  const cells = await cellsOf(explore(net));
  t.like(await stats(net), { cells: 13, starters: 6, terminators: 10 });
  t.is(cells.filter(({ conclist }) => conclist.length === 2).length, 2);
  t.deepEqual(reference.describe(reference.adopt(cells)), reference.describe(reference.explore()));
});
