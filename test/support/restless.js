// Most random nets soon come to a deadlock, where fairness has nothing to decide. These go on.
import fc from 'fast-check';
import { entangled, netOf } from './nets.js';
import { Reference } from './reference.js';

const isSmall =
  (most) =>
  ({ net, rules }) =>
    new Reference(net, rules).explore(most)?.size > 3;

/** Two processes that go round, over p, q and over r, s, with further moves that may test or borrow a place. */
export function restless(semantics, over = 'cells') {
  const place = fc.constantFrom('p', 'q', 'r', 's', 'u');
  const guard = fc.tuple(fc.constantFrom('none', 'none', 'none', 'borrows', 'reads', 'inhibitors'), place);
  const move = (from, to) =>
    fc.tuple(from, to, guard).map(([source, target, [kind, other]]) => {
      if (kind === 'none' || other === source || other === target) return `${source} > ${target}`;
      if (kind === 'borrows') return `${source} ${other} > ${target} ${other}`;
      return [`${source} > ${target}`, { [kind]: [{ place: other, weight: 1 }] }];
    });
  const rounds = ['pq', 'qp', 'rs', 'sr'].map(([from, to]) => move(fc.constant(from), fc.constant(to)));
  return fc
    .tuple(fc.tuple(...rounds), fc.array(move(place, place), { maxLength: 2 }), fc.nat(1), fc.boolean())
    .map(([round, more, u, autoconcurrency]) => ({
      net: netOf(
        { p: 1, q: 0, r: 1, s: 0, u },
        Object.fromEntries([...round, ...more].map((each, i) => ['abcdef'[i], each])),
      ),
      rules: over === 'cells' ? { semantics, autoconcurrency } : { semantics, maxDim: 1 },
    }))
    .filter(isSmall(200));
}

const hasJointTerminator = ({ edges }) => edges.some(({ events }) => events.length > 1);

/** Events that have a joint terminator, beside one that can run again and again while they wait. */
export const entangledAndBusy = (semantics) =>
  entangled(semantics)
    .filter(({ cells }) => cells && [...cells.values()].some(hasJointTerminator))
    .map(({ net, rules }) => ({
      net: { ...net, transitions: [...net.transitions, ...netOf({}, { e: 'u > u' }).transitions] },
      rules,
    }))
    .filter(isSmall(250));
