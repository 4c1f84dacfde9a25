import type { StateSpace } from '../../encoding/state-space.js';
import { ClassWalk } from '../../successors/class-walk.js';
import { ClassExpander, stateClassIn } from './class-expander.js';
import { CornerExpander } from './corner-expander.js';
import { CornerWalk } from './corner-walk.js';
import type { Expander } from './expander.js';
import type { Walk } from '../../successors/walk.js';
import { GeneralExpander } from './general-expander.js';
import { GeneralWalk } from '../../successors/general-walk.js';
import { StepExpander } from './step-expander.js';
import { TimedCellExpander } from './timed-cell-expander.js';

export function expanderFor(space: StateSpace, countingBytes: number): Expander {
  if (space.model.timing)
    return new (space.mergesClasses ? TimedCellExpander : ClassExpander)(space, countingBytes);
  if (!space.encoding.corners) return new GeneralExpander(space, { shortcuts: true });
  return space.model.isPartial
    ? new StepExpander(space)
    : new CornerExpander(space, { countingBytes, shortcuts: true });
}

/** An expander that takes no shortcut. Between markings it fires one event at a time, and its counts mean nothing. */
export function plainExpanderFor(space: StateSpace): Expander {
  if (space.model.timing) return new ClassExpander(space);
  return space.encoding.corners ? new CornerExpander(space) : new GeneralExpander(space);
}

export function walkFor(space: StateSpace): Walk {
  if (space.model.timing) return new ClassWalk(space, stateClassIn(space));
  return space.encoding.corners ? new CornerWalk(space) : new GeneralWalk(space);
}
