// Random formulas, and CTL by its fixpoint definitions on the reference automaton. It shares no code with the checker.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { dutiesOf, fairComponents, neglected } from './fairness.js';
import { markingKey, Reference } from './reference.js';

// A term or a formula is a list: its operator, and then its operands. A transition is an index, taken modulo their number.
export const tagged = (operator, ...operands) =>
  fc.tuple(fc.constantFrom(...operator.split(' ')), ...operands);
const transitions = fc.uniqueArray(fc.nat(5), { minLength: 1, maxLength: 2 });

function grammar(overCells) {
  const place = tagged('place', fc.constantFrom('p', 'q', 'r', 's', 'u'));
  const simple = fc.oneof(
    place,
    place,
    tagged('number', fc.nat(3)),
    ...(overCells ? [tagged('running', transitions), tagged('dim')] : []),
  );
  const term = fc.oneof(
    simple,
    simple,
    tagged('+ -', simple, fc.oneof(simple, tagged('*', fc.nat(3), simple))),
  );
  const comparison = tagged('< <= == != >= >', term, term);
  const atom = fc.oneof(
    comparison,
    comparison,
    tagged('nonzero', term),
    tagged('enabled', transitions),
    tagged('deadlock deadlock true false'),
  );
  const above = (lower, unary, binary) => fc.oneof(lower, tagged(unary, lower), tagged(binary, lower, lower));
  const condition = above(above(atom, '!', '&& || ->'), '!', '&& ||');
  const temporal = (lower) => fc.oneof(tagged('EX EF EG AX AF AG', lower), tagged('EU AU', lower, lower));
  const nested = above(
    fc.oneof(condition, temporal(condition), temporal(above(temporal(atom), '!', '&& || ->'))),
    '!',
    '&& ||',
  );
  const where = fc.oneof(condition, nested);
  const query = fc.oneof(
    temporal(condition),
    tagged('EF AG', condition),
    temporal(nested),
    nested,
    tagged('count', where),
    tagged('max min', term, fc.oneof(fc.constant(['true']), where)),
  );
  return { atom, condition, formula: nested, query };
}

export const GRAMMARS = { markings: grammar(false), cells: grammar(true) };

const idsOf = (indices, net) => [
  ...new Set(indices.map((index) => net.transitions[index % net.transitions.length].id)),
];

export function textOf([operator, a, b], net) {
  const inner = (operand) => `(${textOf(operand, net)})`;
  if (operator === 'place' || operator === 'number') return String(a);
  if (operator === 'running' || operator === 'enabled') return `${operator}(${idsOf(a, net)})`;
  if (operator === 'nonzero') return textOf(a, net);
  if (operator === '*') return `${a} * ${inner(b)}`;
  if (operator === 'max' || operator === 'min') return `${operator}(${textOf(a, net)}, ${textOf(b, net)})`;
  if (operator === 'EU' || operator === 'AU') return `${operator[0]}[${textOf(a, net)} U ${textOf(b, net)}]`;
  return b ? `${inner(a)} ${operator} ${inner(b)}` : a ? `${operator}${inner(a)}` : operator;
}

const not = (formula) => ['!', formula];

/** The existential formulas that say what this one does if it has that value. One of them must hold. */
function existential([operator, a, b], value) {
  if (/^E[XFGU]$/.test(operator)) return value ? [[operator, a, b]] : [];
  if (value) return [];
  if (operator === 'AU')
    return [
      ['EG', not(b)],
      ['EU', not(b), ['&&', not(a), not(b)]],
    ];
  const dual = { AX: 'EX', AF: 'EG', AG: 'EF' }[operator];
  return dual ? [[dual, not(a)]] : [];
}

/** The existential formulas whose paths can help to explain why this one has that value. */
function reasonsFor(formula, value) {
  const [operator, a, b] = formula;
  if (operator === '!') return reasonsFor(a, !value);
  if (operator === '&&' || operator === '||') return [a, b].flatMap((each) => reasonsFor(each, value));
  if (operator === '->') return [...reasonsFor(a, !value), ...reasonsFor(b, value)];
  if (operator === '<->')
    return [a, b].flatMap((each) => [...reasonsFor(each, true), ...reasonsFor(each, false)]);
  // Simplification may drop an operator whose path is empty, as in `EF EF f`.
  return existential(formula, value).flatMap((reason) => [
    reason,
    ...(reason[0] === 'EX' ? [] : reasonsFor(reason[2] ?? reason[1], true)),
  ]);
}

/** The markings or the cells of a net, by key. `fair` lists values of `--fair`. */
export class Kripke {
  #edges = new Map();

  constructor(net, rules, over, fair = []) {
    Object.assign(this, { net, rules, over, duties: dutiesOf(net, fair) });
    this.reference = new Reference(net, over === 'cells' ? rules : { semantics: 'st', maxDim: 1 });
    this.cells = this.reference.explore(2000);
    this.states = [...this.cells]
      .filter(([, { events }]) => over === 'cells' || events.length === 0)
      .map(([key]) => key);
  }

  /** In the form of fairness.js. */
  edges(state) {
    if (!this.#edges.has(state)) {
      const next = (key) =>
        this.cells.get(key).edges.map(({ kind, events, to }) => ({
          kind,
          ids: events.map(({ id }) => id),
          to: this.reference.key(to),
        }));
      const fired = (starter) => next(starter.to).map(({ to }) => ({ ...starter, to }));
      this.#edges.set(state, this.over === 'cells' ? next(state) : next(state).flatMap(fired));
    }
    return this.#edges.get(state);
  }

  successors(state) {
    return this.edges(state).map(({ to }) => to);
  }

  number([operator, a, b], state) {
    const { marking, events } = this.cells.get(state);
    if (operator === 'place') return marking[a];
    if (operator === 'number') return a;
    if (operator === 'dim') return events.length;
    if (operator === 'running') return events.filter(({ id }) => idsOf(a, this.net).includes(id)).length;
    if (operator === '*') return a * this.number(b, state);
    return this.number(a, state) + (operator === '+' ? 1 : -1) * this.number(b, state);
  }

  where([operator, a, b]) {
    const those = (test) => new Set(this.states.filter(test));
    const difference = (state) => this.number(a, state) - this.number(b, state);
    const signs = { '<': [-1], '<=': [-1, 0], '==': [0], '!=': [-1, 1], '>=': [0, 1], '>': [1] }[operator];
    if (signs) return those((state) => signs.includes(Math.sign(difference(state))));
    if (operator === 'true' || operator === 'false') return those(() => operator === 'true');
    if (operator === 'nonzero') return those((state) => this.number(a, state) !== 0);
    if (operator === 'deadlock') return those((state) => this.successors(state).length === 0);
    if (operator === 'enabled')
      return those((state) =>
        this.cells
          .get(state)
          .edges.some(({ kind, events }) => kind === 'starter' && idsOf(a, this.net).includes(events[0].id)),
      );
    if (operator === 'states') return a;
    if (this.duties.length > 0 && operator === 'EG') return this.#fairlyAlways(a);
    if (this.duties.length > 0 && (operator === 'AF' || operator === 'AU'))
      return this.where(not(existential([operator, a, b], false).reduce((x, y) => ['||', x, y])));
    const [f, g] = [this.where(a), b && this.where(b)];
    const some = (state, set) => this.successors(state).some((next) => set.has(next));
    const every = (state, set) => this.successors(state).every((next) => set.has(next));
    const isDead = (state) => this.successors(state).length === 0;
    const step = {
      '!': (s) => !f.has(s),
      '&&': (s) => f.has(s) && g.has(s),
      '||': (s) => f.has(s) || g.has(s),
      '->': (s) => !f.has(s) || g.has(s),
      '<->': (s) => f.has(s) === g.has(s),
      EX: (s) => some(s, f),
      AX: (s) => every(s, f),
      EF: (s, z) => f.has(s) || some(s, z),
      AF: (s, z) => f.has(s) || (!isDead(s) && every(s, z)),
      EG: (s, z) => f.has(s) && (isDead(s) || some(s, z)),
      AG: (s, z) => f.has(s) && every(s, z),
      EU: (s, z) => g.has(s) || (f.has(s) && some(s, z)),
      AU: (s, z) => g.has(s) || (f.has(s) && !isDead(s) && every(s, z)),
    }[operator];
    for (let set = those(() => operator.endsWith('G')); ;) {
      const next = those((state) => step(state, set));
      if (next.size === set.size) return next;
      set = next;
    }
  }

  #fairlyAlways(formula) {
    const inside = this.where(formula);
    const edges = (state) => this.edges(state);
    const cycles = fairComponents([...inside], { edges, offered: edges, duties: this.duties });
    const ends = ['||', ['states', new Set(cycles.flat())], ['&&', ['deadlock'], ['states', inside]]];
    return this.where(['EU', ['states', inside], ends]);
  }

  value(query) {
    const [operator, a, b] = query;
    if (operator === 'count') return this.where(a).size;
    if (operator !== 'max' && operator !== 'min') return this.where(query).has(this.states[0]);
    const values = [...this.where(b)].map((state) => this.number(a, state));
    return values.length > 0 ? Math[operator](...values) + 0 : null;
  }

  /** The states along a path, each step of which must be an edge. */
  replay(path, from = this.states[0]) {
    const states = [from];
    for (const { kind, events, marking, conclist, memory } of path) {
      const key = this.reference.key({
        marking,
        events: conclist.map((id, at) => ({ id, ...memory?.[at] })),
      });
      const isTaken = (edge) =>
        edge.kind === kind &&
        this.reference.key(edge.to) === key &&
        String(edge.events.map(({ id }) => id).sort()) === String(events.toSorted());
      assert.ok(this.cells.get(states.at(-1)).edges.some(isTaken), `no edge leads to ${markingKey(marking)}`);
      states.push(key);
    }
    assert.ok(this.over === 'cells' || path.length % 2 === 0);
    return states.filter((_, at) => this.over === 'cells' || at % 2 === 0);
  }

  /** Whether it is fair to go round these states and edges for ever. */
  isFair(states, edges) {
    return neglected(this.duties, states, edges, (state) => this.edges(state)).length === 0;
  }

  /** The states along a path, and the index of the one at which its cycle begins. A cycle must close, and be fair. */
  follow({ path, loop }, from) {
    const states = this.replay(path, from);
    if (loop === undefined) return { states };
    const start = loop / (this.over === 'cells' ? 1 : 2);
    assert.ok(loop < path.length && states[start] === states.at(-1), 'the loop does not close');
    const taken = path.slice(loop).map(({ kind, events }) => ({ kind, ids: events }));
    assert.ok(this.isFair(states.slice(start), taken), 'the loop is unfair');
    return { states, start };
  }

  /** Whether a path is one that an existential formula asks for, and what follows it explains its end. */
  #shows([operator, a, b], witness, from) {
    const { states, start } = this.follow(witness, from);
    const all = (formula, some) => some.every(Set.prototype.has, this.where(formula));
    const [last, { then }] = [states.at(-1), witness];
    if (operator === 'EG')
      return !then && (start !== undefined || this.edges(last).length === 0) && all(a, states);
    if (start !== undefined || !all(b ?? a, [last])) return false;
    if (operator === 'EX' && states.length !== 2) return false;
    if (operator === 'EU' && !all(a, states.slice(0, -1))) return false;
    if (!then) return true;
    assert.ok(then.path.length > 0 || then.then, '`then` says nothing');
    return reasonsFor(b ?? a, true).some((reason) => this.#shows(reason, then, last));
  }

  /** Asserts that an answer has a path exactly if it should, and that this shows what it claims, as does each `then`. */
  assertWitness(query, answer) {
    const [[operator, a, b], { value, path }] = [query, answer];
    const isExtreme = operator === 'max' || operator === 'min';
    const claims = isExtreme ? (value === null ? [] : [['EF', b]]) : existential(query, value);
    assert.equal(path !== undefined, claims.length > 0);
    if (path === undefined) return;
    if (isExtreme) assert.equal(this.number(a, this.replay(path).at(-1)) + 0, value + 0);
    assert.ok(
      claims.some((claim) => this.#shows(claim, answer)),
      `the path does not explain ${answer.formula}`,
    );
  }

  /** Asserts that the witness of a false `AG (p -> AF q)` leads to `p`, and then goes on fairly for ever without `q`. */
  assertStarves(p, q, answer) {
    const last = this.replay(answer.path).at(-1);
    assert.ok(this.where(p).has(last), 'the path does not lead to the request');
    const rest = answer.then ?? { path: [] };
    assert.ok(this.#shows(['EG', not(q)], rest, last), `nothing starves in ${answer.formula}`);
  }
}
