// LTL is read as documented, and takes no formula away from the releases without it.
import test from 'ava';
import { check } from 'hdaflow';
import { hdaflow, output, refusedAt, scratch } from '../support/cli.js';
import { everyWordNet, wordNet } from '../support/ltl.js';
import { netOf } from '../support/nets.js';

const valuesOf = async (...args) => (await check(...args)).answers.map(({ value }) => value);

/** Asserts the value of each formula, in a way that shows which of them is wrong. */
async function assertValues(t, net, expected, options) {
  const values = await valuesOf(net, Object.keys(expected), options);
  t.deepEqual(Object.fromEntries(Object.keys(expected).map((text, i) => [text, values[i]])), expected);
}

// A text, what it means, and what it could be mistaken for.
const READINGS = [
  ['!a U b', '(!a) U b', '!(a U b)'],
  ['X a U b', '(X a) U b', 'X (a U b)'],
  ['F a U b', '(F a) U b', 'F (a U b)'],
  ['G a W b', '(G a) W b', 'G (a W b)'],
  ['F a R b', '(F a) R b', 'F (a R b)'],
  ['F a && b', '(F a) && b', 'F (a && b)'],
  ['G a -> b', '(G a) -> b', 'G (a -> b)'],
  ['X a || b', '(X a) || b', 'X (a || b)'],
  ['a && b U c', 'a && (b U c)', '(a && b) U c'],
  ['a U b && c', '(a U b) && c', 'a U (b && c)'],
  ['a || b W c', 'a || (b W c)', '(a || b) W c'],
  ['a R b -> c', '(a R b) -> c', 'a R (b -> c)'],
  ['a U b U c', 'a U (b U c)', '(a U b) U c'],
  ['a W b W c', 'a W (b W c)', '(a W b) W c'],
  ['a R b R c', 'a R (b R c)', '(a R b) R c'],
  ['a U b R c', 'a U (b R c)', '(a U b) R c'],
  ['a R b W c', 'a R (b W c)', '(a R b) W c'],
  ['a U !b U c', 'a U ((!b) U c)', 'a U !(b U c)'],
  ['a U X b', 'a U (X b)', 'a U b'],
  ['F a -> b <-> c', '((F a) -> b) <-> c', '(F a) -> (b <-> c)'],
  ['a <-> b || X c', 'a <-> (b || X c)', '(a <-> b) || X c'],
  ['F a + b > 1', 'F (a && b)', 'F a && F b'],
  ['a > b U c == 0', '(a && !b) U (!c)', 'a U !c'],
  ['not a U b and c', '((!a) U b) && c', '!(a U b) && c'],
  ['G F a', 'G (F (a))', 'F (G (a))'],
  ['G !F a', 'G (!a)', 'G (F (!a))'],
  ['<> a', 'F a', 'G a'],
  ['[] a', 'G a', 'F a'],
  ['[]<>a', 'G F a', 'F G a'],
  ['<>[]!a', 'F G !a', 'G F !a'],
  ['[](a-><>b)', 'G (a -> F b)', 'G a -> F b'],
  ['<> a U b', '(F a) U b', 'F (a U b)'],
  ['a W b', '(a U b) || G a', 'a U b'],
  ['a R b', '!(!a U !b)', 'b W a'],
];

test('the operators of LTL bind and group as documented', async (t) => {
  const same = (one, other) => `X ((${one}) <-> (${other}))`;
  const expected = READINGS.flatMap(([text, meant, mistaken]) => [
    [same(text, meant), true],
    [same(text, mistaken), false],
  ]);
  await assertValues(t, everyWordNet(['a', 'b', 'c']), Object.fromEntries(expected));
});

const STEP = netOf({ p: 1, q: 0 }, { a: 'p > q' });

test('`<->` binds least, and makes no formula LTL', async (t) => {
  await assertValues(t, STEP, {
    'AG (p <-> !q)': true,
    'EF (p<->q)': false,
    'EX q <-> AF q': true,
    'AG p <-> q': true,
    'q -> p <-> q': false,
    'q <-> q || p': false,
    'q && p <-> q': true,
    'count(p <-> deadlock)': 0,
    'count(p <-> !deadlock)': 2,
    'q<-p': false,
    '0-p-p<-1': true,
  });
  t.is((await check(STEP, 'p <-> q', { witness: true })).answers[0].path, undefined);
});

test.serial('CTL mixed with LTL is refused, though one call may have both', async (t) => {
  for (const text of [
    'AG F q',
    'G EF q',
    'F q && EF q',
    'EX p U q',
    'E[p U X q]',
    'A[<> p U q]',
    'G E[p U q]',
    'EF (p W q)',
  ])
    await t.throwsAsync(check(STEP, text), { code: 'BAD_INPUT', message: /CTL.*LTL|LTL.*CTL/ }, text);
  const file = scratch(t)('step.net', 'tr a p -> q  pl p (1)');
  refusedAt(t, await hdaflow(['check', file, 'AG F q']), /LTL/);
  await assertValues(t, STEP, { 'AG EF q': true, 'G F q': true });
});

test('an operator that lacks an operand is refused', async (t) => {
  for (const text of ['F', 'G F', 'p U', 'U q', '<>', '[] []', 'p <->', 'p R R q', 'p X q', '(F p) + 1 > 0'])
    await t.throwsAsync(check(STEP, text), { code: 'BAD_INPUT' }, text);
});

const LETTERS = ['F', 'G', 'X', 'U', 'W', 'R', 'live', 'final', 'initial'];
// Whatever an operator would say of these places differs from what they say themselves.
const NAMED = wordNet(LETTERS, [
  ['F', 'U', 'final'],
  ['F', 'X', 'W', 'live'],
  ['G', 'R', 'initial'],
]);

test('formulas without LTL keep their meaning where places are named like its words', async (t) => {
  await assertValues(t, NAMED, {
    F: true,
    G: false,
    X: false,
    'F - G > 0': true,
    'F -G > 0': true,
    'F-G > 0': true,
    'F - (G) > 0': true,
    'X -1 < 0': true,
    'G - F < 0': true,
    'F + G == 1': true,
    'F * 2 > X': true,
    'F<-G': false,
    'F -> G': false,
    '!F || !G': true,
    'F && U && !W && !R': true,
    'F and not G': true,
    '(F) && !(X)': true,
    'E[F U G]': true,
    'A[F U G]': true,
    'E[(F) U (G)]': true,
    'E[U U W]': true,
    'E[U U U]': true,
    'A[U U R]': false,
    'E[X U G]': false,
    'E[F U X - W > 0]': false,
    'E[F U -G < 0]': true,
    'E[F U !F]': true,
    'E[F U E[X U R]]': true,
    'EF G': true,
    'AG F': false,
    'EX X': true,
    'AX AX AX F': true,
    'max(F - G)': 1,
    'min(F, G)': 0,
    'count(F)': 2,
    live: false,
    'EF live': true,
    final: true,
    initial: false,
    'EF (initial && deadlock)': true,
    'final + initial + live == 1': true,
  });
});

test('such places can stand beside the operators', async (t) => {
  await assertValues(t, NAMED, {
    'G F': false,
    'F G': true,
    'F (G)': true,
    'G (F)': false,
    'G F G': true,
    'G F F': false,
    'F G G': true,
    'X X': true,
    'X X X': false,
    'X !F': false,
    'F U G': true,
    'U U W': true,
    'U U R': false,
    'U U U': true,
    'W W W': false,
    'X R F': true,
    'R R R': false,
    'F U X U R': true,
    'G "F"': false,
    '"F" U "G"': true,
    'G (F - G != 0)': true,
    'G F + G == 1': true,
    'F live': true,
    'G final': false,
  });
});

test('brackets tell a verdict or a condition from a place of its name', async (t) => {
  const expected = {
    'live()': false,
    'initial()': true,
    'final()': false,
    'F final()': true,
    'F G final': false,
  };
  await assertValues(t, NAMED, expected, { final: 'at2+G+R+initial' });
});

const element = (tags, ...parts) =>
  tags.split(' ').reduceRight((text, tag) => `<${tag}>${text}</${tag}>`, parts.join(''));
const contest = (formulas) =>
  element(
    'property-set',
    ...Object.entries(formulas).map(([id, formula]) =>
      element('property', element('id', id), element('formula', formula)),
    ),
  );
const marked = (place) =>
  element('integer-le', element('integer-constant', 1), element('tokens-count place', place));
const until = (before, reach) => element('until', element('before', before), element('reach', reach));

test.serial("the contest's LTL is read", async (t) => {
  const file = scratch(t);
  const net = file('n.net', 'tr a p -> q  tr b q -> p  tr c q -> r  pl p (1)');
  const [p, q, r] = ['p', 'q', 'r'].map(marked);
  const properties = contest({
    often: element('all-paths globally finally', p),
    either: element('all-paths disjunction', element('globally finally', p), element('finally globally', r)),
    twice: element('all-paths next next negation is-fireable transition', 'b'),
    until: element('all-paths', until(p, element('conjunction', q, element('next', r)))),
    never: element('all-paths negation', until(p, r)),
  });
  const { stdout } = await hdaflow([
    'check',
    net,
    '--properties',
    file('ltl.xml', properties),
    '--format',
    'mcc',
  ]);
  const answers = [...stdout.matchAll(/^FORMULA (\w+) (\w+) TECHNIQUES \w/gm)].map((match) => match.slice(1));
  t.deepEqual(Object.fromEntries(answers), {
    often: 'FALSE',
    either: 'TRUE',
    twice: 'TRUE',
    until: 'FALSE',
    never: 'TRUE',
  });
});

test.serial('`A X f` is LTL just in a file that has other LTL', async (t) => {
  const file = scratch(t);
  const net = file('stuck.net', 'tr a q -> p  pl p (1)');
  const both = element('all-paths next', marked('q'));
  const [ctl, ltl] = ['exists-path finally', 'all-paths finally globally'].map((tags) =>
    element(tags, marked('p')),
  );
  const valuesIn = (formulas) => valuesOf(net, [], { properties: file('f.xml', contest(formulas)) });
  t.deepEqual(await valuesIn({ both, ctl }), [true, true]);
  t.deepEqual(await valuesIn({ both, ltl }), [false, true]);
  t.deepEqual(await valuesIn({ ltl, ctl, both }), [true, true, false]);
  t.regex(
    await output(['check', net, '--properties', file('f.txt', 'mine: F G p\nAX q\n')]),
    /^mine: true.*\n2: true/,
  );
});
