import { HINT_SHIFT, type KeyBuffer, type Keys, sizeAt } from '../base/key-buffer.js';
import { Changes } from './changes.js';
import { StepCounter } from './counting/step-counter.js';
import { type Counts, mergeCounts } from './counts.js';
import { Diamonds } from './diamonds.js';
import { Enabling } from './enabling.js';
import { BATCH_WORDS, Expander } from './expander.js';
import type { PackedMarking } from './packed-marking.js';
import type { Space } from './space.js';

const COUNTING_WORK = 200_000;

/** Expands markings by single firings, and counts the cells over them without listing any. */
export class CornerExpander extends Expander {
  private readonly marking: PackedMarking;
  private readonly enabling: Enabling;
  private readonly effects: Changes;
  private readonly counter: StepCounter | undefined;
  private readonly diamonds: Diamonds | undefined;
  /** While the counter is paused inside a marking, its number of enabled events; else -1. */
  private paused = -1;

  /**
   * With no memory for counting, it counts only the reachability graph. With `shortcuts` it leaves out
   * successors that are sure to be found another way, provided that all it expands are already stored.
   */
  constructor(space: Space, { countingBytes = 0, shortcuts = false } = {}) {
    super();
    const { model } = space;
    this.marking = space.marking();
    this.enabling = new Enabling(model, space.sample.frequency);
    this.effects = new Changes(
      model.events.map(({ effect }) => effect),
      space.layout,
    );
    this.diamonds = shortcuts ? new Diamonds(model) : undefined;
    this.counter = countingBytes > 0 && model.maxDim > 1 ? new StepCounter(model, countingBytes) : undefined;
  }

  override get cells(): number {
    return this.tally.cells + (this.counter?.cells ?? 0);
  }

  override counts(): Counts {
    return this.counter ? mergeCounts(this.tally.counts(), this.counter.counts()) : this.tally.counts();
  }

  protected run(keys: Keys, to: number, out: KeyBuffer): void {
    const { marking, enabling, counter } = this;
    const { enabled } = enabling;
    const lastWork = (counter?.work ?? 0) + COUNTING_WORK;
    if (this.paused >= 0) {
      if (!counter!.resume()) return;
      this.finish(keys, this.paused);
      this.paused = -1;
    }
    while (this.at < to && out.end < BATCH_WORDS) {
      marking.load(keys, this.at);
      const count = enabling.find(marking);
      this.fire(count, keys[this.at] >>> HINT_SHIFT, out);
      if (counter !== undefined && count > 0 && !counter.count(marking.tokens, enabled, count)) {
        this.paused = count;
        return;
      }
      this.finish(keys, count);
      if (counter !== undefined && counter.work > lastWork) return;
    }
  }

  private fire(count: number, hint: number, out: KeyBuffer): void {
    const { marking, effects, diamonds } = this;
    const { enabled } = this.enabling;
    for (let i = 0; i < count; i++) {
      const event = enabled[i];
      if (diamonds?.skips(hint, event)) continue;
      const first = out.end;
      marking.append(out, effects, event, 0);
      if (diamonds) out.words[first] |= diamonds.hintOf[event] << HINT_SHIFT;
    }
  }

  private finish(keys: Keys, firings: number): void {
    const { tally } = this;
    tally.addMarking(this.marking, firings);
    tally.addCells(1, firings);
    tally.starters += firings;
    tally.terminators += firings;
    this.at += sizeAt(keys, this.at);
  }
}
