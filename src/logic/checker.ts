import type { Task } from '../base/task.js';
import { and, atLeast, type Formula, type PathFormula } from './formula.js';
import { hasWitness, targetOf, type BasicQuery, type Value, type Witness } from './queries.js';
import type { StateSets } from './state-sets.js';

/** The reachable states in which a formula holds: the labelling algorithm of Clarke and Emerson. */
export function statesWhere<Set, State>(sets: StateSets<Set, State>, formula: Formula): Task<Set> {
  const { key } = formula;
  return sets.remembered(key, function* () {
    if (formula.isPlain) return yield* sets.where(formula);
    switch (formula.kind) {
      case 'not':
        return yield* sets.complement(yield* statesWhere(sets, formula.operand));
      case 'EX':
        return yield* sets.predecessors(key, yield* statesWhere(sets, formula.operand));
      case 'EG':
        return yield* sets.always(key, yield* statesWhere(sets, formula.operand));
      case 'EU': {
        const goal = yield* statesWhere(sets, formula.goal);
        return sets.isEmpty(goal)
          ? goal
          : yield* sets.until(key, yield* statesWhere(sets, formula.hold), goal);
      }
      default:
        return yield* joined(sets, formula as Formula & { kind: 'and' | 'or' });
    }
  });
}

function* joined<Set, State>(
  sets: StateSets<Set, State>,
  { kind, parts }: Formula & { kind: 'and' | 'or' },
): Task<Set> {
  let set = yield* statesWhere(sets, parts[0]);
  for (const part of parts.slice(1)) {
    if (sets.isEmpty(kind === 'and' ? set : yield* sets.complement(set))) break;
    const other = yield* statesWhere(sets, part);
    set = kind === 'and' ? sets.intersection(set, other) : sets.union(set, other);
  }
  return set;
}

/** The value, unless the engine has seen too few states. A witness is left to `witnessFor`. */
export function* valueFor<Set, State>(
  sets: StateSets<Set, State>,
  query: BasicQuery,
): Task<Value | undefined> {
  if (query.kind === 'dead') throw new TypeError('the sets of states do not tell which transitions start');
  const target = targetOf(query);
  if (query.kind === 'count') return yield* sets.size(yield* statesWhere(sets, target!));
  if (query.kind === 'max') return yield* sets.maximum(yield* statesWhere(sets, target!), query.term);
  if (target === undefined) return sets.has(yield* statesWhere(sets, query.formula), sets.initial);
  // Every state is reachable, so an outermost EF needs no fixpoint, and any part of a disjunction will do.
  let value: boolean | undefined = false;
  for (const part of target.kind === 'or' ? target.parts : [target]) {
    const isEmpty = sets.isEmpty(yield* statesWhere(sets, part));
    if (isEmpty === false) return true;
    if (isEmpty === undefined) value = undefined;
  }
  return value;
}

/** A path that shows a value which `valueFor` has given, if any can. */
export function* witnessFor<Set, State>(
  sets: StateSets<Set, State>,
  query: BasicQuery,
  value: Value,
): Task<Witness | undefined> {
  if (!hasWitness(query, value)) return undefined;
  const target = targetOf(query);
  if (query.kind === 'truth' && target === undefined) return yield* pathOf(sets, query.formula);
  const goal = query.kind === 'max' ? and(target!, atLeast(query.term, Number(value))) : target!;
  return yield* sets.pathTo(yield* statesWhere(sets, goal));
}

function* pathOf<Set, State>(sets: StateSets<Set, State>, formula: PathFormula): Task<Witness> {
  const { initial } = sets;
  if (formula.kind === 'EU')
    return yield* sets.pathTo(yield* statesWhere(sets, formula.goal), yield* statesWhere(sets, formula.hold));
  const set = yield* statesWhere(sets, formula.kind === 'EX' ? formula.operand : formula);
  const successorsIn = (state: State): State[] =>
    [...sets.successors(state)].filter((next) => sets.has(set, next));
  if (formula.kind === 'EX')
    return { moves: yield* sets.movesAlong([initial, successorsIn(initial)[0]]), grade: 'shortest' };
  // Each state of an EG is a deadlock, or has a successor in it. So a walk ends in a deadlock or comes back.
  const states = [initial];
  const positions = new Map<string | number, number>();
  for (; ; yield) {
    positions.set(sets.identify(states.at(-1)!), states.length - 1);
    const successors = successorsIn(states.at(-1)!);
    if (successors.length === 0) return { moves: yield* sets.movesAlong(states), grade: 'short' };
    const earlier = successors.find((next) => positions.has(sets.identify(next)));
    states.push(earlier ?? successors[0]);
    if (earlier === undefined) continue;
    const moves = yield* sets.movesAlong(states);
    const loop = (positions.get(sets.identify(earlier))! * moves.length) / (states.length - 1);
    return { moves, loop, grade: 'short' };
  }
}
