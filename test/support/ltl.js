// Random formulas of LTL, and their truth by the textbook's tableau. It shares no code with the checker.
// Formulas are lists as in ctl.js, whose `textOf` writes them too.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { GRAMMARS, tagged } from './ctl.js';
import { fairComponents } from './fairness.js';
import { netOf } from './nets.js';
import { assertReplays } from './replays.js';

export { textOf } from './ctl.js';

const TEMPORAL = ['X', 'F', 'G', 'U', 'W', 'R'];
const CONNECTIVES = ['!', '&&', '||', '->', '<->'];

function temporalCount([operator, ...operands]) {
  if (!TEMPORAL.includes(operator) && !CONNECTIVES.includes(operator)) return 0;
  return operands.reduce((sum, operand) => sum + temporalCount(operand), +TEMPORAL.includes(operator));
}

export const isLtl = (formula) => temporalCount(formula) > 0;

/** Formulas over some conditions, with one to `most` temporal operators. Each of those doubles the tableau. */
export function ltlOver(condition, most = 4) {
  const temporal = (lower) => fc.oneof(tagged('X F G F G', lower), tagged('U W R', lower, lower));
  const above = (lower) =>
    fc.oneof(
      condition,
      temporal(lower),
      temporal(lower),
      tagged('!', lower),
      tagged('&& || -> <->', lower, lower),
    );
  // Fairness decides these shapes, and chance seldom makes them.
  const progress = fc.oneof(
    tagged('F', condition),
    tagged('G', tagged('F', condition)),
    tagged('F', tagged('G', condition)),
    tagged('G', tagged('->', condition, tagged('F', condition))),
  );
  const twice = above(above(condition));
  return fc
    .oneof(progress, tagged('&& || ->', progress, progress), twice, above(twice))
    .filter((formula) => isLtl(formula) && temporalCount(formula) <= most);
}

/** Most random comparisons never change along a path. These do. */
export const CHANGING = Object.fromEntries(
  ['markings', 'cells'].map((over) => {
    const one = fc.tuple(fc.nat(5));
    const atom = fc.oneof(
      tagged('nonzero', tagged('place', fc.constantFrom('p', 'q', 'r', 's', 'u'))),
      tagged('enabled', one),
      ...(over === 'cells' ? [tagged('nonzero', tagged('running', one))] : []),
    );
    return [over, fc.oneof(atom, tagged('!', atom))];
  }),
);

export const LTL = Object.fromEntries(
  Object.entries(CHANGING).map(([over, changing]) => [
    over,
    ltlOver(fc.oneof(changing, changing, GRAMMARS[over].atom, GRAMMARS[over].condition)),
  ]),
);

const connect = (operator, f, g) =>
  operator === '!'
    ? !f
    : operator === '&&'
      ? f && g
      : operator === '||'
        ? f || g
        : operator === '->'
          ? !f || g
          : f === g;

/**
 * The truth of a formula on the path that goes through `states`, and then again and again through those from `start` on.
 * `holds(condition, state)` judges the parts without temporal operators.
 */
export function holdsOnLasso(formula, states, start, holds) {
  const next = (at) => (at + 1 < states.length ? at + 1 : start);
  // After as many steps as there are states, nothing new comes.
  const scan = (at, verdict, otherwise) => {
    for (let steps = 0; steps < states.length; steps++, at = next(at))
      if (verdict(at) !== undefined) return verdict(at);
    return otherwise;
  };
  const truths = (part) => {
    if (!isLtl(part)) return states.map((state) => holds(part, state));
    const [operator, f, g] = [part[0], ...part.slice(1).map(truths)];
    const until = (at) => (g[at] ? true : f[at] ? undefined : false);
    const truth = {
      X: (from) => f[next(from)],
      F: (from) => scan(from, (at) => (f[at] ? true : undefined), false),
      G: (from) => scan(from, (at) => (f[at] ? undefined : false), true),
      U: (from) => scan(from, until, false),
      W: (from) => scan(from, until, true),
      R: (from) => scan(from, (at) => (!g[at] ? false : f[at] ? true : undefined), true),
    }[operator];
    return states.map((_, at) => (truth ? truth(at) : connect(operator, f[at], g?.[at])));
  };
  return truths(formula)[0];
}

/** The `holds` of `holdsOnLasso` for the states of a `Kripke`. */
export function judgeOf(kripke) {
  const known = new Map();
  return (condition, state) => {
    if (!known.has(condition)) known.set(condition, kripke.where(condition));
    return known.get(condition).has(state);
  };
}

/** The same formula with no temporal operators but `X` and `U`. */
function withUntil(formula) {
  if (!isLtl(formula)) return formula;
  const [operator, f, g] = [formula[0], ...formula.slice(1).map(withUntil)];
  const not = (operand) => ['!', operand];
  if (operator === 'F') return ['U', ['true'], f];
  if (operator === 'G') return not(['U', ['true'], not(f)]);
  if (operator === 'R') return not(['U', not(f), not(g)]);
  if (operator === 'W') return not(['U', not(g), ['&&', not(f), not(g)]]);
  return g ? [operator, f, g] : [operator, f];
}

/**
 * Whether all fair paths of a `Kripke` satisfy a formula. A node of the tableau is a state with a guess, which has a bit
 * for each `X f` and each `f U g`: whether `f`, or `f U g`, holds in the next state.
 */
export function ltlValue(kripke, formula) {
  const [holds, guessed, tests] = [judgeOf(kripke), [], new Map()];
  const testOf = (part) => {
    if (!tests.has(part)) tests.set(part, newTest(part));
    return tests.get(part);
  };
  const newTest = (part) => {
    if (!isLtl(part)) return ({ state }) => holds(part, state);
    const [operator, f, g] = [part[0], ...part.slice(1).map(testOf)];
    if (CONNECTIVES.includes(operator)) return (node) => connect(operator, f(node), g?.(node));
    const bit = 1 << guessed.length;
    const isGuessed = ({ guess }) => (guess & bit) !== 0;
    const test = operator === 'X' ? isGuessed : (node) => g(node) || (f(node) && isGuessed(node));
    guessed.push(operator === 'X' ? { bit, subject: f } : { bit, subject: test, goal: g });
    return test;
  };
  const whole = testOf(withUntil(formula));
  const nodesAt = new Map(
    kripke.states.map((state) => [
      state,
      Array.from({ length: 2 ** guessed.length }, (_, guess) => {
        const confirms = guessed.reduce((sum, { bit, subject }) => sum + bit * subject({ state, guess }), 0);
        return { state, guess, confirms };
      }),
    ]),
  );
  const reached = new Set(nodesAt.get(kripke.states[0]).filter((node) => !whole(node)));
  for (const node of reached) {
    const edges = kripke.edges(node.state);
    // A deadlock repeats for ever.
    node.edges = (edges.length > 0 ? edges : [{ to: node.state }]).flatMap((edge) =>
      nodesAt
        .get(edge.to)
        .filter(({ confirms }) => confirms === node.guess)
        .map((to) => ({ kind: edge.kind, ids: edge.ids, to })),
    );
    for (const { to } of node.edges) reached.add(to);
  }
  const counterexamples = fairComponents([...reached], {
    edges: (node) => node.edges,
    offered: (node) => kripke.edges(node.state),
    duties: kripke.duties,
    // No until may put off its goal for ever.
    accepts: (nodes) =>
      guessed.every(({ subject, goal }) => !goal || nodes.some((node) => !subject(node) || goal(node))),
  });
  return counterexamples.length === 0;
}

/** Asserts that just a false answer has a path, and that this is fair, is maximal, and breaks the formula. */
export function assertLtlWitness(kripke, formula, answer) {
  assert.equal(answer.path !== undefined, answer.value === false, `the path of ${answer.formula}`);
  assert.equal(answer.then, undefined);
  if (answer.path === undefined) return;
  const { states, start } = kripke.follow(answer);
  if (start === undefined) assert.deepEqual(kripke.edges(states.at(-1)), [], 'the path stops too soon');
  const lasso = start === undefined ? [states, states.length - 1] : [states.slice(0, -1), start];
  assert.ok(!holdsOnLasso(formula, ...lasso, judgeOf(kripke)), `the path satisfies ${answer.formula}`);
}

/** Asserts the value of an answer in LTL or CTL, and unless told otherwise its witness. */
export function assertAnswer(kripke, query, answer, { witness = true } = {}) {
  const value = isLtl(query) ? ltlValue(kripke, query) : kripke.value(query);
  assert.equal(
    answer.value,
    value,
    `${answer.formula} is ${value}, not ${answer.value} ${answer.reason ?? ''}`,
  );
  if (!witness) assert.equal(answer.path, undefined);
  else if (isLtl(query)) assertLtlWitness(kripke, query, answer);
  else kripke.assertWitness(query, answer);
  assertReplays(kripke.net, kripke.rules, answer);
}

/** A net whose only run spells `letters`, each a list of the `atoms` that hold. It goes on at `start`, or else stops. */
export function wordNet(atoms, letters, start) {
  const placesAt = (at) => [`at${at}`, ...letters[at]];
  const places = [...atoms, ...letters.map((_, at) => `at${at}`)];
  const moves = letters.flatMap((_, at) => {
    const next = at + 1 < letters.length ? at + 1 : start;
    return next === undefined
      ? []
      : [[`step${at}`, `${placesAt(at).join(' ')} > ${placesAt(next).join(' ')}`]];
  });
  return netOf(
    Object.fromEntries(places.map((id) => [id, +placesAt(0).includes(id)])),
    Object.fromEntries(moves),
  );
}

/** A net that can spell every word from its second state on. So `X f` holds in it just if `f` is valid. */
export function everyWordNet(atoms) {
  const tokens = atoms.flatMap((atom) => [
    [atom, 0],
    [`no_${atom}`, 1],
  ]);
  const letters = Array.from({ length: 2 ** atoms.length }, (_, bits) =>
    atoms.map((atom, at) => ((bits >> at) & 1 ? atom : `no_${atom}`)).join(' '),
  );
  const moves = letters.flatMap((from, i) => letters.map((to, j) => [`t${i}_${j}`, `${from} > ${to}`]));
  return netOf(Object.fromEntries(tokens), Object.fromEntries(moves));
}
