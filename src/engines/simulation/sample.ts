import { seededRandom } from '../../base/random.js';
import type { Model } from '../../semantics/model.js';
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
