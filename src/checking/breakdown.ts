import { EU, isPathFormula, outermost, truth, valueOf, type Formula, type Over } from '../logic/formula.js';
import { constantOf, joined, negated, now, split, withConditions, type Ltl } from '../logic/ltl.js';
import {
  hasWitness,
  needsNoEdges,
  type BasicForm,
  type Query,
  type Value,
  type Witness,
} from '../logic/queries.js';
import { given, inState, withOperands } from '../logic/simplify.js';
import { scaled } from '../logic/terms.js';
import { Verdicts, type Clause, type Finding } from '../logic/verdicts.js';
import type { Question } from './question.js';
import type { Questions } from './questions.js';

/** What is known of the answer to a query. */
export interface Outcome {
  value?: Value;
  witness?: Witness;
  finding?: Finding;
  /** The questions that it rests on, and those that it is waiting for. */
  settled: Question[];
  open: Question[];
}

/** The questions that a query comes down to, and how its answer follows from theirs. */
export interface Breakdown {
  questions: Question[];
  outcome(): Outcome;
}

type Of<Kind> = Query & { kind: Kind };

const isSettled = ({ value }: Question): boolean => value !== undefined;

export function breakDown(
  query: Exclude<Query, { kind: 'unsupported' }>,
  all: Questions,
  wantsPath: boolean,
): Breakdown {
  switch (query.kind) {
    case 'truth':
      return ofFormula(query, all, wantsPath && query.isExplained);
    case 'ltl':
      return ofClauses(clausesOfLtl(query, all, wantsPath), false, all, wantsPath);
    case 'verdict': {
      const clauses = new Verdicts(all.model, all.invariants, query.over).clausesOf(
        query.verdict,
        query.finals,
      );
      return ofClauses(clauses, query.verdict === 'stable', all, wantsPath);
    }
    default:
      return ofQuestion(soleQuestionOf(query, all, wantsPath), query.kind === 'min', wantsPath);
  }
}

/** The path that explains some questions, or else those that might still get one. */
function pathAmong(questions: Question[]): Pick<Outcome, 'witness' | 'open'> {
  const explaining = questions.filter((each) => isSettled(each) && hasWitness(each.query, each.value!));
  const shown = explaining.find(({ witness }) => witness);
  return {
    witness: shown?.witness,
    open: (shown ? [shown] : explaining).filter((each) => each.lacks ?? each.failure),
  };
}

function ofFormula({ formula: asked, over }: Of<'truth'>, all: Questions, isExplained: boolean): Breakdown {
  const initially = (formula: Formula): Formula =>
    inState(all.simplifier(over)(formula), (condition) => all.holdsAtFirst(condition, over));
  // A witness is for the outermost operator as it is written, so only its operands may change.
  const formula = isExplained ? asked : initially(asked);
  const byKey = new Map<string, Question>();
  for (const path of outermost([formula], isPathFormula)) {
    const question = all.for(
      { kind: 'truth', formula: isExplained ? withOperands(path, all.simplifier(over, true)) : path },
      over,
      isExplained,
    );
    const value = isExplained ? valueOf(initially(path)) : undefined;
    if (value !== undefined) question.settle(value, 'TOPOLOGICAL');
    if (value && needsNoEdges(question.query))
      question.lookAt(all.initialCell(over), 'TOPOLOGICAL', () => ({ moves: [], grade: 'shortest' }));
    byKey.set(path.key, question);
  }
  const questions = [...byKey.values()];
  return {
    questions,
    outcome(): Outcome {
      const rest = given(formula, ({ key }) => byKey.get(key)!.value as boolean | undefined);
      const unknown = outermost([rest], isPathFormula).map(({ key }) => byKey.get(key)!);
      const { witness, open } = pathAmong(isExplained ? questions : []);
      return {
        value: valueOf(rest),
        witness,
        settled: questions.filter(isSettled),
        open: unknown.length > 0 ? unknown : open,
      };
    },
  };
}

function soleQuestionOf(
  query: Of<'max' | 'min' | 'count' | 'run' | 'dead' | 'dying' | 'delay'>,
  all: Questions,
  wantsPath: boolean,
): Question {
  if (!('where' in query)) {
    const question = all.for(query, query.over, wantsPath);
    if (query.kind === 'dead') question.lookAt(all.initialCell(query.over), 'TOPOLOGICAL');
    return question;
  }
  const where = all.simplifier(query.over, wantsPath)(query.where);
  const term = query.kind === 'count' ? undefined : scaled(query.term, query.kind === 'min' ? -1 : 1);
  const form: BasicForm = term ? { kind: 'max', where, term } : { kind: 'count', where };
  const question = all.for(form, query.over, wantsPath);
  if (term) question.ceiling = Math.min(question.ceiling, all.invariants.upperBound(term));
  if (term && where.isPlain)
    question.lookAt(all.initialCell(query.over), 'TOPOLOGICAL', () => ({ moves: [], grade: 'shortest' }));
  if (valueOf(where) === false) question.settle(term ? null : 0, 'TOPOLOGICAL');
  return question;
}

function ofQuestion(question: Question, isNegated: boolean, wantsPath: boolean): Breakdown {
  return {
    questions: [question],
    outcome(): Outcome {
      const { value, witness } = question;
      if (value === undefined) return { settled: [], open: [question] };
      const path = wantsPath
        ? pathAmong([question])
        : { witness: value === 'unbounded' && question.query.kind === 'max' ? witness : undefined, open: [] };
      return {
        value: isNegated && typeof value === 'number' ? 0 - value : value,
        settled: [question],
        ...path,
      };
    },
  };
}

/** One for each way to break the formula. */
function clausesOfLtl({ formula, over }: Of<'ltl'>, all: Questions, wantsPath: boolean): Clause[] {
  const atFirst = (part: Ltl): Ltl => {
    if ('parts' in part) return joined(part.kind, part.parts.map(atFirst));
    return part.kind === 'now' ? now(truth(all.holdsAtFirst(part.condition, over))) : part;
  };
  const ways = split('or', atFirst(withConditions(negated(formula), all.simplifier(over))));
  return ways.map((way) => ({ query: queryFor(way, over, wantsPath), decides: Boolean }));
}

/** Where a finite path tells, and no cycle is wanted, all the methods of CTL serve. */
function queryFor(formula: Ltl, over: Over, wantsPath: boolean): Query {
  const asCtl = (ctl: Formula): Query => ({ kind: 'truth', over, formula: ctl, isExplained: false });
  if (formula.kind === 'now' && (!wantsPath || constantOf(formula) === false))
    return asCtl(formula.condition);
  if (formula.kind === 'U' && formula.left.kind === 'now' && formula.right.kind === 'now' && !wantsPath)
    return asCtl(EU(formula.left.condition, formula.right.condition));
  return { kind: 'run', over, formula };
}

/** Its value is `decisive` as soon as a clause decides, and the other once none can. */
function ofClauses(
  clauses: readonly Clause[],
  decisive: boolean,
  all: Questions,
  wantsPath: boolean,
): Breakdown {
  const parts = clauses.map(({ query, needsPath = false }) =>
    breakDown(query as Parameters<typeof breakDown>[0], all, wantsPath || needsPath),
  );
  return {
    questions: parts.flatMap(({ questions }) => questions),
    outcome(): Outcome {
      const outcomes = parts.map((part, index) => ({ ...part.outcome(), clause: clauses[index] }));
      const deciding = outcomes.filter(({ clause, value }) => value !== undefined && clause.decides(value));
      const unknown = outcomes.filter(({ value }) => value === undefined);
      const chosen = deciding.find(({ open }) => open.length === 0) ?? deciding.at(0);
      if (chosen) {
        const { clause, value, settled, open } = chosen;
        const witness = clause.path?.(chosen.witness) ?? chosen.witness;
        // While its path is missing, another clause may come up with one.
        const awaited = unknown.filter((each) =>
          open.length > 0 ? !witness : each.clause.isAwaited && settled.length === 0,
        );
        return {
          ...{ value: decisive, settled, finding: clause.finding?.(value!, witness) },
          witness: wantsPath ? witness : undefined,
          open: [...open, ...awaited.flatMap((each) => each.open)],
        };
      }
      const isKnown = unknown.every(({ clause }) => clause.isShortcut);
      return {
        value: isKnown ? !decisive : undefined,
        settled: outcomes.flatMap(({ clause, settled }) => (clause.isShortcut ? [] : settled)),
        open: isKnown ? [] : unknown.flatMap(({ open }) => open),
      };
    },
  };
}
