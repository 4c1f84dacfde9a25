import { type KeyBuffer, type Keys, sizeAt, TAG_SHIFT } from '../../../base/keys/key-buffer.js';
import { sortPrefix } from '../../../base/keys/words.js';
import { type Counts, mergeCounts } from '../../../cells/counts.js';
import { EnablingIndex } from '../../../simulation/enabling-index.js';
import { StepCounter } from '../counting/step-counter.js';
import { Changes } from '../../encoding/changes.js';
import type { PackedMarking } from '../../encoding/packed-marking.js';
import type { StateSpace } from '../../encoding/state-space.js';
import { BATCH_WORDS, Expander } from './expander.js';
import { WIDE_WORDS } from '../../successors/walk.js';
import { PackedFiring } from './packed/packed-firing.js';
import { firings, SleepSets } from '../../successors/sleep-sets.js';

const COUNTING_WORK = 200_000;

/**
 * In an HDA the cells are the steps over the reachable markings (Lemma 5), and single firings reach every marking.
 * So this expands markings, and counts the cells over them without listing any.
 */
export class CornerExpander extends Expander {
  private readonly marking: PackedMarking;
  private readonly enabling: EnablingIndex;
  private readonly effects: Changes;
  private readonly sleepSets: SleepSets | undefined;
  private readonly packed: PackedFiring | undefined;
  private readonly counter: StepCounter | undefined;
  /** While the counter is paused inside a marking, its number of enabled events; else -1. */
  private paused = -1;
  private enabledCount = 0;

  /**
   * With no memory for counting, it counts only the reachability graph. With `shortcuts` it leaves out
   * successors that are sure to be found another way, provided that all it expands are already stored.
   */
  constructor(space: StateSpace, { countingBytes = 0, shortcuts = false } = {}) {
    super();
    const { model, layout } = space;
    this.marking = space.marking();
    this.enabling = new EnablingIndex(model, space.sample.frequency);
    this.effects = Changes.of(space, ({ effect }) => effect);
    this.sleepSets = shortcuts ? new SleepSets(firings(model)) : undefined;
    this.packed = this.sleepSets && PackedFiring.of(space, this.effects, this.sleepSets);
    const counts = countingBytes > 0 && model.maxDim > 1;
    this.counter = counts ? new StepCounter(model, countingBytes, this.packed && layout) : undefined;
  }

  override get cells(): number {
    return this.tally.cells + (this.counter?.cells ?? 0);
  }

  override counts(): Counts {
    return this.counter ? mergeCounts(this.tally.counts(), this.counter.counts()) : this.tally.counts();
  }

  protected run(keys: Keys, to: number, out: KeyBuffer): void {
    const { counter } = this;
    const lastWork = (counter?.work ?? 0) + COUNTING_WORK;
    if (this.paused >= 0) {
      if (!counter!.resume()) return;
      this.finish(keys, this.paused);
      this.paused = -1;
    }
    while (this.at < to && out.end < BATCH_WORDS) {
      if (this.done === 0 && this.expandPacked(keys, out)) continue;
      this.expandUnpacked(keys, out);
      if (this.paused >= 0 || (counter !== undefined && counter.work > lastWork)) return;
    }
  }

  /** The quick way, for a marking that sets no record and whose class is known. Otherwise it does nothing. */
  private expandPacked(keys: Keys, out: KeyBuffer): boolean {
    const { packed, tally, counter, at } = this;
    if (packed === undefined || counter?.recallPays === false || !packed.load(keys, at)) return false;
    const { tables } = packed;
    if (tally.isRecord(tables.tokens, tables.most)) return false;
    if (counter !== undefined && tables.count > 0 && !counter.recall(keys, at)) return false;
    packed.fire(keys, at, out);
    tally.addVertex(tables.count);
    this.pass(keys, tables.count);
    return true;
  }

  private expandUnpacked(keys: Keys, out: KeyBuffer): void {
    const { marking, enabling, effects, sleepSets, counter } = this;
    const { enabled } = enabling;
    if (this.done === 0) {
      marking.load(keys, this.at);
      // Both ways give successors in event order, so a cache never shows in the order of the output.
      sortPrefix(enabled, (this.enabledCount = enabling.find(marking)));
    }
    const count = this.enabledCount;
    for (let i = this.done, tag = keys[this.at] >>> TAG_SHIFT; i < count; i++) {
      if (out.end > WIDE_WORDS) return void (this.done = i);
      if (sleepSets?.skips(tag, enabled[i])) continue;
      const first = out.end;
      marking.append(out, effects, enabled[i], 0);
      sleepSets?.mark(out, first, enabled[i]);
    }
    this.done = 0;
    if (counter !== undefined && count > 0 && !counter.count(marking.tokens, enabled, count))
      this.paused = count;
    else this.finish(keys, count);
  }

  private finish(keys: Keys, firings: number): void {
    this.tally.addMarking(this.marking, firings);
    this.pass(keys, firings);
  }

  private pass(keys: Keys, firings: number): void {
    const { tally } = this;
    tally.addCells(1, firings);
    tally.starters += firings;
    tally.terminators += firings;
    this.at += sizeAt(keys, this.at);
  }
}
