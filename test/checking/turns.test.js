// Questions and methods take turns, and none may spoil another's answer.
import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import test from 'ava';
import fc from 'fast-check';
import { generate } from 'hdaflow';
import { Clock } from '../../dist/base/clock.js';
import { Halt } from '../../dist/base/stop.js';
import { finished } from '../../dist/base/task.js';
import { Agenda } from '../../dist/checking/agenda.js';
import { Checking } from '../../dist/checking/checking.js';
import { METHODS } from '../../dist/checking/methods.js';
import { Run } from '../../dist/engines/run.js';
import { answering } from '../../dist/engines/symbolic/states/asking.js';
import { Names } from '../../dist/logic/reading/names.js';
import { propertyOf, queryOf } from '../../dist/logic/reading/property.js';
import { Bounds } from '../../dist/structure/bounds.js';
import { GRAMMARS, Kripke, textOf } from '../support/ctl.js';
import { disturbed, modelOf, work } from '../support/diagrams.js';
import { cases, entangled, runs } from '../support/nets.js';

function agendaOf(model, texts, over = 'markings') {
  const agenda = new Agenda(model, new Bounds(model), 'rough');
  for (const text of texts)
    agenda.add(finished(queryOf(propertyOf(text, 'test', 1, ''), new Names(model), over)));
  return agenda;
}

/** The values, where each step on one diagram is for the next question. A path search begins anew at each turn, so in the end those grow. */
function valuesInTurns(agenda, { step }) {
  const conclusions = agenda.conclude();
  for (let round = 0; !agenda.isDone; round++, conclusions.push(...agenda.conclude())) {
    for (const question of agenda.open) {
      for (let steps = 1.05 ** Math.max(0, round - 100); steps > 0 && question.isOpen; steps--) {
        const { done, value } = step(question.query.key, answering(question.query, question.value));
        if (done) question.settle(value.value, 'DECISION_DIAGRAMS', value.witness);
      }
    }
  }
  return conclusions.sort((a, b) => a.index - b.index).map(({ value }) => value);
}

for (const [title, subjects] of [
  ['nets with tests', cases('tests', 'a-posteriori')],
  ['nets with many joint terminators', entangled('a-priori')],
]) {
  test(`questions over markings and cells share a diagram, step by step (${title})`, (t) => {
    const asked = (over) =>
      fc.array(fc.tuple(fc.constant(over), GRAMMARS[over].query), { minLength: 2, maxLength: 3 });
    const property = fc.property(
      subjects,
      asked('cells'),
      asked('markings'),
      fc.nat(),
      ({ net, rules }, some, others, seed) => {
        const model = modelOf(net, rules);
        const agenda = new Agenda(model, new Bounds(model), 'rough');
        const expected = [...some, ...others].map(([over, query]) => {
          agenda.add(
            finished(queryOf(propertyOf(textOf(query, net), 'test', 1, ''), new Names(model), over)),
          );
          return new Kripke(net, rules, over).value(query);
        });
        assert.deepEqual(valuesInTurns(agenda, disturbed(model, seed)), expected);
      },
    );
    t.notThrows(() => fc.assert(property, runs(25)));
  });
}

test('long: so do saturations and path searches that take many steps each', (t) => {
  const model = modelOf(generate('kanban', 4));
  const order = model.labels.places.map((_, place) => [place]);
  const texts = [
    'count(E[work2 <= 2 U done1 + done4 >= 6])',
    'EF done4 >= 4',
    'count(EF (dim == 9 && done2))',
    'max(flaw3)',
  ];
  const alone = texts.flatMap((text) =>
    valuesInTurns(agendaOf(model, [text]), disturbed(model, undefined, order)),
  );
  for (const seed of [undefined, 1, 2])
    t.deepEqual(valuesInTurns(agendaOf(model, texts), disturbed(model, seed, order)), alone);
});

/** Lets some methods work for so many readings of a clock. */
function inTurns(model, agenda, kinds, readings) {
  let now = 0;
  const { signal } = new Clock({ timeout: readings / 1000 }, () => now++);
  const conclusions = [];
  const options = {
    kinds,
    engines: ['explicit', 'symbolic'],
    graceMs: Infinity,
    publish: (more) => void conclusions.push(...more),
  };
  return Run.with(model, { signal }, {}, (run) => new Checking(run, agenda, options).work()).then(
    () => conclusions,
  );
}

test.serial('a diagram that is never finished answers only what one of its markings shows', async (t) => {
  const kind = METHODS.find(({ name }) => name === 'decision diagrams');
  const { condition, query } = GRAMMARS.markings;
  const queries = fc.array(fc.oneof(query, fc.tuple(fc.constantFrom('EF', 'AG'), condition)), {
    minLength: 6,
    maxLength: 6,
  });
  let [decided, open] = [0, 0];
  const property = fc.asyncProperty(
    cases('tests', 'st', fc.constant(1)),
    queries,
    fc.nat(12),
    async ({ net, rules }, asked, nodes) => {
      const model = modelOf(net, rules);
      const { opened } = await work(model, { order: model.labels.places.map((_, place) => [place]) });
      const { diagram } = opened.portfolio.attempts[0];
      diagram.needRoom = () => {
        if (diagram.count > 5 + nodes) throw new Halt('timeout', 'broken off');
      };
      opened.reach('markings');
      const ask = async (name, ...args) => (
        await setImmediate(),
        name === 'preview' ? opened.preview(args[0]).value : undefined
      );
      const create = (setting) =>
        ((method) => (Object.assign(method.search, { ask }), method))(kind.create(setting));
      const agenda = agendaOf(
        model,
        asked.map((each) => textOf(each, net)),
      );
      for (const { index, value, techniques } of await inTurns(model, agenda, [{ ...kind, create }], 600)) {
        if (value !== undefined) assert.equal(value, new Kripke(net, rules, 'markings').value(asked[index]));
        decided += +techniques.includes('DECISION_DIAGRAMS');
        open += +(value === undefined);
      }
    },
  );
  await fc.assert(property, runs(20));
  t.true(decided > 0 && open > 0);
});

test.serial('a method needs two members, and two methods that disagree are an internal error', async (t) => {
  const model = modelOf(generate('kanban', 1));
  const saying = (name, tell) => ({
    name,
    create: () => ({ helpsWith: () => true, work: (questions) => questions.forEach(tell) }),
  });
  const yes = saying('yes', (question) => question.settle(true, 'EXPLICIT'));
  t.like(await inTurns(model, agendaOf(model, ['EF done4']), [yes], 100), [{ value: true }]);
  const no = saying('no', (question) => question.settle(false, 'RANDOM_WALK'));
  await t.throwsAsync(inTurns(model, agendaOf(model, ['EF done4']), [yes, no], 100), { message: /disagree/ });
  const tooMany = saying('many', (question) => question.offer(2, 'RANDOM_WALK'));
  await t.throwsAsync(inTurns(model, agendaOf(model, ['max(done4)']), [tooMany], 100), {
    message: /disagree/,
  });
});
