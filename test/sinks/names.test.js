import test from 'ava';
import { parse } from 'csv-parse/sync';
import { launch, lines, records, succeeded, testWith } from '../support/cli.js';
import { source, written } from '../support/library.js';
import { netOf } from '../support/nets.js';
import { AWKWARD_NAMES, AWKWARD_NET } from '../support/pnml.js';

const graphviz = async (dot) => JSON.parse(succeeded(await launch('dot', ['-Tjson'], { input: dot }).ended));
const drawnText = (item) => item._ldraw_.flatMap(({ text }) => text ?? []).join('\n');

testWith('dot')('Graphviz draws awkward names as they are', async (t) => {
  const { edges, objects } = await graphviz(await written(AWKWARD_NET, 'dot'));
  t.deepEqual(edges.map(drawnText).sort(), AWKWARD_NAMES.flatMap((name) => [`${name}+`, `${name}-`]).sort());
  t.deepEqual(
    objects.map(drawnText).sort(),
    AWKWARD_NAMES.flatMap((name) => [`(${name}, [])`, `(0, [${name}])`]).sort(),
  );
  t.deepEqual(
    (await graphviz(await written(AWKWARD_NET, 'steps-dot'))).edges.map(drawnText).sort(),
    AWKWARD_NAMES.toSorted(),
  );
});

testWith('dot')('Graphviz accepts labels longer than its limit on strings', async (t) => {
  const dot = await written(netOf({ ['é"'.repeat(9000)]: 1 }, {}), 'dot');
  t.is((await launch('dot', ['-Tcanon'], { input: dot }).ended).code, 0);
});

test('a CSV parser returns the names, and no field starts a formula', async (t) => {
  const edges = parse(await written(AWKWARD_NET, 'edges-csv'), { columns: true });
  const guarded = AWKWARD_NAMES.map((name) => name.replace(/^=/, "'="));
  t.deepEqual([...new Set(edges.map(({ events }) => events))].sort(), guarded.sort());
  for (const format of ['cells-csv', 'steps-csv', 'csv']) {
    t.deepEqual(
      parse(await written({ ...AWKWARD_NET, id: '@x' }, format))
        .flat()
        .filter((field) => /^[=+@-]/.test(field)),
      [],
    );
  }
});

test('the cell stream keeps the names, also through a second stage', async (t) => {
  const stream = await written(AWKWARD_NET, 'jsonl');
  t.deepEqual(
    records(stream)
      .flatMap(({ marking = {} }) => Object.keys(marking))
      .sort(),
    AWKWARD_NAMES.toSorted(),
  );
  t.is(await written(source(stream), 'jsonl'), stream);
});

test('no name breaks a line of st or aut', async (t) => {
  const count = AWKWARD_NAMES.length;
  const st = await written(AWKWARD_NET, 'st');
  t.is(lines(st).length, 5 + 4 * count);
  for (const name of AWKWARD_NAMES)
    t.true(st.includes(`[${/^\w+$/.test(name) ? name : JSON.stringify(name)}+]`), name);
  const [header, ...edges] = lines(await written(AWKWARD_NET, 'aut'));
  t.is(header, `des (0, ${2 * count}, ${2 * count})`);
  t.is(new Set(edges.map((line) => /^\(\d+, "([^"]*)", \d+\)$/.exec(line)[1])).size, 2 * count);
});

test('SVG needs no Graphviz, and holds no markup from a name', async (t) => {
  const svg = await written(AWKWARD_NET, 'svg');
  t.regex(svg, /&lt;img src=x/);
  t.notRegex(svg, /<img|<\/script/);
});

test('names far longer than a write buffer arrive whole', async (t) => {
  const long = 'é𝛼\u0416x'.repeat(40_000);
  const netWith = (place, event) => netOf({ [place]: 5, q: 0 }, { [event]: `${place} > q` });
  // Ids are made from the names, so they are compared by their first appearance.
  const numbered = (text) => text.replace(/\b[a-z2-7]{20}\b/g, (id) => text.indexOf(id));
  for (const format of ['st', 'jsonl', 'cells-csv', 'edges-csv']) {
    const short = await written(netWith('PLACE', 'EVENT'), format);
    const text = await written(netWith(`P${long}`, `E${long}`), format);
    const shortened = text.replaceAll(`P${long}`, 'PLACE').replaceAll(`E${long}`, 'EVENT');
    t.true(text.length > 2 ** 22, format);
    t.is(numbered(shortened), numbered(short), format);
  }
});
