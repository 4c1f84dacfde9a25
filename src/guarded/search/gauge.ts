import { valueOfSum, type Condition, type Inequality } from '../conditions.js';
import { gainsOf } from '../net.js';
import type { Game } from './game.js';

/** A condition as a gauge follows it. All kinds have one shape, which keeps the loops over them quick. */
export interface Reading {
  readonly kind: Condition['kind'];
  readonly parts: Reading[];
  /** For an inequality: by how much its sum is too small, which is 0 or less where it holds; and the transitions that raise the sum. */
  lack: number;
  readonly raisers: number[];
}

/** Follows conditions through a game, and tells how far each is from being met. */
export class Gauge {
  private readonly readings = new Map<Condition | string, Reading>();
  /** By transition, the inequalities whose sum it changes. */
  private readonly changes: ({ reading: Reading; gain: number; isRising: boolean }[] | undefined)[];

  constructor(private readonly game: Game) {
    this.changes = new Array<undefined>(game.net.transitions.length).fill(undefined);
  }

  follow(condition: Condition): Reading {
    const { readings } = this;
    const key = condition.kind === 'atLeast' ? `${condition.least};${condition.sum.join()}` : condition;
    if (readings.has(key)) return readings.get(key)!;
    const reading: Reading =
      condition.kind === 'atLeast'
        ? this.followSum(condition, false)
        : {
            kind: condition.kind,
            parts: condition.parts.map((part) => this.follow(part)),
            lack: 0,
            raisers: [],
          };
    readings.set(key, reading);
    return reading;
  }

  /** The reading of a sum that `isRising` is shared with no condition, so its owner may ask for ever more. */
  followSum({ sum, least }: Inequality, isRising: boolean): Reading {
    const { net, tokens } = this.game;
    const gains = gainsOf(net, sum);
    const raisers = gains.filter(([, gain]) => gain > 0).map(([transition]) => transition);
    const reading: Reading = { kind: 'atLeast', parts: [], lack: least - valueOfSum(sum, tokens), raisers };
    for (const [transition, gain] of gains)
      (this.changes[transition] ??= []).push({ reading, gain, isRising });
    this.game.work += 16 * gains.length;
    return reading;
  }

  sees(transition: number): boolean {
    return this.changes[transition] !== undefined;
  }

  /** Notes firings, as `Game.fire` makes them. */
  note(transition: number, times: number): void {
    const changes = this.changes[transition];
    if (changes === undefined) return;
    for (const change of changes) change.reading.lack -= times * change.gain;
    this.game.work += changes.length;
  }

  /** After so many firings in a row, some inequality first changes its truth. */
  timesToChange(transition: number): number {
    let times = Infinity;
    for (const { reading, gain, isRising } of this.changes[transition] ?? [])
      if (!isRising && reading.lack > 0 === gain > 0)
        times = Math.min(times, Math.ceil((gain > 0 ? reading.lack : reading.lack - 1) / gain));
    return times;
  }

  /** In tokens. It is 0 exactly where the condition holds. */
  distance({ kind, parts, lack }: Reading): number {
    if (kind === 'atLeast') return lack > 0 ? lack : 0;
    this.game.work += parts.length;
    let distance = kind === 'and' ? 0 : Infinity;
    for (let at = 0; at < parts.length && (kind === 'and' || distance > 0); at++)
      distance =
        kind === 'and' ? distance + this.distance(parts[at]) : Math.min(distance, this.distance(parts[at]));
    return distance;
  }

  isMet({ kind, parts, lack }: Reading): boolean {
    if (kind === 'atLeast') return lack <= 0;
    for (const part of parts) {
      this.game.work++;
      if (this.isMet(part) === (kind === 'or')) return kind === 'or';
    }
    return kind === 'and';
  }
}
