import type { Count } from '../base/count.js';
import { pathOf, type PathStep } from '../cells/paths.js';
import type { Over } from '../logic/formula.js';
import type { Property } from '../logic/reading/property.js';
import type { Ignored } from '../net/net.js';
import type { Model } from '../semantics/model.js';
import type { Conclusion } from './agenda.js';

export interface Answer {
  id: string;
  formula: string;
  over: Over;
  /** Null for a maximum or a minimum over no state, and where it is not decided. */
  value: boolean | Count | null;
  decided: boolean;
  /** What the net's file had, and the check left out. With that, the value may be another. */
  ignored?: Ignored[];
  /** Why it is not decided; or why a path that was asked for is missing. */
  reason?: string;
  /** With `witness`, a path that explains the outermost operator. */
  path?: PathStep[];
  /** If that goes on for ever, the number of its edges that come before the cycle. */
  loop?: number;
}

/** There is no model if the check was stopped before it had read the net. */
export function answerOf(
  { id, text, over }: Property,
  { value, reason, witness }: Conclusion,
  model?: Model,
): Answer {
  return {
    ...{
      id,
      formula: text,
      over: over!,
      value: (value ?? null) as Answer['value'],
      decided: value !== undefined,
    },
    ...(model?.net.ignored && { ignored: model.net.ignored }),
    ...(reason && { reason }),
    ...(witness && { path: pathOf(model!, witness.moves) }),
    ...(witness?.loop !== undefined && { loop: witness.loop }),
  };
}
