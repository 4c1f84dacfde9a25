import * as z from 'zod/mini';
import { KeyBuffer, type Keys } from '../../base/keys/key-buffer.js';
import type { Model } from '../../semantics/model.js';
import { type Sample, sampleRuns } from '../../simulation/sample.js';
import { CELL_OFFSET, initialClassKey } from './class-keys.js';
import { chooseWidths, Layout } from './layout.js';
import { PackedMarking } from './packed-marking.js';

const DOMAIN_WORDS = 4;

export const EXPANDERS = ['auto', 'general'] as const;
export type ExpanderChoice = (typeof EXPANDERS)[number];

/** How states are written as keys. A store keeps it, since its keys mean nothing under another. */
export const ENCODING = z.object({
  /** Whether only 0-cells are stored, rather than every cell. */
  corners: z.boolean(),
  widths: z.array(z.number()),
});
export type Encoding = z.infer<typeof ENCODING>;

/** The states of a model, as keys. */
export class StateSpace {
  readonly encoding: Encoding;
  readonly layout: Layout;
  /** The expected number of words in a key. */
  readonly keyWords: number;
  private initialClass: Keys | undefined;

  constructor(
    readonly model: Model,
    encoding: Encoding | ExpanderChoice = 'auto',
    readonly sample: Sample = sampleRuns(model),
  ) {
    this.encoding =
      typeof encoding === 'object'
        ? encoding
        : { corners: encoding === 'auto' && model.hasCorners, widths: chooseWidths(sample) };
    this.layout = new Layout(this.encoding.widths);
    const markingWords = this.layout.words || Math.ceil(sample.frequency.reduce((a, b) => a + b, 1));
    this.keyWords =
      markingWords +
      (this.encoding.corners ? 0 : Math.min(model.maxDim, 4)) +
      (model.timing ? DOMAIN_WORDS : 0);
  }

  /** Whether its states are classes, of which only the cells and their edges are wanted. */
  get mergesClasses(): boolean {
    return this.model.timing !== undefined && !this.model.rules.classes;
  }

  /** Whether an expander needs memory of its own. */
  get needsCache(): boolean {
    return this.model.timing !== undefined || (this.encoding.corners && this.model.maxDim > 1);
  }

  /** Where the part of a key begins that decides its shard. All classes of a cell meet in one, if they are to be merged. */
  get shardOffset(): number {
    return this.mergesClasses ? CELL_OFFSET : 0;
  }

  marking(): PackedMarking {
    return new PackedMarking(this.model, this.layout);
  }

  initialKey(): Keys {
    const key = new KeyBuffer();
    this.marking().appendChanged(key, this.model.initial, 0);
    return this.model.timing ? (this.initialClass ??= initialClassKey(this.model, key.view())) : key.view();
  }
}
