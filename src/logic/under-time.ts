import type { Model } from '../semantics/model.js';
import { isPathFormula, outermost, valueOf, type Formula, type Over } from './formula.js';
import type { Query } from './queries.js';

export const NO_BRANCHING =
  'state classes keep the runs of a timed net, and not its branching. So of CTL only EF and AG of a condition are decided under --time. Ask in LTL';

/** An event that takes time cannot be seen in the markings. */
export const statesUnder = ({ timing }: Model, over: Over): Over => (timing?.hasDurations ? 'cells' : over);

const isReachability = (formula: Formula): boolean =>
  formula.kind === 'EU' && valueOf(formula.hold) === true && formula.goal.isPlain;

function needsBranching(query: Query): boolean {
  if (query.kind === 'verdict') return ['live', 'reversible', 'sound'].includes(query.verdict);
  if (query.kind === 'truth') return !outermost([query.formula], isPathFormula).every(isReachability);
  if (query.kind === 'delay') return !query.goal.isPlain || query.from?.isPlain === false;
  return 'where' in query && !query.where.isPlain;
}

/** A user's query as it can be asked of a model. */
export function askedOf(model: Model, query: Query): Query {
  const over = statesUnder(model, query.over);
  if (model.timing === undefined) return query;
  return needsBranching(query) ? { kind: 'unsupported', over, reason: NO_BRANCHING } : { ...query, over };
}
