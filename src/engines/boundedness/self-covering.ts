import { abridge, quote } from '../../base/errors.js';
import { seededRandom } from '../../base/random.js';
import { type Multiset, multiset, negated, printMultiset } from '../../net/multiset.js';
import type { Model } from '../../semantics/model.js';
import { TokenGame } from '../../simulation/token-game.js';

/** Bounds the heap that the breadth-first search takes, in terms of markings. */
const MOST_TERMS = 60_000;

/** Proof that a net is unbounded: from a reachable marking, `cycle` can repeat for ever and `place` gains each time. */
export interface SelfCovering {
  start: Multiset;
  /** Leads from `start` to where the cycle begins. */
  prefix: number[];
  cycle: number[];
  place: number;
}

interface Node {
  marking: Multiset;
  sum: number;
  event: number;
  parent?: Node;
}

/** Looks for a sequence beside the main exploration, which keeps no paths. It may miss one, but never invents one. */
export class SelfCoveringSearch {
  private readonly game: TokenGame;
  private readonly random = seededRandom(2);
  private walks = 0;

  /** It can be told to look only for cycles with certain gains. */
  constructor(
    private readonly model: Model,
    private readonly isWanted: (gains: Multiset) => boolean = () => true,
  ) {
    this.game = new TokenGame(model);
  }

  /** `fullest` is a reachable marking with many tokens, which is likely to lie on a sequence. */
  find(fullest: Multiset, work: number): SelfCovering | undefined {
    for (const start of [this.model.initial, fullest]) {
      const sequence = this.searchNearby(start, work / 4) ?? this.searchFar(start, work / 4);
      if (sequence) return sequence;
    }
    return undefined;
  }

  /** Breadth first, comparing each marking with its ancestors: this finds short proofs. */
  private searchNearby(start: Multiset, work: number): SelfCovering | undefined {
    const { game } = this;
    const lastWork = game.work + work;
    const queue: Node[] = [{ marking: start, sum: sumOf(start), event: -1 }];
    const seen = new Set([start.join()]);
    let terms = 0;
    for (const parent of queue) {
      game.reset(parent.marking);
      for (const event of game.candidates().toSorted()) {
        if (game.work > lastWork || terms > MOST_TERMS) return undefined;
        const effect = game.effectOf(event);
        const marking = effect && multiset([...parent.marking, ...effect]);
        game.work += 4 * game.size;
        if (!marking || seen.size === seen.add(marking.join()).size) continue;
        const node = { marking, sum: sumOf(marking), event, parent };
        for (let ancestor: Node | undefined = parent; ancestor; ancestor = ancestor.parent, game.work++) {
          if (ancestor.sum >= node.sum || !this.covers(marking, ancestor.marking)) continue;
          const sequence = this.verify(
            start,
            pathTo(node),
            pathTo(ancestor).length,
            ancestor.marking,
            marking,
          );
          if (sequence) return sequence;
        }
        terms += 4 + marking.length;
        queue.push(node);
      }
    }
    return undefined;
  }

  /** Random runs, each compared with a snapshot of itself that is renewed at doubling intervals. */
  private searchFar(start: Multiset, work: number): SelfCovering | undefined {
    const { game } = this;
    const lastWork = game.work + work;
    while (game.work < lastWork) {
      // Most runs are short, and every doubling of length is half as frequent.
      const bias = ++this.walks;
      const length = Math.min(64 * (bias & -bias), 1 << 20);
      const path: number[] = [];
      let [snapshot, taken] = [start, 0];
      game.reset(start);
      while (path.length < length && game.work < lastWork) {
        const event = game.pick(bias, this.random);
        const effect = event === undefined ? undefined : game.effectOf(event);
        if (effect === undefined) break;
        game.apply(effect);
        path.push(event!);
        if (snapshot.every(([place, tokens]) => game.tokens[place] >= tokens)) {
          const sequence = this.verify(start, path, taken, snapshot, game.terms());
          if (sequence) return sequence;
        }
        if (path.length > 1.3 * taken) [snapshot, taken] = [game.terms(), path.length];
      }
    }
    return undefined;
  }

  private covers(larger: Multiset, smaller: Multiset): boolean {
    let at = 0;
    return smaller.every(([place, tokens]) => {
      while (at < larger.length && larger[at][0] < place) at++;
      return at < larger.length && larger[at][0] === place && larger[at][1] >= tokens;
    });
  }

  /** The cycle repeats for ever if no capacity, inhibitor arc or weight on its way notices the places that grow. */
  private verify(
    start: Multiset,
    path: number[],
    split: number,
    before: Multiset,
    after: Multiset,
  ): SelfCovering | undefined {
    const { events, capacity } = this.model;
    const gains = multiset([...after, ...negated(before)]);
    const growing = new Set(gains.map(([place]) => place));
    this.game.work += 4 * after.length;
    if (
      growing.size === 0 ||
      !this.isWanted(gains) ||
      [...growing].some((place) => capacity[place] !== Infinity)
    )
      return undefined;
    const cycle = path.slice(split);
    this.game.work += cycle.length;
    for (const event of new Set(cycle)) {
      const { inhibitors, weights } = events[event];
      const watched = [...inhibitors.map(([place]) => place), ...(weights?.observed ?? [])];
      if (watched.some((place) => growing.has(place))) return undefined;
    }
    return { start, prefix: path.slice(0, split), cycle, place: [...growing][0] };
  }
}

function sumOf(marking: Multiset): number {
  return marking.reduce((sum, [, tokens]) => sum + tokens, 0);
}

function pathTo(node: Node): number[] {
  const path: number[] = [];
  for (let at = node; at.parent; at = at.parent) path.push(at.event);
  return path.reverse();
}

export function describeSelfCovering(
  { labels, initial }: Model,
  { start, prefix, cycle, place }: SelfCovering,
): string {
  const named = (event: number): string => quote(labels.transitions[event]);
  const sequence = (events: number[]): string => abridge(events.map(named), 1000);
  const origin =
    start === initial
      ? 'the initial marking'
      : `the reachable marking ${printMultiset(start, labels.places.map(quote))}`;
  return (
    `the net is unbounded: place ${quote(labels.places[place])} grows without end. From ${origin}, ` +
    `${prefix.length > 0 ? `fire ${sequence(prefix)}, then ` : ''}repeat the firing sequence ${sequence(cycle)}`
  );
}
