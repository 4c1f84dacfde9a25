// Each method that works on guarded nets, by itself.
import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import test from 'ava';
import fc from 'fast-check';
import loadHighs from 'highs';
import { finished } from '../../dist/base/task.js';
import { seededRandom } from '../../dist/base/random.js';
import { Agenda } from '../../dist/checking/agenda.js';
import { attempt } from '../../dist/guarded/equation/attempt.js';
import { isContradiction } from '../../dist/guarded/equation/farkas.js';
import { Runs } from '../../dist/guarded/search/runs.js';
import { Translation } from '../../dist/guarded/translation.js';
import { Names } from '../../dist/logic/reading/names.js';
import { propertyOf, queryOf } from '../../dist/logic/reading/property.js';
import { Bounds } from '../../dist/structure/bounds.js';
import { GRAMMARS, tagged, textOf } from '../support/ctl.js';
import { modelOf } from '../support/diagrams.js';
import { graphOf, guardedNets } from '../support/guarded.js';
import { longIf } from '../support/long.js';
import { CHANGING, LTL } from '../support/ltl.js';
import { assertSound, inTurns, kindOf, many, SUBJECTS } from '../support/methods.js';
import { cases, netOf, runs } from '../support/nets.js';
import { restless } from '../support/restless.js';
import { timedCases } from '../support/time.js';

const highs = await loadHighs();

/** The solver works in this thread, which spares the start of another for each net. */
const stateEquation = {
  ...kindOf('state equation'),
  create(setting) {
    const method = kindOf('state equation').create(setting);
    method.solver.attempt = async (request) => (await setImmediate(), attempt(highs, request));
    return method;
  },
};

/** Checks what the methods decide, and gives how many queries that is beyond those that the breakdown decides. */
async function gainOf(subject, over, asked, work) {
  const atOnce = await assertSound(subject, over, asked, () => undefined);
  return atOnce.length - (await assertSound(subject, over, asked, work)).length;
}

const term = fc.constantFrom(
  ['place', 'p'],
  ['-', ['place', 'q'], ['place', 'r']],
  ['+', ['place', 's'], ['place', 'u']],
);
/** Most random conditions are settled by the initial state or by the arcs. Those that join changing atoms are not. */
const reachability = (over) => {
  const both = tagged('&&', CHANGING[over], CHANGING[over]);
  const condition = fc.oneof(GRAMMARS[over].condition, both, tagged('&&', both, CHANGING[over]));
  const where = fc.oneof(fc.constant(['true']), CHANGING[over], condition);
  return fc.oneof(tagged('EF EF AG', condition), tagged('max min', term, where));
};

const nested = (over) => {
  const temporal = (lower) => fc.oneof(tagged('EX EF EG AX AF AG', lower), tagged('EU AU', lower, lower));
  return temporal(
    fc.oneof(temporal(CHANGING[over]), tagged('&& ||', CHANGING[over], temporal(CHANGING[over]))),
  );
};

for (const [kind, semantics, over] of [...SUBJECTS, ['plain', 'st', 'markings']]) {
  test.serial(
    `${longIf(kind === 'tests' && over === 'cells')}the state equation is never wrong (${kind}, ${semantics}, ${over})`,
    async (t) => {
      let decided = 0;
      const subjects = cases(kind, semantics, over === 'markings' ? fc.constant(1) : undefined);
      const asked = many(fc.oneof(reachability(over), nested(over), GRAMMARS[over].query, LTL[over]));
      const property = fc.asyncProperty(subjects, asked, async (subject, queries) => {
        decided += await gainOf(subject, over, queries, inTurns([stateEquation]));
      });
      await fc.assert(property, runs(20));
      t.true(decided > 0);
    },
  );
}

/** It does nothing until a proof has led to a new question. */
const afterProofs = (name, agenda) => ({
  ...kindOf(name),
  create(setting) {
    const method = Object.assign(kindOf(name).create(setting), { goesFirst: false });
    const work = method.work.bind(method);
    const isDue = () => agenda.open.some(({ origin }) => origin === 'late');
    return Object.assign(method, { work: (...args) => (isDue() ? work(...args) : undefined) });
  },
});

test.serial(
  'a formula that a proof has made simpler is still decided by the methods that go through all states',
  async (t) => {
    const never = ['&&', ['nonzero', ['place', 'p']], ['nonzero', ['place', 'q']]];
    const goal = ['>=', ['place', 'r'], ['number', 2]];
    const moves = {
      enter1: 'idle1 up1 up2 > p up2',
      leave1: 'p > idle1 up1',
      enter2: 'idle2 up2 up1 > q up1',
      leave2: 'q > idle2 up2',
      count: ['s > r', { resets: ['u'] }],
    };
    const net = netOf({ idle1: 1, idle2: 1, up1: 1, up2: 1, p: 0, q: 0, r: 0, s: 2, u: 1 }, moves);
    const formulas = [
      ['EF', ['&&', goal, ['!', ['EG', never]]]],
      ['G', ['!', ['&&', goal, ['!', ['X', never]]]]],
      ['!', ['U', ['nonzero', ['place', 's']], ['&&', goal, ['!', ['X', never]]]]],
    ];
    for (const formula of formulas) {
      const model = modelOf(net, { maxDim: 1 });
      const agenda = new Agenda(model, new Bounds(model));
      agenda.add(
        finished(queryOf(propertyOf(textOf(formula, net), 'test', 1, ''), new Names(model), 'markings')),
      );
      agenda.conclude();
      const others = ['graph', 'product search', 'scan'].map((name) => afterProofs(name, agenda));
      const conclusions = [];
      await inTurns([stateEquation, ...others], 100)(agenda, model, (more) => conclusions.push(...more));
      t.like(conclusions, [{ value: formula[0] === 'EF', techniques: ['STATE_EQUATION', 'EXPLICIT'] }]);
    }
  },
);

const EXACT = [
  ['markings', 'nets with tests', cases('tests', 'st', fc.constant(1))],
  ['markings', 'restless nets', restless('st', 'markings')],
  ['cells', 'plain nets', cases('plain', 'a-posteriori')],
];

for (const [over, title, subjects] of EXACT) {
  const queries = many(fc.oneof(GRAMMARS[over].formula, nested(over), reachability(over), LTL[over]));

  test.serial(`the local search gives each value (${title}, ${over})`, async (t) => {
    const property = fc.asyncProperty(subjects, queries, async (subject, asked) => {
      await assertSound(subject, over, asked, async (agenda, ...rest) => {
        await inTurns(['local search'])(agenda, ...rest);
        assert.deepEqual(
          agenda.open.filter(({ value }) => value === undefined),
          [],
        );
      });
    });
    await t.notThrowsAsync(fc.assert(property, runs(40)));
  });

  test.serial(`directed runs are never wrong (${title}, ${over})`, async (t) => {
    let decided = 0;
    const property = fc.asyncProperty(subjects, many(reachability(over)), async (subject, asked) => {
      decided += await gainOf(subject, over, asked, inTurns(['directed runs'], 0.1));
    });
    await fc.assert(property, runs(40));
    t.true(decided > 0);
  });

  test.serial(`diagrams of reduced nets are never wrong (${title}, ${over})`, async (t) => {
    let decided = 0;
    const alone = inTurns(['diagrams of reduced nets'], undefined, ['explicit', 'symbolic']);
    const property = fc.asyncProperty(subjects, queries, async (subject, asked) => {
      decided += await gainOf(subject, over, asked, alone);
    });
    await fc.assert(property, runs(8));
    t.true(decided > 0);
  });
}

test.serial('searches leave alone what a guarded net does not say exactly', async (t) => {
  const subjects = fc.oneof(cases('memory', 'st'), cases('tests', 'a-priori'));
  const inexact = subjects.filter(({ net, rules }) => !Translation.isExact(modelOf(net, rules), 'cells'));
  const property = fc.asyncProperty(inexact, many(GRAMMARS.cells.query), async (subject, asked) =>
    assert.equal(await gainOf(subject, 'cells', asked, inTurns(['directed runs', 'local search'])), 0),
  );
  await t.notThrowsAsync(fc.assert(property, runs(10)));
});

test.serial('under time, the state equation rules out only what no run reaches', async (t) => {
  const conditions = [
    ['q + r >= 3', ({ cell }) => cell.marking.q + cell.marking.r >= 3],
    ['enabled(c) && !enabled(f)', ({ waiting }) => 'c' in waiting && !('f' in waiting)],
    [
      'running(f) && enabled(f)',
      ({ cell, waiting }) => 'f' in waiting && cell.events.some(({ id }) => id === 'f'),
    ],
    ['deadlock', ({ cell, waiting }) => cell.events.length + Object.keys(waiting).length === 0],
  ];
  let proved = 0;
  const property = fc.asyncProperty(timedCases(), async ({ net, rules, states }) => {
    const model = modelOf(net, rules);
    const agenda = new Agenda(model, new Bounds(model));
    for (const [text] of conditions)
      agenda.add(finished(queryOf(propertyOf(`EF (${text})`, 'test', 1, ''), new Names(model), 'cells')));
    await inTurns([stateEquation])(agenda, model, (conclusions) => {
      for (const { index, value, techniques } of conclusions.filter((each) => each.value !== undefined)) {
        assert.equal(value, states.some(conditions[index][1]), conditions[index][0]);
        proved += +techniques.includes('STATE_EQUATION');
      }
    });
  });
  await fc.assert(property, runs(20));
  t.true(proved > 0);
});

const NO_RUNS = { wantsRuns: false, milliseconds: 10_000, seed: 1 };

test.serial('the state equation excludes no marking that can be reached, and most others', (t) => {
  let [excluded, asked] = [0, 0];
  const property = fc.property(guardedNets, fc.nat(), fc.nat(5), (net, at, place) => {
    const states = graphOf(net, []);
    const { tokens } = states[at % states.length];
    for (const marking of [tokens, tokens.with(place, tokens[place] + 1), tokens.with(place, 0)]) {
      const parts = marking.flatMap((count, index) =>
        [1, -1].map((sign) => ({ kind: 'atLeast', sum: [[index, sign]], least: sign * count })),
      );
      const findings = attempt(highs, { net, goal: { condition: { kind: 'and', parts } }, ...NO_RUNS });
      if (states.some((state) => String(state.tokens) === String(marking)))
        assert.equal(findings.excluded, undefined);
      else [excluded, asked] = [excluded + (findings.excluded !== undefined), asked + 1];
    }
  });
  fc.assert(property, runs(150));
  t.true(excluded > 0.8 * asked, `${excluded} of ${asked}`);
});

test.serial('a trap proves mutual exclusion where the equation alone has a solution', async (t) => {
  // Each process lowers its own flag, and tests that the other's is up.
  const moves = {
    enter1: 'idle1 up1 up2 > p up2',
    leave1: 'p > idle1 up1',
    enter2: 'idle2 up2 up1 > q up1',
    leave2: 'q > idle2 up2',
  };
  const net = netOf({ idle1: 1, idle2: 1, up1: 1, up2: 1, p: 0, q: 0 }, moves);
  const both = ['EF', ['&&', ['nonzero', ['place', 'p']], ['nonzero', ['place', 'q']]]];
  t.is(await gainOf({ net, rules: { maxDim: 1 } }, 'markings', [both], inTurns(['state equation'])), 1);
});

test('a proof is accepted only if it is exact', (t) => {
  const large = 2 ** 52;
  const rows = (factor, least) => [
    { factors: [[0, factor]], least },
    { factors: [[0, -large]], least: -large },
  ];
  const multipliers = (...values) => new Map(values.map(BigInt).entries());
  t.true(isContradiction(rows(large, large + 1), multipliers(1, 1)));
  t.false(isContradiction(rows(large, large), multipliers(1, 1)));
  t.false(isContradiction(rows(large + 1, large + 1), multipliers(1, 1)));
  t.false(isContradiction(rows(1, 0), multipliers(-(large + 1), -1)));
  t.false(isContradiction(rows(1, 1), multipliers()));
});

const HEAVY = 4_000_000_001;
const transition = (needs, effect) => ({
  guards: needs.map(([place, least]) => ({ place, least, most: Infinity })),
  effect,
});
const sumIs = (sum, value) => ({
  kind: 'and',
  parts: [1, -1].map((sign) => ({
    kind: 'atLeast',
    sum: sum.map(([place, factor]) => [place, sign * factor]),
    least: sign * value,
  })),
});

test.serial('a run ends before its tokens could be rounded', (t) => {
  const transitions = [
    transition([], [[0, HEAVY]]),
    transition([], [[1, 2]]),
    transition([[1, 2]], [[1, -2]]),
  ];
  const condition = sumIs(
    [
      [0, -7],
      [1, 1],
    ],
    1,
  );
  for (let seed = 1; seed <= 20; seed++) {
    const search = new Runs({ initial: new Float64Array(2), transitions }, { condition }, seededRandom(seed));
    finished(search.search(200_000, -Infinity));
    t.is(search.found, undefined);
  }
});

test.serial('a program with factors that the solver refuses shows nothing', (t) => {
  const transitions = [
    transition(
      [[2, 1]],
      [
        [0, HEAVY],
        [2, -1],
      ],
    ),
    transition(
      [[2, 1]],
      [
        [1, 1],
        [2, -1],
      ],
    ),
  ];
  const goal = {
    condition: sumIs(
      [
        [0, 500_000],
        [1, 1],
      ],
      7,
    ),
  };
  const findings = attempt(highs, {
    net: { initial: Float64Array.of(0, 0, 1), transitions },
    goal,
    ...NO_RUNS,
  });
  t.like(findings, { excluded: undefined, isExhausted: true });
});
