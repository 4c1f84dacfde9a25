import { KeyBuffer, type Keys } from '../../base/keys/key-buffer.js';
import type { StateWalk } from './state-walk.js';

/** How a run chooses its edges. Runs differ in all of this, since each net yields to another kind. */
export interface Style {
  /** It draws so many edges, and takes the one whose event it ranks highest. With Infinity it looks at all. */
  draws: number;
  ranking: number;
  /** The chance that it fires the last event again if it can, which moves many tokens. */
  persistence: number;
}

/** A run that holds only the state in hand. Its walk stands there, and belongs to it. */
export class RandomRun {
  style: Style = { draws: 1, ranking: 0, persistence: 0 };
  /** The key of the state in hand, and of the one before. */
  private keys = [new KeyBuffer(), new KeyBuffer()];
  private lastEvent = -1;

  constructor(
    readonly walk: StateWalk,
    readonly random: () => number,
  ) {}

  get key(): Keys {
    return this.keys[0].words;
  }

  choose<T>(...values: T[]): T {
    return values[Math.floor(this.random() * values.length)];
  }

  anyStyle(): Style {
    return {
      draws: this.choose(1, 1, 2, 4, 16),
      ranking: this.random() * 2 ** 32,
      persistence: this.choose(0, 0, 0.9, 1),
    };
  }

  restart(key = this.walk.space.initialKey()): void {
    [this.lastEvent, this.keys[0].end] = [-1, 0];
    this.keys[0].copy(key, 0);
    this.walk.load(this.key);
  }

  /** There must be one. */
  nextEdge(): number {
    const { random } = this;
    const [{ edges }, { draws, ranking, persistence }] = [this.walk, this.style];
    if (this.lastEvent >= 0 && random() < persistence)
      for (let edge = 0; edge < edges; edge++) if (this.eventOf(edge) === this.lastEvent) return edge;
    let [chosen, highest] = [0, -Infinity];
    for (let draw = 0; draw < (draws === Infinity ? edges : draws); draw++) {
      const edge = draws === Infinity ? draw : Math.floor(random() * edges);
      const mixed = Math.imul(this.eventOf(edge) ^ ranking, 0x9e3779b1);
      const rank = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
      if (rank > highest) [chosen, highest] = [edge, rank];
    }
    return chosen;
  }

  take(edge: number): void {
    const [here, there] = this.keys;
    this.lastEvent = this.eventOf(edge);
    there.end = 0;
    this.walk.appendTarget(there, edge);
    this.keys = [there, here];
    this.walk.load(there.words);
  }

  /** Takes the last edge back. */
  undo(): void {
    this.lastEvent = -1;
    this.walk.load(this.keys.reverse()[0].words);
  }

  /** A starter and a terminator of one transition are different events here. */
  private eventOf(edge: number): number {
    const { starters, lastStarter, terminators, terminatorCount, events } = this.walk.cell;
    if (edge < lastStarter) return 2 * starters[edge];
    return edge < lastStarter + terminatorCount ? 2 * events[terminators[edge - lastStarter]] + 1 : -2;
  }
}
