// The verdicts on a whole net, by their definitions on the reference automaton.
import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { check } from 'hdaflow';
import { hdaflow, records, refused, refusedAt, scratch } from '../support/cli.js';
import { Kripke } from '../support/ctl.js';
import { longIf } from '../support/long.js';
import { holdsOnLasso } from '../support/ltl.js';
import { cases, netOf, nets, runs, SEMANTICS } from '../support/nets.js';
import { markingKey, Reference, replay } from '../support/reference.js';
import { restless } from '../support/restless.js';
import { FLAWS, workflow } from '../support/workflows.js';

const ENGINES = ['explicit', 'symbolic', 'auto'];
const VERDICTS = ['live', 'quasilive', 'safe', 'stable', 'bounded', 'reversible', 'sound'];
const valuesOf = async (...args) => (await check(...args)).answers.map(({ value }) => value);
const answerTo = async (...args) => (await check(...args)).answers[0];

const covers = (marking, other) => Object.keys(other).every((place) => (marking[place] ?? 0) >= other[place]);
const isAbove = (marking, other) => covers(marking, other) && !covers(other, marking);

/** For each verdict, its value, and a check of what an answer says beyond that. */
function verdictsOf(kripke, finals) {
  const { net, states } = kripke;
  const markingOf = (state) => kripke.cells.get(state).marking;
  const reaching = (test) => kripke.where(['EF', ['states', new Set(states.filter(test))]]);
  const isEverywhere = (set) => set.size === states.length;
  const canStart = new Map(
    net.transitions.map(({ id }, index) => [id, kripke.where(['EF', ['enabled', [index]]])]),
  );
  const dead = [...canStart.keys()].filter((id) => !canStart.get(id).has(states[0])).sort();
  const initial = markingOf(states[0]);
  const stable = Object.keys(initial).filter((id) =>
    states.every((state) => markingOf(state)[id] === initial[id]),
  );
  const canReturn = reaching((state) => state === states[0]);
  const canEnd = reaching((state) =>
    finals.some((final) => markingKey(final) === markingKey(markingOf(state))),
  );
  const overshoots = (state) => finals.some((final) => isAbove(markingOf(state), final));
  const namesTheDead = ({ transitions }) =>
    dead.length > 0 && String(transitions.toSorted()) === String(dead);
  // Without a witness there is no last state, and then any state may be the reason.
  const endsWhere = ({ path }, test) => (path ? test(kripke.replay(path).at(-1)) : states.some(test));
  return {
    live: {
      value: [...canStart.values()].every(isEverywhere),
      explains: (answer) =>
        answer.transitions.length === 1 &&
        endsWhere(answer, (state) => !canStart.get(answer.transitions[0]).has(state)),
    },
    quasilive: { value: dead.length === 0, explains: namesTheDead },
    safe: {
      value: states.every((state) => Object.values(markingOf(state)).every((tokens) => tokens < 2)),
      explains: (answer) => endsWhere(answer, (state) => markingOf(state)[answer.place] > 1),
    },
    stable: { value: stable.length > 0, explains: ({ place }) => stable.includes(place) },
    bounded: { value: true },
    reversible: {
      value: isEverywhere(canReturn),
      explains: (answer) => endsWhere(answer, (state) => !canReturn.has(state)),
    },
    sound: {
      value: isEverywhere(canEnd) && !states.some(overshoots) && dead.length === 0,
      explains: (answer) =>
        ({
          'option to complete': () => endsWhere(answer, (state) => !canEnd.has(state)),
          'proper completion': () => endsWhere(answer, overshoots),
          'no dead transitions': () => namesTheDead(answer),
        })[answer.violates]?.(),
    },
  };
}

function assertVerdict(name, { value, explains }, answer, witness) {
  const shown = JSON.stringify(answer);
  assert.equal(answer.value, value, shown);
  if (value !== (name === 'stable')) return assert.equal(answer.path, undefined, shown);
  assert.match(answer.explanation, /\w/);
  const needsPath = !['quasilive', 'stable'].includes(name) && answer.violates !== 'no dead transitions';
  if (needsPath || !witness) assert.equal(answer.path !== undefined, witness, shown);
  assert.ok(explains(answer), shown);
}

async function assertVerdicts(kripke, finals, names, engines, options) {
  const expected = verdictsOf(kripke, finals);
  for (const engine of engines) {
    const { answers } = await check(
      kripke.net,
      names.map((name) => `${name}()`),
      { ...options, engine },
    );
    names.forEach((name, i) => {
      assert.equal(answers[i].over, kripke.over);
      assertVerdict(name, expected[name], answers[i], options.witness);
    });
  }
}

const SUBJECTS = [
  ...['plain', 'wide', 'tests', 'memory'].map((kind) => [kind, cases(kind, 'st', fc.constant(1))]),
  ['restless', restless('st', 'markings')],
];
const mostly = fc.constantFrom(true, true, false);

for (const [kind, subjects] of SUBJECTS) {
  const engines = kind === 'memory' ? ['explicit', 'auto'] : ENGINES;
  const picks = fc.array(fc.nat(), { minLength: 1, maxLength: 2 });
  const property = fc.asyncProperty(subjects, picks, mostly, async ({ net }, picked, witness) => {
    const markings = new Kripke(net, {}, 'markings');
    const finals = picked.map(
      (at) => markings.cells.get(markings.states[at % markings.states.length]).marking,
    );
    const finalMarkings = finals.map((marking) =>
      Object.entries(marking).flatMap(([place, tokens]) => (tokens > 0 ? [{ place, tokens }] : [])),
    );
    await assertVerdicts(new Kripke({ ...net, finalMarkings }, {}, 'markings'), finals, VERDICTS, engines, {
      witness,
    });
  });
  const round = (count) => (t) => t.notThrowsAsync(fc.assert(property, runs(count)));
  test.serial(`the seven verdicts and their explanations are right (${kind})`, round(6));
  test.serial(`long: the seven verdicts are right on many more (${kind})`, round(80));
}

test.serial('liveness and safety are over cells if the flags say so', async (t) => {
  const subjects = fc.oneof(...SEMANTICS.flatMap((each) => [cases('tests', each), restless(each)]));
  const property = fc.asyncProperty(subjects, mostly, ({ net, rules }, witness) =>
    assertVerdicts(new Kripke(net, rules, 'cells'), [], ['live', 'quasilive', 'safe'], ENGINES, {
      ...rules,
      witness,
    }),
  );
  await t.notThrowsAsync(fc.assert(property, runs(8)));
});

test.serial('fairness changes no verdict', async (t) => {
  const net = workflow(12);
  const asked = VERDICTS.map((name) => `${name}()`);
  t.deepEqual(await valuesOf(net, asked, { fair: ['strong'] }), await valuesOf(net, asked));
});

const TWO_ENDS = netOf({ i: 1, p: 0, q: 0 }, { a: 'i > p q', b: 'i > q' });

test.serial('`initial` and `final` are conditions on the whole marking', async (t) => {
  for (const engine of ENGINES) {
    const asked = [
      'initial',
      'EX initial()',
      'count(initial)',
      'count(final)',
      'EF (final && p)',
      'AF final()',
      'F final',
    ];
    t.deepEqual(await valuesOf(TWO_ENDS, asked, { engine, final: 'q' }), [
      true,
      false,
      1,
      1,
      false,
      false,
      false,
    ]);
    t.deepEqual(await valuesOf(TWO_ENDS, asked, { engine, final: ['q', 'p+q'] }), [
      true,
      false,
      1,
      2,
      true,
      true,
      true,
    ]);
  }
  t.deepEqual(
    await valuesOf(netOf({ p: 3, q: 0 }, { a: 'p > q' }), ['EX final', 'max(p, final)'], { final: '2p+q' }),
    [true, 2],
  );
});

test.serial('a marking above a final one is unsound, even if it is final too', async (t) => {
  const answer = await answerTo(TWO_ENDS, 'sound()', { final: ['q', 'p+q'], witness: true });
  t.like(answer, { value: false, violates: 'proper completion' });
  t.deepEqual(answer.path.at(-1).events, ['a']);
});

test.serial(
  "the final markings are the option's, else the file's, else the one place that nothing leaves",
  async (t) => {
    const line = netOf({ i: 1, p: 0, o: 0 }, { a: 'i > p', b: 'p > o' });
    const declared = { ...line, finalMarkings: [[{ place: 'p', tokens: 1 }]] };
    const asked = ['max(i, final)', 'max(p, final)', 'max(o, final)', 'sound()'];
    t.deepEqual(await valuesOf(line, asked), [0, 0, 1, true]);
    t.deepEqual(await valuesOf(declared, asked), [0, 1, 0, false]);
    t.deepEqual(await valuesOf(declared, asked, { final: 'i' }), [1, 0, 0, false]);
  },
);

test.serial('--final may be repeated, and is needed where the end is not plain', async (t) => {
  const file = scratch(t);
  const net = file('ends.net', 'tr a i -> p  tr b i -> q*2  pl i (1)');
  const sound = (...finals) =>
    hdaflow(['check', net, ...finals.flatMap((each) => ['--final', each]), 'sound()', '--json']);
  t.is((await sound('p', '2q')).code, 0);
  const { code, stdout } = await sound('p');
  t.is(code, 4);
  t.like(records(stdout), [{ value: false, violates: 'option to complete' }]);
  refusedAt(t, await sound(), /--final/);
  refused(t, await sound('nowhere'), /nowhere/);
  refusedAt(t, await hdaflow(['check', file('ring.net', 'tr a p -> p  pl p (1)'), 'EF final']), /--final/);
  t.is((await hdaflow(['check', net, 'quasilive()'])).code, 0);
});

/** The markings along a path over markings, each step of which must be an edge. This needs no finite automaton. */
function markingsAlong(net, path) {
  const reference = new Reference(net, { semantics: 'st', maxDim: 1 });
  assert.equal(replay(reference, path).length, 1, 'the path is none of the net');
  const ends = path.filter(({ kind }) => kind === 'terminator');
  const none = Object.fromEntries(net.places.map(({ id }) => [id, 0]));
  return [reference.initial, ...ends].map(({ marking }) => ({ ...none, ...marking }));
}

/** Asserts that the loop of a path can be repeated for ever, and adds to the place if one is given. */
function assertPumps(net, { path, loop }, place) {
  const markings = markingsAlong(net, path);
  const [first, last] = [markings[loop / 2], markings.at(-1)];
  assert.ok(isAbove(last, first), 'the loop adds nothing, or uses something up');
  if (place) assert.ok(last[place] > first[place], `the loop does not add to ${place}`);
}

/** Whether some short path of a plain net leads from a marking to a larger one. */
function growsSoon(net) {
  const reference = new Reference(net, { semantics: 'st', maxDim: 1 });
  const search = (cell, earlier) =>
    earlier.some((marking) => isAbove(cell.marking, marking)) ||
    (earlier.length < 4 &&
      reference
        .starters(cell)
        .some(({ to }) => search(reference.after(to, to.events), [...earlier, cell.marking])));
  return search(reference.initial, []);
}

test.serial('long: an unbounded net is shown to be so, and is neither safe nor sound', async (t) => {
  const property = fc.asyncProperty(nets('plain').filter(growsSoon), async (net) => {
    for (const engine of ENGINES) {
      const options = { engine, witness: true, final: 'u' };
      const [bounded, safe, sound] = (await check(net, ['bounded()', 'safe()', 'sound()'], options)).answers;
      assert.deepEqual([bounded.value, safe.value, sound.value], [false, false, false]);
      assert.ok(bounded.explanation.includes(bounded.place));
      assertPumps(net, bounded, bounded.place);
      assert.ok(markingsAlong(net, safe.path).at(-1)[safe.place] > 1);
      if (sound.violates === 'boundedness') assertPumps(net, sound, sound.place);
      assert.equal((await answerTo(net, `max(${bounded.place})`, { engine })).value, 'unbounded');
    }
  });
  await t.notThrowsAsync(fc.assert(property, runs(6)));
});

const GROWING = netOf({ i: 1, p: 0, q: 0, r: 0 }, { enter: 'i > p', grow: 'p > p q', stop: 'p > r' });

test.serial('a maximum is "unbounded" only for a term that grows', async (t) => {
  const { answers } = await check(GROWING, ['max(q)', 'max(2 * q - r)', 'max(p + r)', 'min(q)'], {
    witness: true,
  });
  t.deepEqual(
    answers.map(({ value }) => value),
    ['unbounded', 'unbounded', 1, 0],
  );
  for (const answer of answers.slice(0, 2)) assertPumps(GROWING, answer, 'q');
  t.not((await answerTo(GROWING, 'max(q, q < 5)', { timeout: 0.3 })).value, 'unbounded');
});

test.serial('a loop that adds tokens proves nothing if a test or a capacity ends it', async (t) => {
  const inhibited = netOf(
    { p: 1, q: 0 },
    { grow: ['p > p q', { inhibitors: [{ place: 'q', weight: 40 }] }] },
  );
  const capped = netOf({ p: 1, q: 0 }, { grow: 'p > p q' });
  capped.places[1].capacity = 40;
  for (const net of [inhibited, capped])
    for (const engine of ENGINES)
      t.deepEqual(await valuesOf(net, ['bounded()', 'max(q)', 'F deadlock'], { engine }), [true, 40, true]);
});

test.serial('a counterexample in an unbounded net may grow as it goes round', async (t) => {
  const counted = (place, least) => ['least', place, least];
  const holds = ([, place, least], marking) => marking[place] >= least;
  const formulas = {
    'F r': ['F', counted('r', 1)],
    'G F (r >= 1)': ['G', ['F', counted('r', 1)]],
    'G (q >= 3 -> F r)': ['G', ['->', counted('q', 3), ['F', counted('r', 1)]]],
    'G !(q >= 5)': ['G', ['!', counted('q', 5)]],
  };
  const { answers } = await check(GROWING, Object.keys(formulas), { witness: true });
  for (const [i, formula] of Object.values(formulas).entries()) {
    const { value, path, loop } = answers[i];
    t.false(value);
    if (loop === undefined) t.is(markingsAlong(GROWING, path).at(-1).r, 1);
    else assertPumps(GROWING, answers[i]);
    // After five more rounds, no comparison of these formulas changes again.
    const markings = markingsAlong(GROWING, path);
    const cycle = loop === undefined ? [] : markings.slice(loop / 2 + 1);
    for (let round = 1; round <= 5; round++)
      markings.push(...cycle.map((marking) => ({ ...marking, q: marking.q + round * cycle.length })));
    t.false(holdsOnLasso(formula, markings, markings.length - 1, holds));
  }
});

test.serial('a growing loop is no counterexample if later rounds differ, or if it is unfair', async (t) => {
  const endless = netOf({ p: 1, q: 0 }, { grow: 'p > p q' });
  t.false(
    (await valuesOf(endless, ['F q > 50', 'F G q > 2', 'G F q != 1'], { timeout: 0.3 })).includes(false),
  );
  t.not((await answerTo(GROWING, 'F r', { fair: ['weak'], timeout: 0.3 })).value, false);
  // The first round does not enable `take`, but all later ones do.
  const late = netOf({ p: 1, q: 0, r: 0 }, { grow: 'p > p q', take: 'q > r' });
  t.not((await answerTo(late, 'F r', { fair: ['weak'], timeout: 0.3 })).value, false);
});

/** Asserts what is known of a workflow from the way it was built. */
async function assertWorkflow(net, flaw, engine) {
  const answer = await answerTo(net, 'sound()', { engine, witness: true });
  assert.equal(answer.value, !flaw, answer.reason);
  if (!flaw) return;
  assert.ok(FLAWS[flaw].violates.includes(answer.violates), answer.violates);
  if (flaw === 'a dead transition') assert.deepEqual(answer.transitions, ['flaw2']);
  else if (answer.violates === 'no dead transitions') assert.ok(answer.transitions.includes('flaw2'));
  else if (answer.violates === 'boundedness') assertPumps(net, answer, answer.place);
  else {
    const last = markingsAlong(net, answer.path).at(-1);
    assert.ok(answer.violates === 'option to complete' || isAbove(last, { sink: 1 }));
  }
}

for (const flaw of [undefined, ...Object.keys(FLAWS)]) {
  const title = flaw ? `with ${flaw} is not sound` : 'without a flaw is sound';

  test.serial(
    `${longIf(flaw !== undefined && flaw !== Object.keys(FLAWS)[0])}a workflow of 40 transitions ${title}`,
    async (t) => {
      for (const seed of [1, 2, 3]) {
        const net = workflow(40, { seed, flaw });
        t.is(net.transitions.length, 40);
        for (const engine of ENGINES) await assertWorkflow(net, flaw, engine);
        if (!new Reference(net, { semantics: 'st', maxDim: 1 }).explore(1000)) continue;
        const kripke = new Kripke(net, {}, 'markings');
        await assertVerdicts(kripke, [{ sink: 1 }], VERDICTS, ['auto'], { witness: true });
      }
    },
  );

  test.serial(`long: a workflow of 1000 transitions ${title}`, async (t) => {
    for (const seed of [1, 2])
      await t.notThrowsAsync(assertWorkflow(workflow(1000, { seed, flaw }), flaw, 'auto'));
  });
}
