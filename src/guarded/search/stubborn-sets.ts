import { neighboursIn, passes, type Neighbours } from '../net.js';
import type { Game } from './game.js';
import type { Gauge, Reading } from './gauge.js';

const SIDES = ['producers', 'consumers', 'needing', 'inhibited'] as const;
const [PRODUCERS, CONSUMERS, NEEDING, INHIBITED] = SIDES.keys();

/**
 * Valmari's stubborn sets, for reaching a condition that does not hold yet. A set begins with transitions of which each way there
 * needs one. With a disabled member it holds all that could mend one of its guards, and with an enabled one all that this could disable.
 * So the first member on a way to the condition is enabled now, and can be moved to the front.
 */
export class StubbornSets {
  private readonly neighbours: Neighbours[];
  /** The members in the order of joining, and by transition the member that it has joined for. */
  private readonly members: Int32Array;
  private readonly reasons: Int32Array;
  private size = 0;
  /** Whatever has the current stamp is in the set: a transition, or all on one side of a place. */
  private readonly stamps: Float64Array;
  private readonly sideStamps: Float64Array;
  private stamp = 0;

  constructor(
    private readonly game: Game,
    private readonly gauge: Gauge,
    private readonly random: () => number,
  ) {
    const { net } = game;
    this.neighbours = neighboursIn(net);
    [this.members, this.reasons] = [0, 0].map(() => new Int32Array(net.transitions.length));
    this.stamps = new Float64Array(net.transitions.length);
    this.sideStamps = new Float64Array(SIDES.length * net.initial.length);
  }

  /** The enabled members, the nearest to the goal first. */
  enabledFor(goal: Reading): number[] {
    const { game, members } = this;
    const enabled: number[] = [];
    this.begin(goal, false);
    for (let at = 0; at < this.size && enabled.length < game.count; at++) {
      const transition = members[at];
      if (!game.isEnabled(transition)) {
        this.addMenders(transition, false);
        continue;
      }
      enabled.push(transition);
      for (const { 0: place, 1: gain } of game.net.transitions[transition].effect)
        this.addSide(place, gain < 0 ? NEEDING : INHIBITED, transition);
    }
    return enabled;
  }

  /**
   * A chain of members, each of which helps the one before it, and of which the last is enabled. It is a short way towards the goal.
   * If it is empty, the goal cannot be reached. With `isPicky` it tries only one part of each disjunction, and then that does not follow.
   */
  chainTo(goal: Reading, isPicky: boolean): number[] {
    const { game, members, reasons } = this;
    this.begin(goal, isPicky);
    for (let at = 0; at < this.size; at++) {
      if (!game.isEnabled(members[at])) this.addMenders(members[at], true);
      else {
        const chain = [];
        for (let link = members[at]; link >= 0; link = reasons[link]) chain.push(link);
        return chain.reverse();
      }
    }
    return [];
  }

  private begin(goal: Reading, isPicky: boolean): void {
    [this.size, this.stamp] = [0, this.stamp + 1];
    this.addNeeded(goal, isPicky);
  }

  private addNeeded({ kind, parts, raisers }: Reading, isPicky: boolean): void {
    if (kind === 'atLeast') return this.addAll(raisers, -1);
    if (kind === 'or' && !isPicky) return parts.forEach((part) => this.addNeeded(part, false));
    const first = Math.floor(this.random() * parts.length);
    for (let at = 0; at < parts.length; at++) {
      const part = parts[(first + at) % parts.length];
      if (!this.gauge.isMet(part)) return this.addNeeded(part, isPicky);
    }
  }

  /** Of the guards that fail it takes any, or else the one that adds least. */
  private addMenders(transition: number, takesAny: boolean): void {
    const { tokens, net } = this.game;
    let [chosen, chosenSide, lowest] = [0, 0, Infinity];
    for (const guard of net.transitions[transition].guards) {
      this.game.work += 2;
      if (passes(guard, tokens)) continue;
      const { place } = guard;
      const side = tokens[place] < guard.least ? PRODUCERS : CONSUMERS;
      const { length } = this.neighbours[place][SIDES[side]];
      const isIn = length === 0 || this.sideStamps[SIDES.length * place + side] === this.stamp;
      const cost = isIn ? 0 : takesAny ? this.random() : length;
      if (cost < lowest) [chosen, chosenSide, lowest] = [place, side, cost];
    }
    this.addSide(chosen, chosenSide, transition);
  }

  private addSide(place: number, side: number, reason: number): void {
    if (this.sideStamps[SIDES.length * place + side] === this.stamp) return;
    this.sideStamps[SIDES.length * place + side] = this.stamp;
    this.addAll(this.neighbours[place][SIDES[side]], reason);
  }

  /** It begins anywhere in the list, so that no transition is always the nearest. */
  private addAll(transitions: readonly number[], reason: number): void {
    const { length } = transitions;
    const first = length > 1 ? Math.floor(this.random() * length) : 0;
    this.game.work += 2 + length;
    for (let at = first; at < first + length; at++) {
      const transition = transitions[at < length ? at : at - length];
      if (this.stamps[transition] === this.stamp) continue;
      this.stamps[transition] = this.stamp;
      this.reasons[transition] = reason;
      this.members[this.size++] = transition;
    }
  }
}
