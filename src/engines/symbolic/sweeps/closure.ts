import type { Roots } from '../diagrams/diagram.js';
import { MISS } from '../diagrams/operation-cache.js';
import type { Update } from '../diagrams/relations.js';
import { Saturation, type SaturationState } from '../diagrams/saturation.js';
import type { Levels } from '../levels.js';
import type { Markings, Sweep } from './sweep.js';

/** All that some events lead to from a set, by saturation. */
export class Closure implements Sweep<SaturationState, number> {
  readonly saturation: Saturation;
  readonly roots: Roots;

  constructor(
    private readonly markings: Markings,
    events: readonly (Update[] | undefined)[],
    saved?: SaturationState,
  ) {
    const { sets, levels, root } = markings;
    this.saturation = new Saturation(
      sets,
      levels.count,
      events.map((updates) => updates ?? []),
    );
    this.roots = this.saturation.roots;
    if (saved) this.saturation.state = saved;
    else sets.diagram.images.clear();
    if (!saved) this.saturation.begin(root);
  }

  get state(): SaturationState {
    return this.saturation.state;
  }

  get bytes(): number {
    return 2 * this.state.stack.byteLength + this.saturation.relations.bytes;
  }

  step(): number | undefined {
    const result = this.saturation.advance(this.markings.sets.diagram.work + 10_000);
    return result === MISS ? undefined : result;
  }
}

export function firingUpdates(levels: Levels): (Update[] | undefined)[] {
  return levels.skeleton.events.map(({ guards, effect }) => levels.updatesOf(guards, effect));
}
