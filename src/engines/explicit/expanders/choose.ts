import type { StateSpace } from '../../encoding/state-space.js';
import { CornerExpander } from './corner-expander.js';
import { CornerWalk } from './corner-walk.js';
import type { Expander } from './expander.js';
import type { Walk } from '../../successors/walk.js';
import { GeneralExpander } from './general-expander.js';
import { GeneralWalk } from '../../successors/general-walk.js';
import { StepExpander } from './step-expander.js';

export function expanderFor(space: StateSpace, countingBytes: number): Expander {
  if (!space.encoding.corners) return new GeneralExpander(space, { shortcuts: true });
  return space.model.isPartial
    ? new StepExpander(space)
    : new CornerExpander(space, { countingBytes, shortcuts: true });
}

/** An expander that takes no shortcut. Between markings it fires one event at a time, and its counts mean nothing. */
export function plainExpanderFor(space: StateSpace): Expander {
  return space.encoding.corners ? new CornerExpander(space) : new GeneralExpander(space);
}

export function walkFor(space: StateSpace): Walk {
  return space.encoding.corners ? new CornerWalk(space) : new GeneralWalk(space);
}
