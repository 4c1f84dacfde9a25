import { neighboursIn } from '../net.js';
import type { Board } from './board.js';

/** It looks at so many transitions around a place, and at so many places. */
const [MOST_CANDIDATES, MOST_PLACES] = [64, 8];

/** Leads a run back to the marking in which this was made. In a wide net, a run that only goes ahead never meets itself. */
export class Homing {
  private readonly home: Float64Array;
  /** All places that may differ from it. */
  private readonly away: number[] = [];
  private readonly listed = new Set<number>();

  constructor(private readonly board: Board) {
    this.home = board.game.tokens.slice();
    board.game.work += this.home.length >>> 4;
  }

  note(transition: number): void {
    for (const { 0: place } of this.board.game.net.transitions[transition].effect)
      if (!this.listed.has(place)) this.listed.add(this.away[this.away.push(place) - 1]);
  }

  get isHome(): boolean {
    return this.somePlace() === undefined;
  }

  /** Of the enabled transitions that mend some of the places, the one that leaves the least to mend. */
  next(): number | undefined {
    const { game, random } = this.board;
    let [chosen, least] = [undefined as number | undefined, Infinity];
    for (let tries = Math.min(MOST_PLACES, 2 * this.away.length); tries > 0 && least >= 0; tries--) {
      const place = this.somePlace();
      if (place === undefined) break;
      const menders = neighboursIn(game.net)[place][
        game.tokens[place] > this.home[place] ? 'consumers' : 'producers'
      ];
      const first = Math.floor(random() * menders.length);
      for (let at = 0; at < menders.length && at < MOST_CANDIDATES; at++, game.work++) {
        const transition = menders[(first + at) % menders.length];
        const change = game.isEnabled(transition) ? this.changeBy(transition) + random() : Infinity;
        if (change < least) [chosen, least] = [transition, change];
      }
    }
    return chosen;
  }

  private somePlace(): number | undefined {
    const [{ away, home }, { game, random }] = [this, this.board];
    while (away.length > 0) {
      const at = Math.floor(random() * away.length);
      const place = away[at];
      if (game.tokens[place] !== home[place]) return place;
      this.listed.delete(place);
      away[at] = away[away.length - 1];
      away.pop();
    }
    return undefined;
  }

  /** What a firing adds to the tokens by which the marking differs. */
  private changeBy(transition: number): number {
    const { game } = this.board;
    let change = 0;
    for (const { 0: place, 1: gain } of game.net.transitions[transition].effect) {
      const surplus = game.tokens[place] - this.home[place];
      change += Math.abs(surplus + gain) - Math.abs(surplus);
      game.work++;
    }
    return change;
  }
}
