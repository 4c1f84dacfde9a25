import { Halt } from '../../base/stop.js';
import type { Game } from './game.js';
import { PairTable } from './pair-table.js';

const STALE = -1;

/**
 * Numbers the markings of a game exactly, by the tree compression of Laarman, van de Pol and Weber. The places are the leaves of
 * a binary tree, and a node is the number of the pair below it. So a firing costs only the nodes above the places that it changes.
 */
export class MarkingTree {
  private readonly pairs: PairTable;
  /** Node 1 is the root, node n has the children 2n and 2n + 1, and the leaves follow the last node. */
  private readonly nodes: Int32Array;

  constructor(
    private readonly game: Game,
    bytes: number,
  ) {
    this.pairs = new PairTable(bytes);
    this.nodes = new Int32Array(Math.max(game.tokens.length, 2)).fill(STALE);
  }

  /** Equal for equal markings, and for no others. */
  get number(): number {
    return this.valueAt(1);
  }

  /** Notes a firing, forwards or backwards. */
  note(transition: number): void {
    const { nodes } = this;
    for (const { 0: place } of this.game.net.transitions[transition].effect)
      for (let node = (nodes.length + place) >>> 1; node > 0 && nodes[node] !== STALE; node >>>= 1)
        nodes[node] = STALE;
  }

  private valueAt(node: number): number {
    const { nodes, game } = this;
    if (node >= nodes.length) {
      const tokens = game.tokens[node - nodes.length] ?? 0;
      if (tokens >= 2 ** 32) throw new Halt('token-limit', 'a place has too many tokens for this search');
      return tokens | 0;
    }
    if (nodes[node] === STALE) {
      nodes[node] = this.pairs.numberOf(this.valueAt(2 * node), this.valueAt(2 * node + 1));
      game.work += 6;
    }
    return nodes[node];
  }
}
