// A small net is answered by the first look at its graph. So here each other method gets the same nets to itself.
import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { Agenda } from '../../dist/checking/agenda.js';
import { methodsFor, newWalk } from '../../dist/checking/methods.js';
import { savedCheckOf } from '../../dist/checking/saved-check.js';
import { Structure } from '../../dist/checking/structure.js';
import { openRun } from '../../dist/engines/explicit/explicit-engine.js';
import { GraphSets } from '../../dist/engines/explicit/states/graph-sets.js';
import { StateGraph } from '../../dist/engines/explicit/states/state-graph.js';
import { aimFor } from '../../dist/engines/symbolic/states/asking.js';
import { valueFor, witnessFor } from '../../dist/logic/checker.js';
import { Names } from '../../dist/logic/reading/names.js';
import { propertyOf, queryOf } from '../../dist/logic/reading/property.js';
import { GRAMMARS, Kripke, textOf } from '../support/ctl.js';
import { disturbed, modelOf } from '../support/diagrams.js';
import { cases, entangled, KINDS, runs } from '../support/nets.js';

function finished(task) {
  for (;;) {
    const { done, value } = task.next();
    if (done) return value;
  }
}

/** Has `work` answer what it can, and compares that with the reference. It gives the queries that are left open. */
async function assertSound({ net, rules }, over, asked, work) {
  const model = modelOf(net, rules);
  const properties = asked.map((query) => propertyOf(textOf(query, net), 'test', 1, ''));
  const walk = newWalk(model, over);
  walk.load(walk.space.initialKey());
  const read = properties.map((property) => ({ property, ...queryOf(property, new Names(model), over) }));
  const agenda = new Agenda(read, new Structure(model), walk.cell, true);
  await work(agenda, model);
  const kripke = new Kripke(net, rules, over);
  const answers = agenda.conclude();
  for (const answer of answers) {
    assert.equal(answer.value, kripke.value(asked[answer.index]));
    kripke.assertWitness(asked[answer.index], answer);
  }
  return asked.filter((_, index) => !answers.some((answer) => answer.index === index));
}

/** Gives each method of these classes some turns. */
const inTurns = (names, turns) => async (agenda, model) => {
  const [run] = await openRun(model, { engine: 'explicit' }, false);
  for (const name of names) {
    const method = methodsFor(run, agenda, savedCheckOf()).inTurns.find(
      ({ constructor }) => constructor.name === name,
    );
    for (let turn = 0; turn < turns; turn++) {
      const helped = agenda.open().filter((inquiry) => method.helpsWith(inquiry));
      if (helped.length > 0) await method.work(helped, method.isExhaustive ? Infinity : 0, helped);
    }
    await method?.close?.();
  }
  await run.close();
};

const SUBJECTS = [
  ...KINDS.map(([kind, semantics]) => [kind, semantics, 'cells']),
  ['tests', 'st', 'markings'],
  ['memory', 'st', 'markings'],
];
const many = (query) => fc.array(query, { minLength: 1, maxLength: 8, size: 'max' });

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
          for (const inquiry of agenda.open()) {
            const value = finished(valueFor(sets, inquiry.question));
            if (value !== undefined)
              inquiry.settle(value, 'EXPLICIT', finished(witnessFor(sets, inquiry.question, value)));
            decided += +(value !== undefined && !graph.isComplete);
          }
        };
        await assertSound(subject, over, asked, onPart);
        await assertSound(subject, over, asked, inTurns(['RandomRuns'], 20));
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
      assert.deepEqual(await assertSound(subject, over, asked, inTurns(['Scan', 'PathFinder'], 1)), []),
    );
    await t.notThrowsAsync(fc.assert(property, runs(10)));
  });
}

const ON_DIAGRAMS = [
  ['markings', 'nets with tests', cases('tests', 'st', fc.constant(1))],
  ['cells', 'nets with tests', fc.oneof(cases('tests', 'a-posteriori'), cases('tests', 'st'))],
  ['cells', 'nets with many joint terminators', fc.oneof(entangled('a-priori'), entangled('a-priori-step'))],
];

for (const [over, title, subjects] of ON_DIAGRAMS) {
  test.serial(
    `diagrams answer all, however often they are collected or saved (${title}, ${over})`,
    async (t) => {
      const property = fc.asyncProperty(
        subjects,
        many(GRAMMARS[over].query),
        fc.nat(),
        async (subject, asked, seed) => {
          const onDiagrams = (agenda, model) => {
            const solve = disturbed(model, seed);
            for (const inquiry of [...agenda.open(), ...agenda.open()]) {
              const { name, task } = aimFor(inquiry.question, inquiry.result?.value);
              const { value, witness } = inquiry.isOpen ? solve(name, task) : inquiry.result;
              inquiry.settle(value, 'DECISION_DIAGRAMS', witness);
            }
          };
          assert.deepEqual(await assertSound(subject, over, asked, onDiagrams), []);
        },
      );
      await t.notThrowsAsync(fc.assert(property, runs(20)));
    },
  );
}
