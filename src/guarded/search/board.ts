import type { GuardedNet } from '../net.js';
import { Game } from './game.js';
import { Gauge } from './gauge.js';
import { StubbornSets } from './stubborn-sets.js';

/** A search may pause after so much work. */
export const WORK_PER_PAUSE = 4096;

/** What the parts of one search share. */
export interface Board {
  game: Game;
  gauge: Gauge;
  stubborn: StubbornSets;
  random: () => number;
}

export function boardFor(net: GuardedNet, random: () => number): Board {
  const game = new Game(net);
  const gauge = new Gauge(game);
  return { game, gauge, stubborn: new StubbornSets(game, gauge, random), random };
}
