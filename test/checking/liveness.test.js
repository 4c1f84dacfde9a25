// LTL, fairness and nested witnesses against the naive reference.
import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { check } from 'hdaflow';
import { hdaflow, records, refused, scratch } from '../support/cli.js';
import { GRAMMARS, Kripke, tagged, textOf } from '../support/ctl.js';
import { FAIRNESS_KINDS, withFairness } from '../support/fairness.js';
import { assertAnswer, CHANGING, LTL } from '../support/ltl.js';
import { cases, entangled, netOf, runs, SEMANTICS } from '../support/nets.js';
import { entangledAndBusy, restless } from '../support/restless.js';

const ENGINES = ['explicit', 'symbolic', 'auto'];
const valuesOf = async (...args) => (await check(...args)).answers.map(({ value }) => value);
const exactly = (length, item) => fc.array(item, { minLength: length, maxLength: length });

function questions(over) {
  const [changing, { formula, query }] = [CHANGING[over], GRAMMARS[over]];
  const lasting = fc.oneof(tagged('EG AF', changing), tagged('AU', changing, changing));
  const recurring = fc.oneof(changing, tagged('-> ||', changing, changing));
  const progress = tagged('G', tagged('F', recurring));
  const further = fc.oneof(lasting, tagged('!', lasting), tagged('EX EF AG', lasting));
  const nested = fc.oneof(
    tagged('EF AG EX AX EG AF count', further),
    tagged('EF AG', tagged('&& || -> <->', changing, further)),
    tagged('EU AU', fc.oneof(changing, formula), further),
    tagged('max min', fc.constant(['place', 'p']), further),
  );
  return fc.record({
    asked: fc
      .tuple(
        exactly(8, LTL[over]),
        exactly(5, progress),
        exactly(3, lasting),
        exactly(4, nested),
        exactly(2, query),
      )
      .map((lists) => lists.flat()),
    responses: exactly(2, fc.tuple(changing, changing)),
  });
}

const SUBJECTS = [
  ['restless nets', 'markings', restless('st', 'markings')],
  [
    'random nets',
    'markings',
    fc.oneof(...['plain', 'wide', 'tests'].map((kind) => cases(kind, 'st', fc.constant(1)))),
  ],
  ...SEMANTICS.map((semantics) => [`restless nets, ${semantics}`, 'cells', restless(semantics)]),
  [
    'random nets',
    'cells',
    fc.oneof(cases('plain', 'a-posteriori'), ...SEMANTICS.map((each) => cases('tests', each))),
  ],
  ...['a-priori', 'a-priori-step'].map((semantics) => [
    `joint terminators, ${semantics}`,
    'cells',
    fc.oneof(entangled(semantics), { weight: 3, arbitrary: entangledAndBusy(semantics) }),
  ]),
  ['G-nets', 'markings', cases('memory', 'st', fc.constant(1)), ['explicit', 'auto']],
  ['G-nets', 'cells', cases('memory', 'st'), ['explicit', 'auto']],
];

const QUICK = ['restless nets', 'restless nets, st', 'G-nets'];

SUBJECTS.forEach(([title, over, subjects, engines = ENGINES], row) => {
  const agrees = async ({ net, rules, fair }, { asked, responses }, witness) => {
    const kripke = new Kripke(net, rules, over, fair);
    const queries = [...responses.map(([p, q]) => ['AG', ['->', p, ['AF', q]]]), ...asked];
    const texts = queries.map((query) => textOf(query, net));
    for (const engine of engines) {
      const { answers } = await check(net, texts, {
        ...(over === 'cells' && rules),
        over,
        fair,
        engine,
        witness,
      });
      assert.equal(answers.length, queries.length);
      answers.forEach((answer, i) => {
        try {
          assert.deepEqual([answer.over, answer.decided], [over, true]);
          assertAnswer(kripke, queries[i], answer, { witness });
          if (witness && responses[i] && !answer.value) kripke.assertStarves(...responses[i], answer);
        } catch (cause) {
          throw new Error(`${engine}: ${cause.message}\n${JSON.stringify(answer)}`, { cause });
        }
      });
    }
  };

  const round = (count) => async (t) => {
    for (const [column, kind] of FAIRNESS_KINDS.entries()) {
      const witness = fc.constantFrom(true, true, true, false);
      const property = fc.asyncProperty(withFairness(subjects, [kind]), questions(over), witness, agrees);
      // With so few runs, each kind needs nets of its own, and not the smallest. Shrinking would start a thread each step.
      const { seed } = runs(count);
      const own = 1000 * seed + 10 * row + column;
      await fc.assert(property, { ...runs(count), seed: own, unbiased: true, endOnFailure: true });
    }
    t.pass();
  };
  // The long test begins with the same cases.
  if (QUICK.includes(title))
    test.serial(`answers and witnesses are right under each fairness (${title}, ${over})`, round(1));
  test.serial(`long: answers and witnesses are right on many more (${title}, ${over})`, round(12));
});

const WRITE = 'tr write want x -> done x  pl want (1)  pl x (1)  pl idle (1)';

test.serial('a writer that is always enabled over markings can be kept out over cells', async (t) => {
  const file = scratch(t);
  const taking = file('taking.net', `${WRITE}  tr look idle x -> idle x`);
  const reading = file('reading.net', `${WRITE}  tr look idle x?1 -> idle`);
  for (const [net, options, value] of [
    [taking, {}, false],
    [taking, { fair: ['ending'] }, false],
    [taking, { fair: ['weak'] }, true],
    [taking, { fair: ['weak:look'] }, false],
    [taking, { fair: ['weak'], over: 'cells' }, false],
    [taking, { fair: ['strong:write'], over: 'cells' }, true],
    [reading, { semantics: 'st' }, false],
    [reading, { fair: ['weak'], semantics: 'st' }, true],
  ])
    t.deepEqual(
      await valuesOf(net, ['F done', 'AF done', '!EG !done'], options),
      [value, value, value],
      JSON.stringify(options),
    );
});

test.serial('an event may run for ever unless some fairness is assumed', async (t) => {
  const net = netOf({ p: 1, q: 0, u: 1 }, { slow: 'p > q', spin: 'u > u' });
  const ends = ['G (running(slow) -> F q)', 'AG (running(slow) -> AF q)'];
  t.deepEqual(await valuesOf(net, ends), [false, false]);
  for (const fair of ['ending', 'weak:spin', 'strong:spin'])
    t.deepEqual(await valuesOf(net, [...ends, 'F running(slow)'], { fair: [fair] }), [true, true, false]);
});

test.serial("a transition's own fairness counts only when it is asked for", async (t) => {
  // `leave` is enabled only every other step.
  const netWith = (fair) =>
    netOf({ p: 1, q: 0, r: 0 }, { go: 'p > q', back: 'q > p', leave: ['p > r', { fair }] });
  t.deepEqual(await valuesOf(netWith('strong'), 'F r'), [false]);
  t.deepEqual(await valuesOf(netWith('strong'), 'F r', { fair: ['weak'] }), [false]);
  t.deepEqual(await valuesOf(netWith('weak'), 'F r', { fair: ['file'] }), [false]);
  t.deepEqual(await valuesOf(netWith('strong'), 'F r', { fair: ['file'] }), [true]);
});

test.serial('a deadlock repeats for ever in LTL, and a path to it has no loop', async (t) => {
  const net = netOf({ p: 1, q: 0 }, { a: 'p > q' });
  t.deepEqual(await valuesOf(net, ['X X q', 'X X p', 'AX AX p', 'F G deadlock']), [true, false, true, true]);
  const [{ path, loop }] = (await check(net, 'G F p', { witness: true })).answers;
  t.deepEqual([path.length, loop], [2, undefined]);
});

test.serial('`then` goes on through several operators', async (t) => {
  const net = netOf({ p: 1, q: 0, r: 0, s: 0 }, { a: 'p > q', b: 'q > r', c: 'r > s', d: 's > s' });
  const fired = ({ path, loop, then }) => [
    path
      .filter(({ kind }) => kind === 'starter')
      .map(({ events }, i) => (2 * i === loop ? '*' : '') + events)
      .join(''),
    ...(then ? fired(then) : []),
  ];
  for (const engine of ENGINES) {
    const asked = ['EF (q && EX (r && EG !p))', 'max(q, EF (r && EX s))', 'EF (q && EF (q || p))'];
    const { answers } = await check(net, asked, { engine, witness: true });
    t.deepEqual(answers.map(fired), [['a', 'b', 'c*d'], ['a', 'b', 'c'], ['a']]);
  }
});

test.serial('--fair may be repeated, and what it does not know is refused', async (t) => {
  const net = scratch(t)('n.net', 'tr a p -> q  tr b r -> s  tr spin u -> u  pl p (1)  pl r (1)  pl u (1)');
  const asking = (...fair) =>
    hdaflow(['check', net, ...fair.flatMap((each) => ['--fair', each]), 'F (q && s)', '--json']);
  const unfair = await asking('weak:a');
  t.like(records(unfair.stdout), [{ value: false, decided: true }]);
  t.is(unfair.code, 4);
  for (const fair of [['weak:a', 'strong:b'], ['weak:a,b'], ['strong']])
    t.is((await asking(...fair)).code, 0);
  refused(t, await asking('just'), /--fair/);
  refused(t, await asking('weak:nobody'), /nobody/);
});
