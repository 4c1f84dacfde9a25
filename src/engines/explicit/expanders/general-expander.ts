import { type KeyBuffer, type Keys, sizeAt } from '../../../base/keys/key-buffer.js';
import type { StateSpace } from '../../encoding/state-space.js';
import { BATCH_WORDS, Expander } from './expander.js';
import { GeneralWalk } from '../../successors/general-walk.js';
import { PackedEdges } from './packed/packed-edges.js';
import { SleepSets, startsAndEnds } from '../../successors/sleep-sets.js';

/** Expands cell by cell, along every starter and terminator. It serves every semantics. */
export class GeneralExpander extends Expander {
  private readonly walk: GeneralWalk;
  private readonly sleepSets: SleepSets | undefined;
  private readonly packed: PackedEdges | undefined;

  /** `shortcuts` is as for the corner expander. */
  constructor(space: StateSpace, { shortcuts = false } = {}) {
    super();
    const moves = shortcuts ? startsAndEnds(space.model) : undefined;
    this.sleepSets = moves && new SleepSets(moves);
    this.packed =
      this.sleepSets && !space.model.hasMemory ? PackedEdges.of(space, this.sleepSets) : undefined;
    this.walk = new GeneralWalk(space);
  }

  protected run(keys: Keys, to: number, out: KeyBuffer): void {
    const { walk, tally } = this;
    for (; this.at < to && out.end < BATCH_WORDS; this.at += sizeAt(keys, this.at)) {
      if (this.done === 0 && this.packed?.expand(keys, this.at, out, tally)) continue;
      walk.load(keys, this.at);
      this.done = walk.appendTargets(out, this.done, this.sleepSets);
      if (this.done < walk.edges) return;
      this.done = 0;
      tally.addCell(walk.cell);
    }
  }
}
