import { REJECT } from './acceptor.js';
import { EDGES, NO_PATH, SIZE } from './diagram.js';
import { BRANCH, BRANCHES, IDENTITY, isEffective, LEVEL, NO_BRANCH, SKIP, type Update } from './relations.js';
import type { Saturation } from './saturation.js';
import type { SetOperations } from './set-operations.js';

type States = [state: number, sourceState: number];

/** One edge taken through one branch, while a node was built. */
interface Addition {
  from: number;
  child: number;
  /** The branch's update, or nothing on a level that the relation skips. */
  update?: Update;
  rest: number;
  to: number;
  /** The states of the saturation's constraint below `to`, and below `from`. */
  states: States;
  image: number;
  /** Whether it fired an event of the node's own level. */
  isEvent: boolean;
}

/**
 * Finds a firing sequence to a vector of a saturated set. Saturation keeps no distances, so this builds the nodes on
 * the vector's way once more, and follows back whatever first added the vector to each. The sequence may be long.
 */
export class Tracer {
  private readonly histories = new Map<string, Addition[]>();
  private readonly eventOf = new Map<number, number>();
  private readonly sets: SetOperations;
  private additions = 0;
  private readonly backwards: number[] = [];

  constructor(
    private readonly saturation: Saturation,
    private readonly vector: Int32Array,
  ) {
    this.sets = saturation.sets;
    saturation.chains.forEach((chain, event) => this.eventOf.has(chain) || this.eventOf.set(chain, event));
  }

  /** The events that lead from a vector of `start`, as indices into those of the saturation. It leaves that vector behind. */
  pathFrom(start: number): number[] {
    this.undo(this.saturation.levels, start, SKIP, [this.saturation.start, REJECT]);
    return this.backwards.reverse();
  }

  /** Moves the vector back from the saturated image of a node into the node, and gives the updates that the relation made. */
  private undo(level: number, node: number, given: number, states: States): Update[] {
    const { vector } = this;
    const { diagram } = this.sets;
    if (level === 0 || (given === IDENTITY && diagram.contains(node, vector, level))) return [];
    // Under a constraint, even the identity may free further events.
    const history = this.historyOf(level, node, given === IDENTITY ? SKIP : given, states);
    for (;;) {
      const first = history.find(
        ({ to, image }) => to === vector[level] && diagram.contains(image, vector, level - 1),
      )!;
      diagram.spend(history.length + level);
      const updates = this.undo(level - 1, first.child, first.rest, first.states);
      if (first.update) updates.push(first.update);
      vector[level] = first.from;
      if (!first.isEvent) return updates;
      diagram.needRoom(10 * this.backwards.push(this.eventOf.get(this.saturation.relations.chain(updates))!));
    }
  }

  /** Breadth first, which keeps the sequence short. */
  private historyOf(level: number, node: number, relation: number, [state, sourceState]: States): Addition[] {
    const key = `${node},${relation},${state}`;
    const known = this.histories.get(key);
    if (known) return known;
    const { saturation, sets } = this;
    const { relations, events } = saturation;
    const history: Addition[] = [];
    const children = new Map<number, number>();
    const changed = new Set<number>();
    const apply = (active: number, from: number, child: number, isEvent: boolean): void => {
      for (
        let branch = relations.branchFor(active, active + BRANCHES, from);
        branch !== NO_BRANCH;
        branch = relations.branchFor(active, branch + BRANCH, from)
      ) {
        const [least, most, delta, next] = relations.words.subarray(branch);
        const rest = active === SKIP ? relation : next;
        const [to, update] = [from + delta, { level, least, most, delta }];
        const states: States = [
          saturation.stateBelow(level, state, to),
          saturation.stateBelow(level, isEvent ? state : sourceState, from),
        ];
        saturation.begin(child, level - 1, rest, ...states);
        const image = saturation.advance(Infinity);
        const before = children.get(to) ?? NO_PATH;
        const after = sets.union(before, image);
        if (after === before) continue;
        children.set(to, after);
        changed.add(to);
        history.push({
          from,
          child,
          update: isEffective(update) ? update : undefined,
          rest,
          to,
          states,
          image,
          isEvent,
        });
        sets.diagram.needRoom(40 * ++this.additions);
      }
    };
    const { nodes } = sets.diagram;
    const active = relations.words[relation + LEVEL] === level ? relation : SKIP;
    for (let edge = node + EDGES; edge < node + EDGES + nodes[node + SIZE]; edge += 2)
      apply(active, nodes[edge], nodes[edge + 1], false);
    for (const value of events[level] === IDENTITY ? [] : changed) {
      changed.delete(value);
      apply(events[level], value, children.get(value)!, true);
    }
    this.histories.set(key, history);
    return history;
  }
}
