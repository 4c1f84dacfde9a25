import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { check, explore, replay, stats } from 'hdaflow';
import { cellsOf } from '../support/library.js';
import { longIf } from '../support/long.js';
import { cases, runs } from '../support/nets.js';
import { earliest, latest, timedCases, TimedReference } from '../support/time.js';

const linesOf = (reference, cells) => [...new Set(reference.describe(reference.adopt(cells)))];
const holds = (property, count) => (t) => t.notThrowsAsync(fc.assert(property, runs(count)));

const CONDITIONS = [
  ['p >= 1', ({ cell }) => cell.marking.p >= 1],
  ['q == 0', ({ cell }) => cell.marking.q === 0],
  ['r + s >= 2', ({ cell }) => cell.marking.r + cell.marking.s >= 2],
  ['u == 0 && p == 0', ({ cell }) => cell.marking.u + cell.marking.p === 0],
  ['enabled(c)', ({ waiting }) => 'c' in waiting],
  ['running(f) >= 1', ({ cell }) => cell.events.some(({ id }) => id === 'f')],
  ['deadlock', ({ cell, waiting }) => cell.events.length + Object.keys(waiting).length === 0],
];
const conditions = fc.constantFrom(...CONDITIONS);

/** All times of a witness are whole multiples of this part of a unit. */
const FINEST = 10_000;

function assertPossible({ net, rules }, { path }) {
  const ends = new TimedReference(net, rules, FINEST).follow(path, FINEST);
  assert.ok(ends.length > 0, JSON.stringify(path.map(({ kind, events, time }) => [kind, events, time])));
  return ends;
}

for (const kind of ['plain', 'tests']) {
  test(
    `${longIf(kind === 'plain')}cells, edges and counts are those of whole units of time, with and without classes: ${kind}`,
    holds(
      fc.asyncProperty(timedCases({ kind }), async ({ net, rules, reference, states }) => {
        for (const options of [rules, { ...rules, classes: true }]) {
          const cells = await cellsOf(explore(net, options));
          assert.deepEqual(linesOf(reference.untimed, cells), reference.describe(states));
          assert.equal(new Set(cells.map(({ id }) => id)).size, cells.length);
          const [counted, listed] = [
            await stats(net, options),
            await stats(net, { ...options, maxCells: 1e6 }),
          ];
          assert.deepEqual(counted, listed);
          assert.equal(counted.cells, cells.length);
        }
      }),
      40,
    ),
  );

  test(
    `${longIf(kind === 'plain')}earliest, latest, EF and count are those of whole units of time, and each witness is possible: ${kind}`,
    holds(
      fc.asyncProperty(
        timedCases({ kind }),
        conditions,
        conditions,
        async (given, [goal, isGoal], [from, isFrom]) => {
          const { net, rules, reference, states } = given;
          const sources = [...states.keys()].filter((at) => isFrom(states[at]));
          const met = new Set(states.filter(isGoal).map(({ cell }) => reference.untimed.key(cell)));
          const expected = {
            [`earliest(${goal})`]: earliest(states, [0], isGoal),
            [`latest(${goal})`]: latest(states, [0], isGoal),
            [`earliest(${goal}, ${from})`]: earliest(states, sources, isGoal),
            [`latest(${goal}, ${from})`]: latest(states, sources, isGoal),
            [`EF (${goal})`]: met.size > 0,
            [`count(${goal})`]: met.size,
          };
          const { answers } = await check(net, Object.keys(expected), {
            ...rules,
            over: 'cells',
            witness: true,
          });
          assert.deepEqual(
            Object.fromEntries(answers.map(({ formula, value }) => [formula, value])),
            expected,
          );
          for (const answer of answers.filter(({ path }) => path)) {
            const ends = assertPossible(given, answer);
            if (!answer.formula.startsWith('latest')) assert.ok(ends.some(isGoal));
            assert.equal((await replay(net, answer, rules)).possible, true);
          }
          assert.equal(answers[0].path?.at(-1)?.time ?? answers[0].value, answers[0].value);
        },
      ),
      60,
    ),
  );
}

test(
  'over markings, conditions hold between firings only',
  holds(
    fc.asyncProperty(
      timedCases({ hasDurations: false }),
      fc.constantFrom(...CONDITIONS.slice(0, 5)),
      async ({ net, rules }, [goal, meets]) => {
        const states = new TimedReference(net, { ...rules, maxDim: 1 }).explore(1e5);
        const isGoal = (state) => state.cell.events.length === 0 && meets(state);
        const formulas = [`earliest(${goal})`, `latest(${goal})`, `EF (${goal})`, `G !(${goal})`];
        const { answers } = await check(net, formulas, { ...rules, over: 'markings', witness: true });
        assert.deepEqual(
          answers.map(({ value }) => value),
          [
            earliest(states, [0], isGoal),
            latest(states, [0], isGoal),
            states.some(isGoal),
            !states.some(isGoal),
          ],
        );
        for (const answer of answers.filter(({ path }) => path)) assertPossible({ net, rules }, answer);
      },
    ),
    40,
  ),
);

test(
  'LTL is about the maximal sequences of moves',
  holds(
    fc.asyncProperty(timedCases(), conditions, async (given, [goal, isGoal]) => {
      const { net, rules, states } = given;
      // The states from which some sequence never meets the goal: it goes on for ever, or ends with no move left at any time.
      const waited = (at) =>
        states[at].later === undefined || states[at].later === at ? [at] : [at, ...waited(states[at].later)];
      const targets = states.map((_, at) =>
        waited(at).flatMap((each) => states[each].moves.map(({ to }) => to)),
      );
      const avoiding = new Set([...states.keys()].filter((at) => !isGoal(states[at])));
      for (let size; size !== avoiding.size;) {
        size = avoiding.size;
        for (const at of avoiding)
          if (targets[at].length > 0 && !targets[at].some((to) => avoiding.has(to))) avoiding.delete(at);
      }
      const [answer] = (await check(net, `F (${goal})`, { ...rules, over: 'cells', witness: true })).answers;
      // A bound on dimension can leave one state of a class without a move, and not the others.
      if (rules.maxDim === undefined) assert.equal(answer.value, !avoiding.has(0));
      if (answer.path) assertPossible(given, answer);
    }),
    40,
  ),
);

test(
  'with open ends, all cells that quarters of a unit reach are there, and a possible run leads to each of the others',
  holds(
    fc.asyncProperty(timedCases({ hasOpenEnds: true }), async (given) => {
      const { net, rules, reference, states } = given;
      const cells = await cellsOf(explore(net, rules));
      const lines = new Set(linesOf(reference.untimed, cells));
      assert.deepEqual(
        reference.describe(states).filter((line) => !lines.has(line)),
        [],
      );
      const copies = (cell, id) => cell.conclist.filter((event) => event === id).length;
      const formulas = cells.slice(-12).map((cell) => {
        const parts = [
          ...net.places.map(({ id }) => `${id} == ${cell.marking[id] ?? 0}`),
          ...net.transitions.map(({ id }) => `running(${id}) == ${copies(cell, id)}`),
        ];
        return `EF (${parts.join(' && ')})`;
      });
      for (const answer of (await check(net, formulas, { ...rules, witness: true })).answers)
        assertPossible(given, answer);
    }),
    30,
  ),
);

test(
  'a run without times is possible just if some times make it so',
  holds(
    fc.asyncProperty(
      timedCases(),
      fc.array(fc.nat(20), { minLength: 3, maxLength: 9 }),
      async (given, choices) => {
        const { net, rules, reference, states } = given;
        let [cell, ends, possible] = [reference.untimed.initial, [0], 0];
        const path = choices.flatMap((choice) => {
          const edges = reference.untimed.edges(cell);
          if (edges.length === 0) return [];
          const {
            kind,
            events: [{ id }],
            to,
          } = edges[choice % edges.length];
          const waited = new Set(ends);
          for (const at of waited) waited.add(states[at].later ?? at);
          ends = [...waited].flatMap((at) =>
            states[at].moves.filter((move) => move.kind === kind && move.id === id).map((move) => move.to),
          );
          [cell, possible] = [to, possible + (ends.length > 0)];
          return { kind, events: [id] };
        });
        const replayed = await replay(net, path, rules);
        assert.deepEqual([replayed.possible, replayed.path.length], [possible === path.length, possible]);
        assertPossible(given, replayed);
      },
    ),
    100,
  ),
);

test(
  'with no intervals, the cells and the classes are those of st',
  holds(
    fc.asyncProperty(cases('tests', 'st'), async ({ net, rules }) => {
      const listed = async (more) =>
        (await cellsOf(explore(net, { ...rules, ...more, onWarning: () => undefined })))
          .map((cell) => JSON.stringify({ ...cell, domain: undefined }))
          .sort();
      assert.deepEqual(await listed({ time: true }), await listed({}));
      assert.deepEqual(await listed({ classes: true }), await listed({}));
    }),
    30,
  ),
);
