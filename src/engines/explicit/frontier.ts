import { countKeys, type Keys } from '../../base/keys/key-buffer.js';
import type { KeySequence } from '../../store/log.js';

/** One segment in a shard's care. */
export interface Track {
  readonly segment: number;
  readonly states: KeySequence;
  expanded: number;
}

/** The states not yet expanded. It is no structure of its own, only a cursor in each log. */
export class Frontier {
  /** States passed in this run. */
  passed = 0;

  /** Only the last track may grow, so a state stays first until it is passed. */
  constructor(readonly tracks: readonly Track[]) {}

  get isEmpty(): boolean {
    return this.current === undefined;
  }

  /** The next states, which stay in the frontier. */
  async peek(): Promise<Keys> {
    const { states, expanded } = this.current!;
    return states.read(expanded);
  }

  /** Passes the first `words` of what `peek` returned, and says how many states that is. */
  pass(states: Keys, words: number): number {
    const count = countKeys(states, 0, words);
    this.current!.expanded += words;
    this.passed += count;
    return count;
  }

  private get current(): Track | undefined {
    return this.tracks.find(({ states, expanded }) => expanded < states.length);
  }
}
