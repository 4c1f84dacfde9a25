// Each rule by itself, and all together, against the graphs of the net before and after.
import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { finished } from '../../dist/base/task.js';
import { BRANCHING, REACHABILITY, SEQUENCES, STEPS } from '../../dist/guarded/reductions/draft.js';
import { flattened, reduce, RULES } from '../../dist/guarded/reductions/reduce.js';
import { after, EQUIVALENCES, graphOf, guardedNets, isEnabled, observedPlaces } from '../support/guarded.js';
import { runs } from '../support/nets.js';

const LEVELS = [REACHABILITY, SEQUENCES, BRANCHING, STEPS];

/** Each edge of the reduced net must stand for firings of the whole one, which do the same to the observed places. */
function assertLeadsBack(whole, { net, origins, prefix, numbers }, observed) {
  const fired = (tokens, origin) =>
    flattened(origin).reduce((from, transition) => {
      assert.ok(isEnabled(whole.transitions[transition], from), 'a firing is not possible in the whole net');
      return after(whole.transitions[transition], from);
    }, tokens);
  const start = prefix.flatMap(([origin, times]) => Array(times).fill(origin)).reduce(fired, whole.initial);
  const pairs = new Map([[String(net.initial), [net.initial, start]]]);
  for (const [own, tokens] of pairs.values()) {
    for (const place of observed) assert.equal(own[numbers.get(place)], tokens[place]);
    for (const [at, transition] of net.transitions.entries()) {
      if (!isEnabled(transition, own)) continue;
      const next = [after(transition, own), fired(tokens, origins[at])];
      if (!pairs.has(String(next[0]))) pairs.set(String(next[0]), next);
    }
  }
}

function assertKeeps(whole, observed, level, reduction) {
  const renumbered = observed.map((place) => reduction.numbers.get(place));
  const [before, reduced] = [graphOf(whole, observed), graphOf(reduction.net, renumbered)];
  assert.ok(reduced, 'the reduced net has more states');
  const [name, holds] = Object.entries(EQUIVALENCES)[LEVELS.indexOf(level)];
  assert.ok(holds(before, reduced), `the nets do not have ${name}`);
  assertLeadsBack(whole, reduction, observed);
}

const move = (from, to) => ({
  guards: [{ place: from, least: 1, most: Infinity }],
  effect: [
    [from, -1],
    [to, 1],
  ].sort(),
});

/** A step that is seen, a hidden choice, and two ways on. Chance seldom makes a net where it matters when the choice is made. */
const LATE_CHOICE = [
  {
    initial: Float64Array.of(1, 0, 0, 0, 0, 0),
    transitions: [move(0, 1), move(1, 2), move(1, 3), move(2, 4), move(3, 5)],
  },
  [0, 4, 5],
];

const textOf = ({ net }) => JSON.stringify([[...net.initial], net.transitions.map(JSON.stringify).sort()]);

for (const [title, rules] of [...RULES.map((rule) => [rule.name, [rule]]), ['all rules together', RULES]]) {
  test(`what a formula can see is kept by ${title}`, (t) => {
    let changed = 0;
    const property = fc.property(guardedNets, observedPlaces, (net, observed) => {
      for (const level of LEVELS) {
        const [reduction, plain] = [rules, []].map((some) =>
          finished(reduce(net, new Set(observed), level, some)),
        );
        if (textOf(reduction) === textOf(plain)) continue;
        changed++;
        assertKeeps(net, observed, level, reduction);
      }
    });
    fc.assert(property, { ...runs(200), examples: [LATE_CHOICE] });
    t.true(changed >= 10, `it changed only ${changed} nets`);
  });
}

test('a net that is reduced for several formulas can be reduced further for one', (t) => {
  const levels = fc.constantFrom(...LEVELS);
  const property = fc.property(
    guardedNets,
    observedPlaces,
    observedPlaces,
    levels,
    (net, own, others, level) => {
      const common = finished(reduce(net, new Set([...own, ...others]), level));
      assertKeeps(net, own, level, finished(reduce(common, new Set(own), level)));
    },
  );
  t.notThrows(() => fc.assert(property, runs(200)));
});

test('the reference tells each level from the next', (t) => {
  const counts = [0, 0, 0];
  const equivalences = Object.values(EQUIVALENCES);
  const property = fc.property(guardedNets, observedPlaces, (net, observed) => {
    for (const level of counts.keys()) {
      const { net: reduced, numbers } = finished(reduce(net, new Set(observed), LEVELS[level]));
      const own = observed.map((place) => numbers.get(place));
      counts[level] += !equivalences[level + 1](graphOf(net, observed), graphOf(reduced, own));
    }
  });
  fc.assert(property, { ...runs(100), examples: [LATE_CHOICE] });
  t.true(
    counts.every((count) => count > 0),
    String(counts),
  );
});

test('a transition stands for a run that can be followed, however the repeats multiply', (t) => {
  const transitions = [0, 1, 2, 3, 4, 5].map((place) => ({
    guards: [{ place, least: 1, most: Infinity }],
    effect: [...(place > 0 ? [[place - 1, 16]] : []), [place, -1]],
  }));
  const { origins } = finished(
    reduce({ initial: Float64Array.of(0, 0, 0, 0, 0, 1), transitions }, new Set([5]), SEQUENCES),
  );
  t.true(origins.length < transitions.length);
  for (const origin of origins) t.true(flattened(origin).length <= 4096);
});
