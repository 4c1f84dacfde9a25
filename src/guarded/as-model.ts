import { atMost, isPathFormula, junction, not, type Formula, type PathFormula } from '../logic/formula.js';
import { withConditions } from '../logic/ltl.js';
import type { BasicQuery, Witness } from '../logic/queries.js';
import { withOperands } from '../logic/simplify.js';
import { constantTerm, ZERO } from '../logic/terms.js';
import { multiset, type Multiset } from '../net/multiset.js';
import type { Arc, Net } from '../net/net.js';
import { Model } from '../semantics/model.js';
import { resolveRules } from '../semantics/options.js';
import type { Condition } from './conditions.js';
import { isVoid, type Firing, type GuardedNet, type Path } from './net.js';
import type { View } from './view.js';

// A view as an ordinary net with queries about its markings, for an engine that knows no guarded nets.

const arcsOf = (tokens: Multiset): Arc<number>[] =>
  multiset(tokens).map(([place, weight]) => ({ place: `p${place}`, weight }));

export function modelOf({ initial, transitions }: GuardedNet): Model {
  const net: Net = {
    id: 'reduced',
    places: Array.from(initial, (tokens, place) => ({ id: `p${place}`, tokens })),
    transitions: transitions.flatMap(({ guards, effect }, transition) => {
      const needed = guards.map(({ place, least }) => [place, least] as const);
      const limits = guards
        .filter(({ most }) => most < Infinity)
        .map(({ place, most }) => [place, most + 1] as const);
      const arcs = {
        inputs: arcsOf(needed),
        outputs: arcsOf([...needed, ...effect]),
        inhibitors: arcsOf(limits),
      };
      return guards.some(isVoid) ? [] : { id: String(transition), ...arcs };
    }),
  };
  return new Model(net, resolveRules(net, { semantics: 'st', maxDim: 1 }));
}

const formulaOf = (condition: Condition): Formula =>
  condition.kind === 'atLeast'
    ? atMost(constantTerm(condition.least), { ...ZERO, places: condition.sum })
    : junction(condition.kind, condition.parts.map(formulaOf));

/** The query must be about tokens. */
export function queryIn(view: View, query: BasicQuery): BasicQuery {
  const done = new Map<string, Formula>();
  const moved = (formula: Formula): Formula =>
    done.get(formula.key) ?? done.set(formula.key, move(formula)).get(formula.key)!;
  const move = (formula: Formula): Formula => {
    if (formula.isPlain) return formulaOf(view.conditionOf(formula));
    if (isPathFormula(formula)) return withOperands(formula, moved);
    return 'parts' in formula
      ? junction(formula.kind, formula.parts.map(moved))
      : not(moved((formula as Formula & { kind: 'not' }).operand));
  };
  const common = { key: query.key, over: 'markings', wantsPath: query.wantsPath } as const;
  if (query.kind === 'run') return { ...common, kind: 'run', formula: withConditions(query.formula, moved) };
  if (query.kind === 'truth')
    return { ...common, kind: 'truth', formula: moved(query.formula) as PathFormula };
  const { where, term } = query as BasicQuery & { kind: 'max' };
  return {
    ...common,
    kind: 'max',
    where: moved(where),
    term: { ...ZERO, constant: term.constant, places: view.sumOf(term) },
  };
}

/** The first leg of a witness in that model. */
export function pathOf({ events }: Model, { moves, loop }: Witness, isEndless: boolean): Path {
  const firings = moves
    .filter(({ kind }) => kind === 'starter')
    .map(({ events: [event] }): Firing => [Number(events[event].id), 1]);
  return { firings, loop: loop && loop / 2, endsInDeadlock: isEndless && loop === undefined };
}
