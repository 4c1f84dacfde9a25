import { sizeAt } from '../../base/keys/key-buffer.js';
import { atLeast } from '../../base/keys/words.js';
import { word } from '../../base/word.js';
import { actionsOf, numberedActions } from '../../net/actions.js';
import { multiset } from '../../net/multiset.js';
import type { Model } from '../../semantics/model.js';
import { KeyNumbers } from './key-numbers.js';
import { TAU } from './lts.js';
import { Numbers, type Meter } from './meter.js';

export const LEVELS = ['interleaving', 'step', 'st'] as const;
export type ComparisonLevel = (typeof LEVELS)[number];

/** In place of an age, for a starter. */
export const STARTS = 0;

/** A net under its rules, with the action of each event. */
export interface Subject {
  model: Model;
  actionOf: Int32Array;
}

/** Numbers the actions of some nets alike, in the order of their names. */
export function subjectsOf(
  models: readonly Model[],
  hide: string | readonly string[] = [],
): { subjects: Subject[]; actions: string[] } {
  const { names, numbers } = numberedActions(actionsOf(models, hide));
  return { actions: names, subjects: models.map((model, index) => ({ model, actionOf: numbers[index] })) };
}

/** The labels of one level. A label is a sorted list: of actions, or at the ST level of pairs (action, age). */
export class Alphabet {
  private readonly labels: KeyNumbers;
  private readonly offsets: Numbers;
  private key = new Int32Array(64);

  constructor(
    private readonly level: ComparisonLevel,
    private readonly actions: readonly string[],
    meter: Meter,
  ) {
    this.labels = new KeyNumbers(meter);
    this.offsets = new Numbers(meter);
    // The empty list is the internal move.
    this.labelOf([], 0);
  }

  labelOf(list: ArrayLike<number>, length = list.length): number {
    const key = (this.key = atLeast(this.key, length + 1));
    key[0] = length;
    for (let i = 0; i < length; i++) key[i + 1] = list[i];
    const label = this.labels.numberOf(key, 0, this.offsets.length);
    if (label === this.offsets.length) this.offsets.push(this.labels.offset);
    return label;
  }

  /** In the paper's notation: `a`, `2a + b`, `a+` or `a-1`. An internal move is `tau`. */
  textOf(label: number): string {
    const { arena } = this.labels;
    const at = this.offsets.words[label];
    const list = [...arena.subarray(at + 1, at + sizeAt(arena, at))];
    const name = (action: number): string =>
      /^(tau|i)$/.test(this.actions[action]) ? `"${this.actions[action]}"` : word(this.actions[action]);
    if (label === TAU) return 'tau';
    if (this.level !== 'st')
      return multiset(list.map((action) => [action, 1]))
        .map(([action, copies]) => `${copies === 1 ? '' : copies}${name(action)}`)
        .join(' + ');
    return list
      .flatMap((action, i) =>
        i % 2 === 1 ? [] : name(action) + (list[i + 1] === STARTS ? '+' : `-${list[i + 1]}`),
      )
      .join(', ');
  }
}
