// What users have stored must open in every later release. Never regenerate these files; add a folder for a new version.
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { check, generate, readNet, resume, stats, status } from 'hdaflow';
import { savedRequestOf } from '../dist/checking/saved-check.js';
import { savedDiagramsOf } from '../dist/engines/symbolic/saved-diagrams.js';
import { resultJson } from '../dist/sinks/statistics/stats-text.js';
import { fixture, lines, read, ROOT, scratch } from './support/cli.js';
import { written } from './support/library.js';
import { longIf } from './support/long.js';

const stored = (name) => join(ROOT, 'fixtures/version-1', name);

test('net JSON of version 1 opens', async (t) => {
  t.deepEqual(await readNet(stored('polynomial.json')), await readNet(fixture('polynomial')));
});

test('cell streams of version 1 open, and their ids still hold', async (t) => {
  for (const [name, options] of [['transfer'], ['mutual-inhibitor', { semantics: 'a-priori' }]]) {
    const expected = await written(fixture(name), 'st', options);
    t.deepEqual(lines(await written(stored(`${name}.jsonl`), 'st')).sort(), lines(expected).sort());
  }
});

for (const [name, net] of [
  ['corner-store', generate('kanban', 3)],
  ['general-store', generate('philosophers', 6)],
]) {
  test(`an unfinished ${name} of version 1 resumes`, async (t) => {
    const file = scratch(t);
    cpSync(stored(name), file('store'), { recursive: true });
    t.like(status(file('store')), { state: 'stopped' });
    await resume(file('store'), { outputs: [{ format: 'stats-json', to: file('stats') }] });
    t.deepEqual(JSON.parse(read(file('stats'))), await stats(net));
  });
}

let kanban;
const kanbanCounts = () => (kanban ??= stats(generate('kanban', 24), { distinct: true }));

for (const name of ['saturating', 'counting', 'counting-distinct']) {
  test(`${longIf(name === 'saturating')}diagrams of version 1 that were stopped while ${name} resume`, async (t) => {
    const file = scratch(t);
    cpSync(join(ROOT, 'fixtures/diagrams-version-1', name), file('store'), { recursive: true });
    const distinct = name.endsWith('distinct');
    await resume(file('store'), {
      engine: 'symbolic',
      outputs: [{ format: 'stats-json', distinct, to: file('stats') }],
    });
    const { distinctConclists, distinctMarkings, ...counts } = await kanbanCounts();
    t.is(
      read(file('stats')),
      resultJson({ ...counts, ...(distinct && { distinctConclists, distinctMarkings }) }),
    );
  });
}

let ring;
const ringCounts = () => (ring ??= stats(generate('ring', 16), { semantics: 'a-priori' }));

for (const [version, name, expected] of [
  [
    2,
    'counting',
    async () => ({ ...(await kanbanCounts()), distinctConclists: undefined, distinctMarkings: undefined }),
  ],
  [2, 'partial', ringCounts],
  [3, 'partial', ringCounts],
]) {
  test(`diagrams of version ${version} resume (${name})`, async (t) => {
    const file = scratch(t);
    cpSync(join(ROOT, `fixtures/diagrams-version-${version}`, name), file('store'), { recursive: true });
    await resume(file('store'), {
      engine: 'symbolic',
      outputs: [{ format: 'stats-json', to: file('stats') }],
    });
    t.is(read(file('stats')), resultJson(await expected()));
  });
}

for (const [name, options] of [
  ['cells', { time: true }],
  ['classes', { classes: true, maxDim: 1 }],
]) {
  test(`a store of version 2 resumes, with its ${name} under time`, async (t) => {
    const file = scratch(t);
    cpSync(join(ROOT, 'fixtures/store-version-2', name), file('store'), { recursive: true });
    await resume(file('store'), { outputs: [{ format: 'stats-json', to: file('stats') }] });
    t.is(read(file('stats')), resultJson(await stats(generate('crossing', 3), options)));
  });
}

test('a check of version 2 resumes, with its fairness and its witnesses', async (t) => {
  const store = scratch(t)('store');
  cpSync(join(ROOT, 'fixtures/check-version-2/stopped'), store, { recursive: true });
  const { answers } = await resume(store, { outputs: () => [] });
  t.deepEqual(
    answers.map(({ value }) => value),
    [3 ** 7, false, true, 7, true, false, false],
  );
  t.like(answers[1].path[0], { events: ['leftFirst2'] });
});

test('a check of version 1 resumes', async (t) => {
  const store = scratch(t)('store');
  cpSync(join(ROOT, 'fixtures/check-version-1/stopped'), store, { recursive: true });
  t.like((await resume(store)).answers, [{ value: 512 }, { value: true }, { value: 10 }]);
});

test('long: diagrams of version 2 that were stopped while several orders took turns resume', async (t) => {
  const file = scratch(t);
  cpSync(join(ROOT, 'fixtures/diagrams-version-2/saturating'), file('store'), { recursive: true });
  await resume(file('store'), { outputs: [{ format: 'stats-json', to: file('stats') }] });
  t.is(read(file('stats')), resultJson(await stats(generate('kanban', 60))));
});

test('long: what a check of version 1 had from diagrams is worked out again', async (t) => {
  const store = scratch(t)('store');
  cpSync(join(ROOT, 'fixtures/check-version-1/on-diagrams'), store, { recursive: true });
  const { answers } = await resume(store, { outputs: () => [] });
  t.like(answers, [{ value: 113_231_052 }, { value: true }, { value: 4_826_346_046_220 }]);
  t.like(answers[1].path.at(-1).marking, { done4: 8 });
});

test('a store of today is refused if its record is malformed, or of a later version', async (t) => {
  const store = scratch(t)('store');
  await check(fixture('square'), 'EF deadlock', { store });
  const note = JSON.parse(read(join(store, 'status.json')));
  note.note.job.outputs = 7;
  writeFileSync(join(store, 'status.json'), JSON.stringify(note));
  t.throws(() => status(store), { code: 'STORE_DAMAGED', message: /outputs/ });
  t.throws(() => savedRequestOf({ version: 99 }), { code: 'STORE_VERSION' });
  t.throws(() => savedDiagramsOf({ version: 3, found: '{}' }), { code: 'STORE_DAMAGED' });
});
