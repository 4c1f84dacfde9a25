import type { Count } from '../base/count.js';
import { pathOf, type PathStep } from '../cells/paths.js';
import type { Over } from '../logic/formula.js';
import type { Witness } from '../logic/queries.js';
import type { Property } from '../logic/reading/property.js';
import type { Finding } from '../logic/verdicts.js';
import type { Ignored } from '../net/net.js';
import type { Model } from '../semantics/model.js';
import type { Move } from '../semantics/moves.js';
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
};

/** With `witness` it has a `path` that explains the outermost operator. A verdict on the whole net says what it has found. */
export interface Answer extends Partial<WitnessPath>, Partial<Finding> {
  id: string;
  formula: string;
  over: Over;
  /** Null for a maximum or a minimum over no state, and where it is not decided. */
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
    ...(model?.net.ignored && { ignored: model.net.ignored }),
    ...(fair.length > 0 && { fair }),
    ...finding,
    ...(reason && { reason }),
    ...(tried?.length && { tried }),
    ...(advice && { advice }),
    ...(seconds !== undefined &&
      decided && { method: techniques.map((each) => METHOD_NAMES[each]).join(', ') }),
    ...(seconds !== undefined && { seconds }),
    ...(witness && witnessPathOf(model!, witness, [])),
  };
}

function witnessPathOf(model: Model, { moves, loop, then }: Witness, before: readonly Move[]): WitnessPath {
  const all = before.length > 0 ? [...before, ...moves] : moves;
  return {
    path: pathOf(model, all).slice(before.length),
    ...(loop !== undefined && { loop }),
    ...(then && { then: witnessPathOf(model, then, all) }),
  };
}
