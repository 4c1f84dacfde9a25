import { abridge } from '../base/errors.js';
import { word } from '../base/word.js';
import { tokensAt, type Multiset } from '../net/multiset.js';
import { hasRoom, type FailedTest } from '../semantics/inhibitor-arcs.js';
import { starting, type Move } from '../semantics/moves.js';
import type { Position } from '../semantics/position.js';
import { testsFreeMarking } from '../semantics/starters.js';

const tokensText = (count: number): string => `${count} token${count === 1 ? '' : 's'}`;
const fewerThan = (count: number): string => (count === 1 ? 'no token' : `fewer than ${count} tokens`);

function lastingTestText({ model }: Position, { blocked, place, wanted }: FailedTest): string {
  const [event, name] = [word(model.labels.transitions[blocked]), word(model.labels.places[place])];
  const { inhibitors, reads } = model.events[blocked];
  const { interference, testedIn } = model.definition;
  const test =
    wanted < 0
      ? `the inhibitor arc of ${event} needs ${fewerThan(tokensAt(inhibitors, place))} on ${name}`
      : `the read arc of ${event} needs ${tokensText(tokensAt(reads, place))} on ${name}`;
  const counted = interference
    ? ', whatever the events beside it take or give'
    : testedIn === 'corner'
      ? ', with the tokens that running events have taken'
      : '';
  return `${test} for as long as ${event} runs${counted}`;
}

/** Why an event cannot start. */
export function obstaclesToStart(position: Position, event: number): string[] {
  const { model, cell } = position;
  const { tokens } = cell.marking;
  const rule = model.events[event];
  const name = word(model.labels.transitions[event]);
  const on = (place: number): string => `on ${word(model.labels.places[place])}, which has ${tokens[place]}`;
  const lacking = (needs: Multiset): Multiset => needs.filter(([place, count]) => tokens[place] < count);
  const tests = testsFreeMarking(model) ? rule : { reads: [], inhibitors: [] };
  const obstacles = [
    ...lacking(rule.weights?.needs(tokens) ?? rule.pre).map(
      ([place, count]) => `${name} needs ${tokensText(count)} ${on(place)}`,
    ),
    ...lacking(tests.reads).map(
      ([place, count]) => `the read arc of ${name} needs ${tokensText(count)} ${on(place)}`,
    ),
    ...tests.inhibitors
      .filter(([place, threshold]) => tokens[place] >= threshold)
      .map(([place, threshold]) => `the inhibitor arc of ${name} needs ${fewerThan(threshold)} ${on(place)}`),
  ];
  if (cell.dimension >= model.maxDim)
    obstacles.push(`--max-dim ${model.maxDim} lets no more events run at once`);
  if (!model.rules.autoconcurrency && cell.events.subarray(0, cell.dimension).includes(event))
    obstacles.push(`${name} runs already, and --no-autoconcurrency allows one copy`);
  const failure = !testsFreeMarking(model) && position.failedTestAfter(starting(event));
  if (failure) obstacles.push(lastingTestText(position, failure));
  if (obstacles.length > 0) return obstacles;
  return overfull(position, event).map(
    (place) =>
      `${name} would exceed the capacity ${model.capacity[place]} of ${word(model.labels.places[place])}`,
  );
}

function overfull({ model, cell }: Position, event: number): number[] {
  const rule = model.events[event];
  const memory = rule.weights?.evaluate(cell.marking.tokens) ?? rule;
  return memory.post
    .filter((term) => !hasRoom(model, cell, { pre: memory.pre, post: [term] }))
    .map(([place]) => place);
}

/** Why some running events cannot end: the face is missing. */
export function obstacleToEnd(position: Position, move: Move): string {
  const { transitions } = position.model.labels;
  const joints = position
    .terminators()
    .filter(({ events }) => move.events.every((event) => events.includes(event)))
    .map(({ events }) => events.map((event) => `${word(transitions[event])}-`).join(','));
  const advice = joints.length > 0 ? `. They can end together, as in ${abridge(joints, 1)}` : '';
  return lastingTestText(position, position.failedTestAfter(move)!) + advice;
}
