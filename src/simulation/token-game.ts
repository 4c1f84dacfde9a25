import { LIMITS } from '../base/limits.js';
import { type Multiset, multiset, negated } from '../net/multiset.js';
import { Marking } from '../semantics/marking.js';
import type { Model } from '../semantics/model.js';
import { EnablingIndex } from './enabling-index.js';

/** Fires one transition at a time. Every semantics allows these runs, so they are safe to learn from. */
export class TokenGame extends Marking {
  /** Places and events looked at so far: a clock that is the same on every machine. */
  work = 0;
  private readonly enabling: EnablingIndex;
  private readonly position: Int32Array;

  constructor(private readonly model: Model) {
    super(model.placeCount);
    const consumers = new Int32Array(model.placeCount);
    for (const { pre } of model.events) for (const [place] of pre) consumers[place]++;
    this.enabling = new EnablingIndex(model, consumers);
    this.position = new Int32Array(model.placeCount);
  }

  reset(marking: Multiset): void {
    this.clear();
    this.apply(marking);
  }

  /** Events that pass their constant guards; `effectOf` has the last word. Valid until the next call. */
  candidates(): Int32Array {
    const count = this.enabling.find(this);
    this.work += 8 + this.size + count;
    return this.enabling.enabled.subarray(0, count);
  }

  /** What firing a candidate would change, unless it cannot fire. */
  effectOf(event: number): Multiset | undefined {
    const { weights, effect: constant } = this.model.events[event];
    const memory = weights?.evaluate(this.tokens);
    if (weights && (!memory || memory.post.some(([, tokens]) => tokens > LIMITS.tokens))) return undefined;
    const effect = memory ? multiset([...negated(memory.pre), ...memory.post]) : constant;
    for (const [place, gain] of effect) {
      if (this.tokens[place] + gain > Math.min(this.model.capacity[place], LIMITS.tokens)) return undefined;
    }
    return effect;
  }

  /** A random candidate. Each `bias` favours other events, which drives tokens to extremes. */
  pick(bias: number, random: () => number): number | undefined {
    let chosen: number | undefined;
    let best = -1;
    for (const event of this.candidates()) {
      const preference = Math.imul(Math.imul(event + 1, 0x9e3779b1) >>> 7, 2 * bias + 0x85ebca6b) >>> 29;
      const score = random() * (bias % 4 === 0 ? 1 : 1 << preference);
      if (score > best) [chosen, best] = [event, score];
    }
    return chosen;
  }

  apply(change: Multiset): void {
    const { tokens, marked, position } = this;
    for (const [place, gain] of change) {
      if (tokens[place] === 0) marked[(position[place] = this.size++)] = place;
      tokens[place] += gain;
      if (tokens[place] > 0) continue;
      const moved = marked[--this.size];
      marked[(position[moved] = position[place])] = moved;
    }
  }
}
