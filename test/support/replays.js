import assert from 'node:assert/strict';
import { finished } from '../../dist/base/task.js';
import { Names } from '../../dist/logic/reading/names.js';
import { follow } from '../../dist/paths/follow.js';
import { movesIn, printedRunIn } from '../../dist/paths/printed-run.js';
import { modelOf } from './diagrams.js';

/** Asserts that `replay` takes the witness of an answer, if it has one, and ends where that says. */
export function assertReplays(net, rules, answer) {
  if (answer.path === undefined) return;
  const model = modelOf(net, rules);
  const given = finished(movesIn(printedRunIn(answer, { file: 'the witness' }), new Names(model)));
  const { obstacle, isOffCourse } = finished(follow(model, given));
  assert.deepEqual({ obstacle, isOffCourse }, { obstacle: undefined, isOffCourse: false });
}
