// The reference judges the checker, so here it is judged itself: by hand, and by trying all short lassos.
import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { GRAMMARS, Kripke } from '../support/ctl.js';
import { withFairness } from '../support/fairness.js';
import { assertLtlWitness, CHANGING, holdsOnLasso, judgeOf, LTL, ltlValue } from '../support/ltl.js';
import { netOf, runs } from '../support/nets.js';
import { restless } from '../support/restless.js';

const marked = (place) => ['nonzero', ['place', place]];
const ST = { semantics: 'st' };
const writer = (look) => netOf({ want: 1, x: 1, idle: 1, done: 0 }, { write: 'want x > done x', look });
const TAKING = writer('idle x > idle x');
const READING = writer(['idle > idle', { reads: [{ place: 'x', weight: 1 }] }]);

/** The path of an answer over markings that fires these transitions. */
function pathOf({ reference }, ids) {
  let cell = reference.initial;
  return ids.flatMap((id) =>
    ['starter', 'terminator'].map((kind) => {
      cell = reference.edges(cell).find((edge) => edge.kind === kind && edge.events[0].id === id).to;
      return { kind, events: [id], marking: cell.marking, conclist: cell.events.map((event) => event.id) };
    }),
  );
}

test('the reference knows when the writer gets its turn', (t) => {
  for (const [net, over, fair, value] of [
    [TAKING, 'markings', [], false],
    [TAKING, 'markings', ['weak'], true],
    [TAKING, 'markings', ['weak:look'], false],
    [TAKING, 'cells', ['weak'], false],
    [TAKING, 'cells', ['strong:write'], true],
    [READING, 'cells', ['ending'], false],
    [READING, 'cells', ['weak'], true],
  ]) {
    const kripke = new Kripke(net, ST, over, fair);
    t.is(ltlValue(kripke, ['F', marked('done')]), value);
    t.is(kripke.value(['AF', marked('done')]), value);
  }
});

test('the reference refuses a witness that is unfair, stops too soon, or shows nothing', (t) => {
  const [free, fair] = [[], ['weak']].map((each) => new Kripke(TAKING, ST, 'markings', each));
  const [want, done] = [marked('want'), marked('done')];
  const looking = { path: pathOf(free, ['look']), loop: 0 };
  const ltl = (kripke, witness) => () => assertLtlWitness(kripke, ['F', done], { value: false, ...witness });
  t.notThrows(ltl(free, looking));
  t.throws(ltl(fair, looking), { message: /unfair/ });
  t.throws(ltl(free, { path: looking.path }), { message: /too soon/ });
  t.throws(ltl(free, { path: pathOf(free, ['write']), loop: 0 }), { message: /does not close/ });
  const writing = { path: pathOf(free, ['write', 'look']), loop: 2 };
  t.throws(ltl(free, writing), { message: /satisfies/ });
  const nested = (then) => () =>
    free.assertWitness(['AG', ['->', want, ['AF', done]]], { value: false, path: [], then });
  t.notThrows(nested(looking));
  t.throws(nested(writing), { message: /does not explain/ });
  t.throws(nested({ path: [] }), { message: /says nothing/ });
  t.notThrows(() => free.assertStarves(want, done, { path: [], then: looking }));
  t.throws(() => free.assertStarves(want, done, { path: [] }), { message: /nothing starves/ });
});

/** The fair lassos of up to `most` edges, as the arguments of `holdsOnLasso`. */
function* lassosOf(kripke, most, states = [kripke.states[0]], taken = []) {
  const edges = kripke.edges(states.at(-1));
  if (edges.length === 0) yield [states, taken.length];
  for (let start = 0; start < taken.length; start++)
    if (states[start] === states.at(-1) && kripke.isFair(states.slice(start), taken.slice(start)))
      yield [states.slice(0, -1), start];
  if (taken.length < most)
    for (const edge of edges) yield* lassosOf(kripke, most, [...states, edge.to], [...taken, edge]);
}

for (const [over, most] of [
  ['markings', 8],
  ['cells', 9],
]) {
  const subjects = withFairness(restless('st', over));

  test(`long: the tableau agrees with the short lassos (${over})`, (t) => {
    const counts = { false: 0, shown: 0 };
    const formulas = fc.array(LTL[over], { minLength: 6, maxLength: 6 });
    const property = fc.property(subjects, formulas, ({ net, rules, fair }, asked) => {
      const kripke = new Kripke(net, rules, over, fair);
      const [lassos, holds] = [[...lassosOf(kripke, most)], judgeOf(kripke)];
      for (const formula of asked) {
        const isShown = lassos.some((lasso) => !holdsOnLasso(formula, ...lasso, holds));
        const value = ltlValue(kripke, formula);
        assert.ok(!(value && isShown));
        counts.false += !value;
        counts.shown += isShown;
      }
    });
    fc.assert(property, runs(40));
    // Some counterexamples are longer, above all the fair ones over cells.
    t.true(counts.shown > 0.8 * counts.false, JSON.stringify(counts));
    t.log(counts);
  });

  test(`the reference gives LTL and CTL the same value where they say the same (${over})`, (t) => {
    const property = fc.property(subjects, CHANGING[over], CHANGING[over], ({ net, rules, fair }, p, q) => {
      const kripke = new Kripke(net, rules, over, fair);
      for (const [ltl, ctl] of [
        [
          ['U', p, q],
          ['AU', p, q],
        ],
        [
          ['G', ['F', p]],
          ['AG', ['AF', p]],
        ],
        [
          ['G', ['->', p, ['F', q]]],
          ['AG', ['->', p, ['AF', q]]],
        ],
        [
          ['R', p, q],
          ['!', ['EU', ['!', p], ['!', q]]],
        ],
      ])
        assert.equal(ltlValue(kripke, ltl), kripke.value(ctl));
    });
    t.notThrows(() => fc.assert(property, runs(30)));
  });
}

test('fair cycles give the fixpoints of CTL where every path is fair', (t) => {
  const property = fc.property(
    restless('st', 'markings'),
    GRAMMARS.markings.formula,
    ({ net, rules }, formula) => {
      const [free, fair] = [[], ['ending']].map((each) => new Kripke(net, rules, 'markings', each));
      assert.deepEqual(fair.where(formula), free.where(formula));
    },
  );
  t.notThrows(() => fc.assert(property, runs(60)));
});
