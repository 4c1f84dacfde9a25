// A small net is answered by the first look at its graph. These helpers give other methods the same nets to themselves.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Clock } from '../../dist/base/clock.js';
import { finished } from '../../dist/base/task.js';
import { Agenda } from '../../dist/checking/agenda.js';
import { answerOf } from '../../dist/checking/answer.js';
import { Checking } from '../../dist/checking/checking.js';
import { METHODS } from '../../dist/checking/methods.js';
import { Run } from '../../dist/engines/run.js';
import { fairnessOf } from '../../dist/logic/fairness.js';
import { Names } from '../../dist/logic/reading/names.js';
import { propertyOf, queryOf } from '../../dist/logic/reading/property.js';
import { Bounds } from '../../dist/structure/bounds.js';
import { Kripke, textOf } from './ctl.js';
import { modelOf } from './diagrams.js';
import { assertAnswer } from './ltl.js';
import { KINDS } from './nets.js';

/** Has `work` answer what it can, and compares that with the reference. It gives the queries that are left open. */
export async function assertSound({ net, rules, fair = [] }, over, asked, work) {
  const model = modelOf(net, rules);
  const properties = asked.map((query) => propertyOf(textOf(query, net), 'test', 1, ''));
  const agenda = new Agenda(model, new Bounds(model), 'short', fairnessOf(fair, model, new Names(model)));
  for (const property of properties) agenda.add(finished(queryOf(property, new Names(model), over)));
  const conclusions = agenda.conclude();
  await work(agenda, model, (more) => conclusions.push(...more));
  conclusions.push(...agenda.conclude(), ...agenda.unfinished(() => ({ reason: 'open' })));
  const kripke = new Kripke(net, rules, over, fair);
  const whole = conclusions.filter(({ reason }) => reason === undefined);
  for (const each of conclusions.filter(({ value }) => value !== undefined))
    assertAnswer(kripke, asked[each.index], answerOf({ ...properties[each.index], over }, each, model), {
      witness: whole.includes(each),
    });
  return asked.filter((_, index) => !whole.some((each) => each.index === index));
}

/**
 * Lets some methods work, by a clock that takes a millisecond for each reading. So they do the same on every machine.
 * Each is given by its name, or as a kind of its own.
 */
export const inTurns =
  (methods, timeout, engines = ['explicit']) =>
  (agenda, model, publish) => {
    let now = 0;
    const { signal } = new Clock({ timeout }, () => now++);
    const kinds = methods.map((each) => (typeof each === 'string' ? kindOf(each) : each));
    return Run.with(model, { signal }, {}, (run) =>
      new Checking(run, agenda, { kinds, engines, graceMs: Infinity, publish }).work(),
    );
  };

export const kindOf = (name) =>
  METHODS.find((kind) => kind.name === name) ?? assert.fail(`no method ${name}`);

export const SUBJECTS = [
  ...KINDS.map(([kind, semantics]) => [kind, semantics, 'cells']),
  ['tests', 'st', 'markings'],
  ['memory', 'st', 'markings'],
];
export const many = (query) => fc.array(query, { minLength: 1, maxLength: 8, size: 'max' });
