import { KeyBuffer, type Keys } from '../base/keys/key-buffer.js';
import { pathOf, type PathStep } from '../cells/paths.js';
import { StateSpace } from '../engines/explicit/encoding/state-space.js';
import {
  isKey,
  ShortestPaths,
  type SearchMeans,
  type Sighting,
} from '../engines/explicit/states/shortest-paths.js';
import { markingsOf, StateWalk } from '../engines/explicit/states/state-walk.js';
import { StepConstraints } from '../engines/explicit/successors/step-constraints.js';
import type { Goal } from '../engines/symbolic/witness.js';
import type { Model } from '../semantics/model.js';
import { starting } from '../semantics/moves.js';
import type { Questions } from './questions.js';

type Test = (keys: Keys, at: number, isDeadlock: boolean) => boolean;

/** Answers as many of the questions as it can, with shortest paths. */
export async function searchPaths(questions: Questions, means: SearchMeans): Promise<void> {
  const { model, unseen, answers } = questions;
  // In an HDA every event costs one starter and one terminator, so running them one at a time loses nothing.
  const walk = model.isOverMarkings
    ? new StateWalk(new StateSpace(markingsOf(model)), 'markings')
    : new StateWalk(new StateSpace(model, 'general'), 'cells');
  const paths = new ShortestPaths(walk.space, means);
  const open = new Map(questions.open.map((goal) => [goal, testFor(goal, walk, model)]));
  const found = new Map<Goal, Sighting>();
  const hasSeenAll = await paths.search((keys, at, isDeadlock) => {
    if (unseen.size > 0) for (const event of startersAt(walk, keys, at)) unseen.delete(event);
    for (const [goal, test] of open)
      if (test(keys, at, isDeadlock) && open.delete(goal)) found.set(goal, paths.sighting(keys, at));
    return open.size + unseen.size === 0;
  });
  questions.areDead ||= hasSeenAll;
  for (const goal of hasSeenAll ? open.keys() : []) answers.set(goal, { status: 'unreachable' });
  for (const [goal, sighting] of found) {
    const states = await paths.pathTo(sighting);
    if (states)
      answers.set(goal, {
        status: 'reachable',
        path: [...walk.spell(states), ...lastStarters(goal, walk, sighting.key)],
      });
  }
}

function startersAt(walk: StateWalk, keys: Keys, at: number): Int32Array {
  walk.load(keys, at);
  return walk.cell.starters.subarray(0, walk.cell.lastStarter);
}

/** A search over markings ends at the corner of the cell in which the events run. */
function lastStarters(goal: Goal, walk: StateWalk, corner: Keys): PathStep[] {
  if (goal.kind !== 'together' || walk.over === 'cells') return [];
  walk.load(corner);
  return pathOf(walk.space.model, goal.events.map(starting), walk.cell.marking.terms());
}

function testFor(goal: Goal, walk: StateWalk, model: Model): Test {
  if (goal.kind === 'deadlock') return (_, __, isDeadlock) => isDeadlock;
  if (goal.kind === 'marking') {
    const wanted = new KeyBuffer();
    walk.space.marking().appendChanged(wanted, goal.marking, 0);
    return (keys, at) => isKey(keys, at, wanted.words);
  }
  const events = Int32Array.from(goal.events);
  const constraints = new StepConstraints(model);
  return (keys, at) => {
    const starters = startersAt(walk, keys, at);
    const { cell } = walk;
    if (walk.over === 'cells') {
      const running = cell.events.subarray(0, cell.dimension);
      return running.reduce((matched, event) => matched + +(event === events[matched]), 0) === events.length;
    }
    if (!events.every((event) => starters.includes(event))) return false;
    constraints.load(cell.marking.tokens, events, events.length);
    for (const event of events) {
      if (!constraints.allows(event)) return false;
      constraints.begin(event);
    }
    return true;
  };
}
