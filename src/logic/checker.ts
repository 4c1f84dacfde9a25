import type { Task } from '../base/task.js';
import { and, atLeast, isPathFormula, valueOf, type Formula, type PathFormula } from './formula.js';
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
  if (query.kind === 'dead' || query.kind === 'run' || query.kind === 'delay')
    throw new TypeError('the sets of states do not answer this');
  if (query.kind === 'dying') {
    const found = yield* sets.dying(query.groups);
    return found === undefined ? found : found !== null;
  }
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
  const { initial } = sets;
  if (query.kind === 'dying') {
    const { group, states } = (yield* sets.dying(query.groups))!;
    return { ...(yield* sets.pathTo(query.key, initial, states)), group };
  }
  if (query.kind === 'truth') return yield* pathOf(sets, query.formula, initial);
  const goal = query.kind === 'max' ? and(query.where, atLeast(query.term, Number(value))) : targetOf(query)!;
  const path = yield* sets.pathTo(query.key, initial, yield* statesWhere(sets, goal));
  return yield* continued(sets, initial, path, goal);
}

function* pathOf<Set, State>(sets: StateSets<Set, State>, formula: PathFormula, from: State): Task<Witness> {
  const next = formula.kind === 'EU' ? formula.goal : formula.operand;
  const set = yield* statesWhere(sets, next);
  if (formula.kind === 'EG') return yield* sets.lassoIn(formula.key, from, set);
  if (formula.kind !== 'EU')
    return yield* continued(sets, from, { moves: sets.edgeInto(from, set), grade: 'shortest' }, next);
  const hold = valueOf(formula.hold) ? undefined : yield* statesWhere(sets, formula.hold);
  return yield* continued(sets, from, yield* sets.pathTo(formula.key, from, set, hold), next);
}

/** Adds what there is to show of the formula that holds at the end of a path. */
function* continued<Set, State>(
  sets: StateSets<Set, State>,
  from: State,
  path: Witness,
  formula: Formula,
): Task<Witness> {
  if (formula.isPlain) return path;
  const then = yield* shown(sets, formula, yield* sets.after(from, path.moves));
  return then ? { ...path, then } : path;
}

/** A path for a formula that holds in a state, if it holds by one. */
function* shown<Set, State>(
  sets: StateSets<Set, State>,
  formula: Formula,
  state: State,
): Task<Witness | undefined> {
  if (isPathFormula(formula)) {
    const path = yield* pathOf(sets, formula, state);
    return path.moves.length > 0 ? path : path.then;
  }
  for (const part of 'parts' in formula && !formula.isPlain ? formula.parts : []) {
    if (formula.kind === 'or' && !sets.has(yield* statesWhere(sets, part), state)) continue;
    const path = yield* shown(sets, part, state);
    if (path ?? formula.kind === 'or') return path;
  }
  return undefined;
}
