// Each method that works on the states of the net as it was given, by itself.
import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { finished } from '../../dist/base/task.js';
import { CycleStart } from '../../dist/engines/boundedness/lasso.js';
import { GraphSets } from '../../dist/engines/explicit/states/graph-sets.js';
import { StateGraph } from '../../dist/engines/explicit/states/state-graph.js';
import { newWalk } from '../../dist/engines/successors/state-walk.js';
import { answering } from '../../dist/engines/symbolic/states/asking.js';
import { valueFor, witnessFor } from '../../dist/logic/checker.js';
import { GRAMMARS } from '../support/ctl.js';
import { disturbed, modelOf } from '../support/diagrams.js';
import { FAIRNESS_KINDS, withFairness } from '../support/fairness.js';
import { longIf } from '../support/long.js';
import { LTL } from '../support/ltl.js';
import { assertSound, inTurns, many, SUBJECTS } from '../support/methods.js';
import { cases, entangled, runs } from '../support/nets.js';
import { entangledAndBusy, restless } from '../support/restless.js';

for (const [kind, semantics, over] of SUBJECTS) {
  const subjects = cases(kind, semantics, over === 'markings' ? fc.constant(1) : undefined);
  const { query, condition } = GRAMMARS[over];
  const title = `(${kind}, ${semantics}, ${over})`;

  test.serial(`random runs and a part of the graph are never wrong ${title}`, async (t) => {
    let decided = 0;
    const property = fc.asyncProperty(
      subjects,
      many(query),
      fc.nat(30),
      async (subject, asked, expansions) => {
        const onPart = (agenda, model) => {
          const graph = new StateGraph(newWalk(model, over), 2 ** 22);
          for (let i = 0; i < expansions; i++) graph.expand((i * 7) % graph.size);
          const sets = new GraphSets(graph);
          for (const question of agenda.open) {
            const value = finished(valueFor(sets, question.query));
            if (value !== undefined)
              question.settle(value, 'EXPLICIT', finished(witnessFor(sets, question.query, value)));
            decided += +(value !== undefined && !graph.isComplete);
          }
        };
        await assertSound(subject, over, asked, onPart);
        await assertSound(subject, over, asked, inTurns(['shortening', 'random runs'], 0.6));
      },
    );
    await fc.assert(property, runs(20));
    t.true(decided > 0);
  });

  test.serial(`the scan and the search for paths answer all that needs no edges ${title}`, async (t) => {
    const term = fc.constantFrom(['place', 'p'], ['-', ['place', 'q'], ['place', 'r']]);
    const plain = fc.oneof(
      fc.tuple(fc.constantFrom('EF', 'AG', 'count'), condition),
      fc.tuple(fc.constantFrom('max', 'min'), term, condition),
    );
    const property = fc.asyncProperty(subjects, many(plain), async (subject, asked) =>
      assert.deepEqual(await assertSound(subject, over, asked, inTurns(['shortest paths', 'scan'])), []),
    );
    await t.notThrowsAsync(fc.assert(property, runs(10)));
  });
}

const ON_DIAGRAMS = [
  ['markings', 'nets with tests', cases('tests', 'st', fc.constant(1))],
  ['markings', 'nets with many moves', cases('wide', 'st', fc.constant(1))],
  ['cells', 'nets with tests', fc.oneof(cases('tests', 'a-posteriori'), cases('tests', 'st'))],
  ['cells', 'nets with many joint terminators', fc.oneof(entangled('a-priori'), entangled('a-priori-step'))],
];

const onDiagrams = (seed) => (agenda, model) => {
  const solve = disturbed(model, seed);
  for (const question of [...agenda.open, ...agenda.open].filter(({ isOpen }) => isOpen)) {
    const { value, witness } = solve(question.query.key, answering(question.query, question.value));
    question.settle(value, 'DECISION_DIAGRAMS', witness);
  }
};

for (const [over, title, subjects] of ON_DIAGRAMS) {
  test.serial(
    `${longIf(over === 'cells')}diagrams answer all, however often they are collected or saved (${title}, ${over})`,
    async (t) => {
      const property = fc.asyncProperty(
        subjects,
        many(GRAMMARS[over].query),
        fc.nat(),
        async (subject, asked, seed) =>
          assert.deepEqual(await assertSound(subject, over, asked, onDiagrams(seed)), []),
      );
      await t.notThrowsAsync(fc.assert(property, runs(20)));
    },
  );
}

for (const [over, title, nets] of [
  ['markings', 'restless nets', restless('st', 'markings')],
  ['cells', 'restless nets', restless('a-posteriori')],
  ['cells', 'joint terminators', entangledAndBusy('a-priori')],
]) {
  test.serial(
    `${longIf(title === 'joint terminators')}each method for LTL is right by itself, under fairness (${title}, ${over})`,
    async (t) => {
      let byLuck = 0;
      const property = fc.asyncProperty(
        withFairness(nets, FAIRNESS_KINDS),
        many(LTL[over]),
        fc.nat(),
        async (subject, asked, seed) => {
          assert.deepEqual(await assertSound(subject, over, asked, inTurns(['product search'])), []);
          assert.deepEqual(await assertSound(subject, over, asked, onDiagrams(seed)), []);
          const atOnce = await assertSound(subject, over, asked, () => undefined);
          const left = await assertSound(subject, over, asked, inTurns(['shortening', 'random lassos'], 1));
          byLuck += atOnce.length - left.length;
        },
      );
      await fc.assert(property, runs(8));
      t.true(byLuck > 0);
    },
  );
}

test('a marking whose tokens outgrow their field is not taken for one without them', (t) => {
  const net = {
    id: 'two places',
    places: [
      { id: 'p', tokens: 1 },
      { id: 'q', tokens: 0 },
    ],
    transitions: [
      {
        id: 'a',
        inputs: [{ place: 'p', weight: 1 }],
        outputs: [],
        inhibitors: [{ place: 'q', weight: 1 }],
      },
    ],
  };
  const walk = newWalk(modelOf(net, {}), 'markings');
  const [few, many] = [[], [[1, 2 ** 40]]].map((more) => walk.keyOf([[0, 1], ...more], []));
  walk.load(few);
  const start = new CycleStart(walk, few);
  t.deepEqual(start.gainsAt(few), []);
  walk.load(many);
  t.is(start.gainsAt(many), undefined);
});
