import assert from 'node:assert/strict';
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import test from 'ava';
import fc from 'fast-check';
import { compare, generate, minimize, writeNetJson } from 'hdaflow';
import { fixture, hdaflow, refused, scratch } from '../support/cli.js';
import { bisimilar, canDo, shortestDifference, statesAfter, systemOf } from '../support/comparison.js';
import { longIf } from '../support/long.js';
import { KINDS, netOf, nets, runs } from '../support/nets.js';

const labelled = (kind) =>
  fc
    .tuple(nets(kind), fc.array(fc.constantFrom(...'aabbh'), { minLength: 6, maxLength: 6 }))
    .map(([net, labels]) => ({
      ...net,
      transitions: net.transitions.map((transition, i) => ({ ...transition, label: labels[i] })),
    }));

const shuffled = (net) => ({
  places: net.places.toReversed(),
  transitions: net.transitions.map((transition, i) => ({ ...transition, id: `t${9 - i}` })).reverse(),
});

/** Unrelated nets differ at once, so the second is mostly a small change of the first. */
const CHANGES = [
  (net) => shuffled(net),
  (net) => ({ ...net, transitions: net.transitions.slice(1) }),
  (net) => ({ ...net, transitions: [...net.transitions, { ...net.transitions[0], id: 'z', outputs: [] }] }),
  (net) => ({ ...net, transitions: [...net.transitions, { ...net.transitions[0], id: 'z' }] }),
  (net, other) => ({ ...net, transitions: net.transitions.with(0, { ...other.transitions[0], id: 'z' }) }),
];

async function quotient(net, options) {
  const to = new PassThrough();
  const written = text(to);
  await minimize(net, { format: 'aut', to }, options);
  to.end();
  const [, size] = /(\d+)\)/.exec(await written);
  const moves = [...(await written).matchAll(/^\((\d+), "(.*)", (\d+)\)$/gm)];
  return Array.from({ length: size }, (_, state) =>
    moves.filter(([, from]) => +from === state).map(([, , label, target]) => [label, +target]),
  );
}

for (const [kind, semantics] of KINDS) {
  const length = longIf(kind === 'tests' && semantics !== 'a-priori');
  test.serial(
    `${length}verdicts, witnesses and quotients agree with the reference (${kind}, ${semantics})`,
    async (t) => {
      const levels = ['interleaving', 'st', 'st', ...(/posteriori|step/.test(semantics) ? ['step'] : [])];
      const property = fc.asyncProperty(
        labelled(kind),
        labelled(kind),
        fc.constantFrom(...CHANGES),
        fc.constantFrom(...levels),
        fc.boolean(),
        async (left, other, change, by, hides) => {
          const pair = [left, change(left, other)];
          const hide =
            hides && pair.every(({ transitions }) => transitions.some(({ label }) => label === 'h'))
              ? ['h']
              : [];
          const systems = pair.map((net) => systemOf(net, { semantics }, by, hide));
          fc.pre(systems.every((system) => system?.length > 2));
          const found = (await compare(...pair, { semantics, by, hide }))[by];
          assert.equal(found.bisimilar, bisimilar(...systems));
          assert.ok(found.bisimilar || change !== CHANGES[0]);
          for (const [side, question] of ['leftInRight', 'rightInLeft'].entries()) {
            const length = shortestDifference(systems[side], systems[1 - side]);
            assert.equal(found[question], length === undefined);
            assert.equal(found.witnesses?.[question]?.after.length, length && length - 1);
          }
          for (const { after, side, can, choosers } of Object.values(found.witnesses ?? {})) {
            const [own, rival] = side === 'left' ? systems : systems.toReversed();
            assert.ok(statesAfter(own, [...after, can]).length > 0);
            assert.ok(
              choosers
                ? statesAfter(rival, after).some((state) => !canDo(rival, state, can))
                : statesAfter(rival, [...after, can]).length === 0,
            );
          }
          const quotients = await Promise.all(pair.map((net) => quotient(net, { semantics, by, hide })));
          assert.ok(bisimilar(quotients[0], systems[0]));
          if (found.bisimilar)
            assert.deepEqual(...quotients.map((system) => [system.length, system.flat().length]));
        },
      );
      await t.notThrowsAsync(fc.assert(property, runs(50)));
    },
  );
}

test.serial(
  'long: systems too large for a first look: deep ones, and many hidden events at once',
  async (t) => {
    const { interleaving } = await compare(generate('counter', 200_000), generate('counter', 200_001), {
      by: 'interleaving',
    });
    t.like(interleaving, { bisimilar: false, leftInRight: true, rightInLeft: false });
    t.is(interleaving.witnesses.rightInLeft.after.length, 200_000);
    const net = generate('referendum', 6);
    const hide = net.transitions.map(({ id }) => id).filter((id) => !/1$/.test(id));
    const choice = netOf({ p: 1 }, { yes1: 'p >', no1: 'p >' });
    t.like(await compare(net, choice, { hide, by: 'st' }), { st: { bisimilar: true } });
  },
);

test.serial('long: two huge nets that differ early are told apart, and the rest is unknown', async (t) => {
  const [file, net] = [scratch(t), generate('philosophers', 100)];
  const left = file('left', writeNetJson(net));
  net.places.push({ id: 'lock', tokens: 1 });
  for (const { inputs, outputs } of net.transitions.filter(({ id }) => /^leftFirst(1|50)$/.test(id)))
    for (const arcs of [inputs, outputs]) arcs.push({ place: 'lock', weight: 1 });
  const { code, stdout } = await hdaflow(
    ['compare', left, '-', '--by', 'step,st', '--memory', '256M', '--json'],
    { input: writeNetJson(net) },
  );
  t.is(code, 4);
  t.like(JSON.parse(stdout), {
    complete: false,
    step: {
      bisimilar: false,
      rightInLeft: null,
      witnesses: { leftInRight: { after: [], can: 'leftFirst1 + leftFirst50' } },
    },
    st: { leftInRight: false, witnesses: { bisimilar: { after: ['leftFirst1+'], can: 'leftFirst50+' } } },
  });
  refused(t, await hdaflow(['compare', left, left, '--timeout', 0.5]), /--timeout/, 3);
  refused(t, await hdaflow(['compare', left, left, '--hide', 'nap']), /no action "nap"/);
});

test.serial('an unbounded net gets no guess', async (t) => {
  const pump = netOf({ p: 1, q: 0 }, { a: 'p > p q' });
  t.like(await compare(netOf({ p: 2 }, { a: 'p >' }), pump, { by: 'interleaving' }), {
    complete: true,
    interleaving: { bisimilar: false, leftInRight: true },
  });
});

test('one net is compared a priori and a posteriori', async (t) => {
  const net = fixture('mutual-inhibitor');
  const { stdout, code } = await hdaflow(['compare', net, net, '--right-semantics', 'a-priori', '--json']);
  t.is(code, 4);
  t.like(JSON.parse(stdout), {
    rightSemantics: 'a-priori',
    interleaving: { bisimilar: true },
    st: { bisimilar: false, leftInRight: true, rightInLeft: false },
    step: undefined,
  });
  t.like(await compare(net, net, { rightSemantics: 'a-priori-step' }), {
    step: { leftInRight: true, rightInLeft: false },
  });
});
