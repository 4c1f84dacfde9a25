import { type KeyBuffer, type Keys, sizeAt } from '../base/key-buffer.js';
import { Diamonds, startsAndEnds } from './diamonds.js';
import { BATCH_WORDS, Expander } from './expander.js';
import { GeneralWalk } from './general-walk.js';
import { PackedEdges } from './packed-edges.js';
import type { Space } from './space.js';

/** Expands cell by cell, along every starter and terminator. It serves every semantics. */
export class GeneralExpander extends Expander {
  private readonly walk: GeneralWalk;
  private readonly diamonds: Diamonds | undefined;
  private readonly packed: PackedEdges | undefined;

  /** `shortcuts` is as for the corner expander. */
  constructor(space: Space, { shortcuts = false } = {}) {
    super();
    const moves = shortcuts ? startsAndEnds(space.model) : undefined;
    this.diamonds = moves && new Diamonds(moves);
    this.packed = this.diamonds && PackedEdges.of(space, this.diamonds);
    this.walk = new GeneralWalk(space);
  }

  protected run(keys: Keys, to: number, out: KeyBuffer): void {
    const { walk, tally } = this;
    for (; this.at < to && out.end < BATCH_WORDS; this.at += sizeAt(keys, this.at)) {
      if (this.packed?.expand(keys, this.at, out, tally)) continue;
      walk.load(keys, this.at);
      walk.appendTargets(out, this.diamonds);
      tally.addCell(walk.cell);
    }
  }
}
