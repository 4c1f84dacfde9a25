import test from 'ava';
import fc from 'fast-check';
import { pathLines } from '../../dist/sinks/text/path-text.js';
import { lines, output } from '../support/cli.js';

const times = (count, ...edges) => Array.from({ length: count }, () => edges).flat();
const firings = (...events) => events.flatMap((event) => [`${event}+`, `${event}-`]);

/** Each starter takes a token from p, and each terminator puts one on q. */
function pathOf(edges) {
  let [p, q] = [edges.length, 0];
  return edges.map((edge) => {
    const [kind, events] = [edge.endsWith('+') ? 'starter' : 'terminator', edge.slice(0, -1).split(',')];
    if (kind === 'starter') p--;
    else q++;
    return { kind, events, marking: { p, ...(q > 0 && { q }) }, conclist: [] };
  });
}

const linesOf = (...args) => lines([...pathLines(...args)].join(''));
const textOf = (edges, loop) => linesOf(pathOf(edges), loop, { marking: { p: edges.length } });
const distinct = (count) => firings(...Array.from({ length: count }, (_, i) => `t${i}`));

test('a path of 40 edges has a line and a cell for each', (t) => {
  const text = textOf(times(20, 'a+', 'a-'));
  t.is(text.length, 40);
  t.deepEqual(text.slice(0, 2), ['    a+  (39p, [])', '    a-  (39p + q, [])']);
});

test('a long path has firings, repeats and changes', (t) => {
  const edges = [
    ...times(100, ...firings('t')),
    ...times(50, ...firings('a', 'a', 'b')),
    ...times(2, 'x+', 'y+'),
    ...times(2, 'x,y-'),
    ...firings('u'),
    'v+',
  ];
  t.deepEqual(textOf(edges), [
    '    t ×100       p -100, q +100',
    '    (a a b) ×50  p -150, q +150',
    '    (x+ y+) ×2   p -4',
    '    (x-, y-) ×2  q +2',
    '    u            p -1, q +1',
    '    v+           p -1',
    '  ending in (253p + 253q, [])',
  ]);
});

test('nothing merges across the start of the loop', (t) => {
  const edges = times(30, 'a+', 'a-');
  t.deepEqual(textOf(edges, 21).slice(0, -1), [
    '    a ×10  p -10, q +10',
    '    a+     p -1',
    '  and then for ever:',
    '    a-     q +1',
    '    a ×19  p -19, q +19',
  ]);
  t.deepEqual(textOf(edges, 0).slice(0, -1), ['  and then for ever:', '    a ×30  p -30, q +30']);
});

test('without a start the first line has a cell, and a huge cell is abridged', (t) => {
  const marking = Object.fromEntries(Array.from({ length: 1000 }, (_, i) => [`p${i}`, 1]));
  const path = pathOf([...times(30, 'a+', 'a-'), 'b+']).map((step) => ({ ...step, marking }));
  const [first, second, last] = linesOf(path);
  t.regex(first, /^ {4}a ×30 {2}\(p0 \+ p1 .* p39 and 960 more, \[\]\)$/);
  t.is(second, '    b+     no change');
  t.regex(last, /^ {2}ending in \(p0 .* and 960 more, \[\]\)$/);
});

test('many firings share lines, and of still more the middle is left out', (t) => {
  t.regex(textOf(distinct(600))[0], /^ {4}t0 t1 t2 +p -3, q \+3$/);
  const text = textOf(distinct(5003));
  t.is(text.length, 202);
  t.is(text[100], '    … 8,006 edges left out; --json has all  p -4003, q +4003');
  t.regex(text[101], /^ {4}t4503 t4504 /);
  t.regex(text[200], / t5002 /);
});

test('the condensed form spells the path', (t) => {
  const block = fc.array(fc.constantFrom('a+', 'a-', 'b+', 'b-'), { minLength: 1, maxLength: 6 });
  const blocks = fc.array(fc.tuple(fc.integer({ min: 1, max: 9 }), block), { minLength: 41, maxLength: 50 });
  const spells = fc.property(blocks, fc.nat(40), (repeats, loop) => {
    const edges = repeats.flatMap(([count, some]) => times(count, ...some));
    const spelt = textOf(edges, loop)
      .filter((line) => line.startsWith('    '))
      .map((line) => line.trim().split('  ')[0])
      .join(' ')
      .replace(/(?:\(([^)]*)\)|(\S+)) ×(\d+)/g, (_, many, one, count) => times(+count, many ?? one).join(' '))
      .replace(/[ab](?![+-])/g, '$&+ $&-');
    return spelt === edges.join(' ');
  });
  t.notThrows(() => fc.assert(spells, { seed: 1 }));
});

test('a very long path yields often, and its markings are read at the ends of lines, in order', (t) => {
  const reads = [];
  const path = pathOf([...times(50_000, 'a+', 'a-'), 'b+']).map(({ marking, ...step }, at) =>
    Object.defineProperty(step, 'marking', { get: () => (reads.push(at), marking) }),
  );
  t.true([...pathLines(path, undefined, { marking: {} })].length > 40);
  t.deepEqual(reads, [99_999, 100_000, 100_000]);
});

test('analyze condenses a long path', async (t) => {
  const text = await output(['analyze', '--max-dim', '1'], 'tr t p -> q\npl p (100)\n');
  t.regex(text, /\n {4}t ×100 {2}\(100q, \[\]\)\n {2}ending in \(100q, \[\]\)\n$/);
});
