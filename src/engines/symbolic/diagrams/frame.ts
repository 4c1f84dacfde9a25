import { REJECT } from './acceptor.js';
import { NO_PATH } from './diagram.js';
import { OpenNode } from './open-node.js';
import { NO_BRANCH, SKIP } from './relations.js';

/** The work on one level: the image of `source` under `relation` is taken, and then closed under the level's events. */
export interface Call {
  source: number;
  relation: number;
  /** What the result is cached under, besides `source`. */
  key: number;
  /** Only under a constraint: its state for the node being built, and one for which `source` is saturated, or REJECT. */
  state: number;
  sourceState: number;
  /** Whether the image is whole, and the events are being fired. */
  isFiring: boolean;
  /** Until then, the words of the edges of `source` that lie before the one in hand. */
  taken: number;
  /** After that, whether it looks for the next changed edge among the lower values or the higher. */
  isDescending: boolean;
  /** The edge in hand, and the branch that it goes through next, or NO_BRANCH. */
  value: number;
  child: number;
  branch: number;
}

/** A call in progress, with the edges that it has so far. */
export interface SavedCall extends Call {
  edges: [value: number, child: number, isChanged: boolean][];
}

/** One level of a saturation: its call, and the node that it builds. */
export class Frame extends OpenNode implements Call {
  source = NO_PATH;
  relation = SKIP;
  key = SKIP;
  state = 0;
  sourceState = REJECT;
  isFiring = false;
  taken = 0;
  isDescending = true;
  value = 0;
  child = NO_PATH;
  branch = NO_BRANCH;

  save(): SavedCall {
    const { edges: words, isChanged, first, last, ...call } = this as Call & OpenNode;
    const edges: SavedCall['edges'] = [];
    for (let at = first; at < last; at += 2) edges.push([words[at], words[at + 1], isChanged[at] === 1]);
    return { ...call, edges };
  }

  restore({ edges, ...call }: SavedCall): void {
    Object.assign(this, call).clear();
    for (const [value, child, isChanged] of edges) {
      this.insert(this.last, value, child);
      this.isChanged[this.last - 2] = +isChanged;
    }
  }
}
