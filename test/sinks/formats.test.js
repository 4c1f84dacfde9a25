import test from 'ava';
import { parse } from 'csv-parse/sync';
import { analyze } from 'hdaflow';
import { fixture, lines, read, records, scratch } from '../support/cli.js';
import { source, written } from '../support/library.js';

const A_PRIORI = { semantics: 'a-priori' };

test('every sink shows a joint terminator, and DOT the missing faces', async (t) => {
  const text = (format) => written(fixture('mutual-inhibitor'), format, A_PRIORI);
  t.regex(await text('dot'), /label="\(0, \[a, b\]\)".*missing a-, b-.*\n.*label="a-, b-"/);
  t.regex(await text('st'), /^terminator .* \[a-, b-\]$/m);
  t.regex(await text('aut'), /"\[a-, b-\]"/);
  t.regex(await text('edges-csv'), /,terminator,2,"a, b",/);
  t.regex(await text('jsonl'), /"terminators":\[\{"events":\["a","b"\]/);
});

test('every sink shows the memory of a G-net', async (t) => {
  for (const format of ['dot', 'st', 'aut', 'cells-csv', 'edges-csv']) {
    t.regex(await written(fixture('transfer'), format), /\{p1 \+ 3p2 -> 3p4\}/, format);
  }
  t.regex(
    await written(fixture('transfer'), 'jsonl'),
    /"memory":\[\{"pre":\{"p1":1,"p2":3\},"post":\{"p4":3\}\}\]/,
  );
});

test("csv is the paper's table", async (t) => {
  const [row] = parse(await written(fixture('contact'), 'csv'), { columns: true, cast: true });
  t.like(row, {
    cells: 12,
    distinctConclists: 5,
    distinctMarkings: 12,
    edges: 16,
    dimension: 2,
    dim0: 5,
    dim1: 5,
    dim2: 2,
  });
});

test('aut numbers states densely, from the initial one', async (t) => {
  const [header, ...rest] = lines(await written(fixture('matchbox'), 'aut'));
  const edges = rest.map((line) => JSON.parse(`[${line.slice(1, -1)}]`));
  t.is(header, 'des (0, 44, 25)');
  t.deepEqual([...new Set(edges.flatMap(([from, , to]) => [from, to]))].sort(), [...Array(25).keys()].sort());
  t.deepEqual(
    edges
      .filter(([from]) => from === 0)
      .map(([, label]) => label)
      .sort(),
    ['[a+]', '[b+]', '[c+]'],
  );
});

test('in chomp the boundary of a boundary vanishes', async (t) => {
  for (const [name, cells] of [
    ['matchbox', 25],
    ['contact', 12],
  ]) {
    const found = [...(await written(fixture(name), 'chomp')).matchAll(/^boundary (\S+) = (.*)$/gm)];
    const boundaries = new Map(found.map(([, cell, sum]) => [cell, sum.match(/[^\s+]+/g) ?? []]));
    t.is(boundaries.size, cells);
    for (const faces of boundaries.values()) {
      const twice = faces.flatMap((face) => boundaries.get(face));
      t.true(twice.every((cell) => twice.filter((other) => other === cell).length % 2 === 0));
    }
  }
  await t.throwsAsync(written(fixture('mutual-inhibitor'), 'chomp', A_PRIORI), {
    message: /no chain complex/,
  });
});

test('analyze lists the maximal cells, and says why it leaves homology out', async (t) => {
  const listMaximal = scratch(t)('maximal.jsonl');
  await analyze(fixture('contact'), { listMaximal });
  t.deepEqual(
    records(read(listMaximal))
      .flatMap(({ conclist }) => conclist?.join() ?? [])
      .sort(),
    ['a,a', 'a,b'],
  );
  const partial = await analyze(fixture('mutual-inhibitor'), A_PRIORI);
  t.is(partial.betti, undefined);
  t.regex(partial.leftOut.betti, /partial/);
});

test('analyze takes a filtered stream for what is left of it', async (t) => {
  const stream = lines(await written(fixture('square'), 'jsonl'));
  const without = (text) => source(`${stream.filter((line) => !line.includes(text)).join('\n')}\n`);
  t.like(await analyze(without('"conclist":["a","b"]')), {
    maximalCellsByDim: [0, 4],
    betti: [1, 1],
    euler: 0,
  });
  t.like(await analyze(without('"marking":{"p2":1,"p4":1}')), {
    maximalCellsByDim: [0, 0, 1],
    betti: undefined,
  });
});

test('a marking is called unreachable only after a complete search, or with a proof', async (t) => {
  const statusOf = async (options) =>
    (await analyze(fixture('threshold'), { reach: '4p2', maxCells: 2, ...options })).reach.status;
  t.is(await statusOf({ semantics: 'a-priori', autoconcurrency: false }), 'unknown');
  t.is(await statusOf({ semantics: 'a-priori', autoconcurrency: false, maxCells: 100 }), 'unreachable');
  t.is(await statusOf({}), 'unreachable');
});
