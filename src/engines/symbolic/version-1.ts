import type { SavedAttempt } from './attempt.js';
import { NO_PATH } from './diagrams/diagram.js';
import type { SavedSaturation } from './diagrams/saturation.js';
import type { PlaceOrder } from './levels.js';
import { FREE_MARKINGS, REACHABLE } from './markings.js';

import type { Skeleton } from './skeleton.js';
import type { SavedWorksheet } from './sweeps/worksheet.js';

/** A saturation as one array of frames, of which `frame` is the innermost. A changed child is negative. */
interface Stack {
  stack: Int32Array;
  frame: number;
  returned: number;
  saturatedFrom: number;
}

/** An attempt as version 1 of the saved diagrams has it. `finding` is absent in the first saturation. */
export interface AttemptOfVersion1 {
  order: PlaceOrder;
  work: number;
  scores: number[];
  reachable: number;
  finding?: string;
  sweep?: Stack | object;
}

/** The saturations go on, and the walks begin again. So does all where relations now have other numbers: see `hasNewRelations`. */
export function fromVersion1(
  { order, work, scores, reachable, finding, sweep }: AttemptOfVersion1,
  skeleton: Skeleton,
): SavedAttempt {
  const sheet: SavedWorksheet = {
    sets: new Map(reachable === NO_PATH ? [] : [[REACHABLE, reachable]]),
    values: new Map(),
    sweeps: +(reachable !== NO_PATH),
    sweep:
      sweep && 'stack' in sweep && !hasNewRelations(skeleton)
        ? { name: finding ? FREE_MARKINGS : REACHABLE, state: saturationOf(sweep) }
        : undefined,
  };
  return { order, work, scores, pass: 0, sheet, imagesOf: sheet.sweep?.name };
}

/** Firings no longer look at places that never change. */
function hasNewRelations({ model, places, isChanging }: Skeleton): boolean {
  return model.hasTests || places.some((place) => !isChanging[place]);
}

function saturationOf({ stack, frame: innermost, returned, saturatedFrom }: Stack): SavedSaturation {
  const calls: SavedSaturation['calls'] = [];
  for (let frame = innermost; frame >= 0; frame = stack[frame]) {
    // A frame begins with the offset of its caller's. That, its level and its active relation need not be kept.
    const [, , source, relation, first, last, value, child, , branch, taken, stride] = stack.subarray(frame);
    const edges: SavedSaturation['calls'][number]['edges'] = [];
    for (let at = first; at < last; at += 2)
      edges.push([stack[at], Math.abs(stack[at + 1]), stack[at + 1] < 0]);
    calls.push({
      source,
      relation,
      key: relation,
      state: 0,
      sourceState: 0,
      isFiring: stride !== 0,
      taken,
      isDescending: stride < 0,
      value,
      child,
      branch,
      edges,
    });
  }
  return { kind: 'saturation', calls: calls.reverse(), returned, saturatedFrom };
}
