import { seededRandom } from '../base/random.js';
import { tokensAt } from '../net/multiset.js';
import type { Model } from '../semantics/model.js';
import { TokenGame } from './token-game.js';

const WALK_LENGTH = 250;
const MOST_WORK = 250_000;
const WORK_PER_NODE = 1_200;
/** Nets with fewer nodes and tokens than this are explored faster than they are probed. */
const TINY = 16;

/** What a few random runs show of a net. It guides packing and indexing, and never changes a result. */
export interface Sample {
  /** By place, the most tokens seen. */
  most: Float64Array;
  /** By place, the share of markings in which it had tokens. */
  frequency: Float64Array;
}

export function sampleRuns(model: Model): Sample {
  const most = new Float64Array(model.placeCount);
  const frequency = new Float64Array(model.placeCount);
  const game = new TokenGame(model);
  const random = seededRandom(1);
  const nodes = model.placeCount + model.events.length;
  const budget = Math.min(MOST_WORK, nodes < TINY ? WORK_PER_NODE : nodes * WORK_PER_NODE);
  let markings = 0;
  for (let walk = 0; walk === 0 || game.work < budget; walk++) {
    game.reset(model.initial);
    for (let step = 0; step < WALK_LENGTH && game.work <= budget; step++) {
      markings++;
      for (let i = 0; i < game.size; i++) {
        const place = game.marked[i];
        most[place] = Math.max(most[place], game.tokens[place]);
        frequency[place]++;
      }
      const event = game.pick(walk, random);
      if (event === undefined) break;
      game.apply(game.effectOf(event) ?? []);
    }
  }
  return { most, frequency: frequency.map((count) => count / markings) };
}

const FILLING_WORK = 400_000;
const STEPS_PER_TOKEN = 12;

/**
 * Random runs spread tokens evenly, while a state space has markings where they pile up. So for each place of a net that
 * is not safe, one more run spares that place for as long as it can.
 */
export function withFullPlaces(sample: Sample, model: Model): Sample {
  const most = sample.most.slice();
  const tokens = most.reduce((sum, held) => sum + held, 0);
  if (most.every((held) => held <= 1)) return sample;
  const game = new TokenGame(model);
  const random = seededRandom(3);
  for (let place = 0; place < most.length && game.work < FILLING_WORK; place++) {
    const lastWork = game.work + Math.max(FILLING_WORK / most.length, 2000);
    game.reset(model.initial);
    for (let step = 0; step < STEPS_PER_TOKEN * tokens && game.work < lastWork; step++) {
      let [chosen, best] = [-1, -Infinity];
      for (const event of game.candidates()) {
        const score = Math.sign(tokensAt(model.events[event].effect, place)) + random();
        if (score > best) [chosen, best] = [event, score];
      }
      const effect = chosen < 0 ? undefined : game.effectOf(chosen);
      if (effect === undefined) break;
      game.apply(effect);
      for (const [changed] of effect) most[changed] = Math.max(most[changed], game.tokens[changed]);
    }
  }
  return { ...sample, most };
}
