import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { readNet, stats, writeNetJson, writePnml } from 'hdaflow';
import { fixture, read } from '../../support/cli.js';
import { mutants, survives } from '../../support/fuzz.js';
import { parsed, source, written } from '../../support/library.js';
import { netOf, nets, runs } from '../../support/nets.js';
import { AWKWARD_NAMES } from '../../support/pnml.js';

const FILES = ['polynomial', 'read-arc', 'capacity', 'threshold'].map(fixture);
const explored = (text) => stats(source(text), { maxCells: 50 });

test.serial('mutated PNML', (t) => survives(t, mutants(FILES.map(read)), 1000, explored));

test.serial('mutated net JSON', async (t) => {
  const texts = await Promise.all(FILES.map(async (file) => writeNetJson(await readNet(file))));
  await survives(t, mutants(texts), 1000, explored);
});

test.serial('mutated cell streams', async (t) => {
  const texts = [
    await written(fixture('transfer'), 'jsonl'),
    await written(fixture('mutual-inhibitor'), 'jsonl', { semantics: 'a-priori' }),
  ];
  const inputs = fc.tuple(
    mutants(texts),
    fc.constantFrom('dot', 'st', 'jsonl', 'aut', 'csv', 'cells-csv', 'edges-csv'),
  );
  await survives(t, inputs, 600, ([text, format]) => written(source(text), format));
});

test.serial('random polynomials', (t) => {
  const symbol = fc.constantFrom(
    'p',
    '#p',
    '#(q)',
    '#(',
    '+',
    '*',
    '^',
    '(',
    ')',
    '0',
    '2',
    '64',
    ' ',
    '-',
    '.',
    'x',
    '"',
  );
  const net = (weight) => netOf({ p: 1, q: 2 }, { a: ['p >', { outputs: [{ place: 'q', weight }] }] });
  return survives(t, fc.string({ unit: symbol, maxLength: 7 }), 1000, (text) =>
    explored(JSON.stringify(net(text))),
  );
});

test.serial('polynomials mean what they say', async (t) => {
  const values = { '2 + 3*p': 11, '(2 + 3)*#p': 15, 'p^2*#(p)': 27, '2*(p + 1)^2 + p^0': 33, '0*p': 0 };
  for (const [weight, value] of Object.entries(values)) {
    const net = netOf({ p: 3, fuel: 1, q: 0 }, { a: ['fuel >', { outputs: [{ place: 'q', weight }] }] });
    t.is((await stats(net)).maxTokensPerMarking, Math.max(4, 3 + value), weight);
  }
});

test.serial('writing and then reading a random net gives the same net', async (t) => {
  const name = fc.oneof(fc.constantFrom(...AWKWARD_NAMES), fc.string({ unit: 'grapheme' }));
  const property = fc.asyncProperty(nets('memory'), name, name, async (random, placeName, transitionName) => {
    random.places[0].name = placeName;
    random.transitions[0].name = transitionName;
    Object.assign(random.transitions[1], {
      id: `1 ${transitionName}`,
      label: placeName,
      invisible: true,
      fair: 'strong',
    });
    random.finalMarkings = [random.places.map(({ id }, tokens) => ({ place: id, tokens })), []];
    random.id = 'p';
    const { net } = await parsed(JSON.stringify(random));
    const ids = [...writePnml(net).matchAll(/ id="([^"]*)"/g)].map(([, id]) => id);
    assert.deepEqual(
      ids,
      [...new Set(ids)].filter((id) => /^[a-z]\w*$/.test(id)),
    );
    assert.deepEqual((await parsed(writePnml(net))).net, net);
    assert.deepEqual((await parsed(writeNetJson(net))).net, net);
  });
  await t.notThrowsAsync(fc.assert(property, runs(200)));
});
