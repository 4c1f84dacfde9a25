// Random formulas, and CTL by its fixpoint definitions on the reference automaton. It shares no code with the checker.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { markingKey, Reference } from './reference.js';

// A term or a formula is a list: its operator, and then its operands. A transition is an index, taken modulo their number.
const tagged = (operator, ...operands) => fc.tuple(fc.constantFrom(...operator.split(' ')), ...operands);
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
  return { condition, formula: nested, query };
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

/** The markings or the cells of a net, by key. */
export class Kripke {
  constructor(net, rules, over) {
    Object.assign(this, { net, over });
    this.reference = new Reference(net, over === 'cells' ? rules : { semantics: 'st', maxDim: 1 });
    this.cells = this.reference.explore(2000);
    this.states = [...this.cells]
      .filter(([, { events }]) => over === 'cells' || events.length === 0)
      .map(([key]) => key);
  }

  successors(state) {
    const next = (key) => this.cells.get(key).edges.map(({ to }) => this.reference.key(to));
    return this.over === 'cells' ? next(state) : next(state).flatMap(next);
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
    const [f, g] = [this.where(a), b && this.where(b)];
    const some = (state, set) => this.successors(state).some((next) => set.has(next));
    const every = (state, set) => this.successors(state).every((next) => set.has(next));
    const isDead = (state) => this.successors(state).length === 0;
    const step = {
      '!': (s) => !f.has(s),
      '&&': (s) => f.has(s) && g.has(s),
      '||': (s) => f.has(s) || g.has(s),
      '->': (s) => !f.has(s) || g.has(s),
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

  value(query) {
    const [operator, a, b] = query;
    if (operator === 'count') return this.where(a).size;
    if (operator !== 'max' && operator !== 'min') return this.where(query).has(this.states[0]);
    const values = [...this.where(b)].map((state) => this.number(a, state));
    return values.length > 0 ? Math[operator](...values) + 0 : null;
  }

  /** The states along a path, each step of which must be an edge. */
  replay(path) {
    const states = [this.states[0]];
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

  /** Asserts that an answer has a path exactly if it should, and that this shows what it claims. */
  assertWitness([operator, a, b], { value, path, loop }) {
    const isExtreme = operator === 'max' || operator === 'min';
    const isExplained = isExtreme
      ? value !== null
      : /^[EA][XFGU]$/.test(operator) && value === operator.startsWith('E');
    assert.equal(path !== undefined, isExplained);
    if (!isExplained) return;
    const states = this.replay(path);
    const all = (formula, some = states) => some.every(Set.prototype.has, this.where(formula));
    const [last, before] = [states.slice(-1), states.slice(0, -1)];
    const cycle = loop === undefined ? [] : states.slice(loop / (this.over === 'cells' ? 1 : 2));
    const isMaximal =
      loop === undefined ? this.successors(last[0]).length === 0 : cycle.length > 1 && cycle[0] === last[0];
    const shows = {
      max: () => all(b, last) && this.number(a, last[0]) === value,
      min: () => all(b, last) && this.number(a, last[0]) === value,
      EX: () => states.length === 2 && all(a, last),
      AX: () => states.length === 2 && all(['!', a], last),
      EF: () => all(a, last),
      AG: () => all(['!', a], last),
      EG: () => isMaximal && all(a),
      AF: () => isMaximal && all(['!', a]),
      EU: () => all(a, before) && all(b, last),
      AU: () => all(['!', b]) && (isMaximal || all(['!', a], last)),
    };
    assert.ok(shows[operator]());
  }
}
