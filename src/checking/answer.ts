import { isDeepStrictEqual } from 'node:util';
import type { Count } from '../base/count.js';
import { parseDecimal } from '../base/decimal.js';
import { finished } from '../base/task.js';
import { remembered } from '../base/remembered.js';
import { pathOf, type PathStep } from '../cells/paths.js';
import type { Over } from '../logic/formula.js';
import type { Witness } from '../logic/queries.js';
import type { Property } from '../logic/reading/property.js';
import type { Finding } from '../logic/verdicts.js';
import { ignoredIn, type Ignored } from '../net/net.js';
import { timesOfRun, type Span } from '../paths/dating.js';
import type { Model } from '../semantics/model.js';
import type { Move } from '../semantics/moves.js';
import { rulesOfPaths, type Rules } from '../semantics/options.js';
import type { Conclusion } from './agenda.js';

/** A path, and how it goes on. */
export interface WitnessPath {
  path: PathStep[];
  /** If it goes on for ever, the number of its edges that come before the cycle. */
  loop?: number;
  /** Goes on from its last state, to explain a nested operator. */
  then?: WitnessPath;
}

const METHOD_NAMES = {
  TOPOLOGICAL: 'structure',
  RANDOM_WALK: 'random runs',
  EXPLICIT: 'explicit',
  DECISION_DIAGRAMS: 'decision diagrams',
  STATE_EQUATION: 'state equation',
  LOCAL_SEARCH: 'local search',
  STRUCTURAL_REDUCTION: 'diagrams of a reduced net',
};

/** With `witness` it has a `path` that explains the outermost operator, and any rules that `replay` needs for it. A verdict on the whole net says what it has found. */
export interface Answer
  extends Partial<WitnessPath>, Partial<Finding>, Partial<Pick<Rules, 'semantics' | 'labels'>> {
  id: string;
  formula: string;
  over: Over;
  /** Null for a maximum, a minimum or a time that nothing has, and where it is not decided. */
  value: boolean | Count | 'unbounded' | null;
  decided: boolean;
  /** What the net's file had, and the check left out. With that, the value may be another. */
  ignored?: Ignored[];
  /** The values of `fair` that it was asked under. */
  fair?: string[];
  /** Why it is not decided; or why a path that was asked for is missing. */
  reason?: string;
  /** If it is not decided, the methods that have worked on it, and what might help. */
  tried?: string[];
  advice?: string;
  /** With `timing`: how it was decided, and how long after the start of the check. */
  method?: string;
  seconds?: number;
}

const ignoredBy = remembered((model: Model) => ignoredIn(model));

/** There is no model if the check was stopped before it had read the net. */
export function answerOf(
  { id, text, over }: Property,
  { value, reason, witness, finding, tried, advice, techniques }: Conclusion,
  model?: Model,
  { fair = [], seconds }: { fair?: string[]; seconds?: number } = {},
): Answer {
  const decided = value !== undefined;
  return {
    ...{ id, formula: text, over: over!, value: (value ?? null) as Answer['value'], decided },
    ...(model && ignoredBy(model)),
    ...(fair.length > 0 && { fair }),
    ...finding,
    ...(reason && { reason }),
    ...(tried?.length && { tried }),
    ...(advice && { advice }),
    ...(seconds !== undefined &&
      decided && { method: techniques.map((each) => METHOD_NAMES[each]).join(', ') }),
    ...(seconds !== undefined && { seconds }),
    ...(witness && rulesOfPaths(model!)),
    ...(witness && witnessPathOf(model!, over!, witness, [])),
  };
}

function witnessPathOf(model: Model, over: Over, witness: Witness, before: readonly Move[]): WitnessPath {
  const { moves, loop, then } = withEarliestLoop(witness, over === 'markings' ? 2 : 1);
  const all = before.length > 0 ? [...before, ...moves] : moves;
  return {
    path: pathOf(model, all, finished(timesOfRun(model, all, spanOf(witness)))).slice(before.length),
    ...(loop !== undefined && { loop }),
    ...(then && { then: witnessPathOf(model, over, then, all) }),
  };
}

const spanOf = ({ span }: Witness): Span | undefined =>
  span && { from: span.from, [span.is === 'earliest' ? 'most' : 'least']: parseDecimal(String(span.time)) };

/** An automaton may need a round of the cycle to settle down. The same run is shorter without that. `width` is the moves of one edge. */
function withEarliestLoop(witness: Witness, width: number): Witness {
  const { moves, loop, then } = witness;
  if (loop === undefined || then) return witness;
  let shared = 0;
  while (shared < loop && isDeepStrictEqual(moves[loop - shared - 1], moves[moves.length - shared - 1]))
    shared++;
  shared -= shared % width;
  return { ...witness, moves: moves.slice(0, moves.length - shared), loop: loop - shared };
}
