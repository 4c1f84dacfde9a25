import { Components, type Digraph } from '../../../base/components.js';
import type { Task } from '../../../base/task.js';
import type { Fairness } from '../../../logic/fairness.js';
import type { Witness } from '../../../logic/queries.js';
import { Duties, lassoThrough, type Step } from '../../successors/duties.js';
import type { StateWalk } from '../../successors/state-walk.js';
import { addBit, emptyBits, hasBit, type BitSet } from './bit-set.js';
import { PathSearch } from './path-search.js';

/** A graph whose paths are runs of a net. */
export interface RunGraph extends Digraph {
  readonly walk: StateWalk;
  load(node: number): void;
  /** The edge of a node that lies at this offset of the targets. */
  stepAt(node: number, at: number): Step<number>;
}

/** The nodes of a graph that lie on accepting and fair cycles. The graph must not grow while this is used. */
export class FairComponents {
  readonly nodes: BitSet;
  isEmpty = true;
  private readonly components: Components;

  constructor(
    private readonly graph: RunGraph,
    private readonly fairness: Fairness | undefined,
  ) {
    this.components = new Components(graph);
    this.nodes = emptyBits(graph.size);
  }

  /** Where a strongly fair event never starts, a fair cycle avoids the states that enable it. So the others are split again (Emerson and Lei). */
  *findAmong(nodes: Int32Array): Task<void> {
    for (const parts = [nodes]; parts.length > 0;) {
      const part = parts.pop()!;
      const [members, ends] = [new Int32Array(part.length), [0]];
      yield* this.components.split(part, (component) => {
        if (component.length === 1 && !this.hasLoop(component[0])) return;
        members.set(component, ends.at(-1));
        ends.push(ends.at(-1)! + component.length);
      });
      for (let index = 1; index < ends.length; index++) {
        const rest = yield* this.judge(members.subarray(ends[index - 1], ends[index]));
        if (rest) parts.push(rest);
      }
    }
  }

  /** Goes on from a path that ends on one of the nodes. */
  lassoAfter(from: number, prefix: readonly Step<number>[]): Task<Witness> {
    const { graph, fairness } = this;
    const { componentOf } = this.components;
    const own = componentOf[prefix.at(-1)?.to ?? from];
    const search = new PathSearch(graph, (node) => componentOf[node] === own);
    const component = {
      load: (node: number): StateWalk => (graph.load(node), graph.walk),
      isSame: (one: number, other: number) => one === other,
      pathTo: (node: number, to: number) => search.toNode(node, (next) => next === to),
      pathToDo: (start: number, duties: Duties) =>
        search.toStep(start, (node) => {
          if (fairness) graph.load(node);
          return this.stepsWithin(node).find(duties.helpFrom(graph.walk));
        }),
    };
    return lassoThrough(component, from, prefix, fairness);
  }

  has(node: number): boolean {
    return hasBit(this.nodes, node);
  }

  /** Keeps a component that does its duties. Of another, it gives the part that still might. */
  private *judge(members: Int32Array): Task<Int32Array | undefined> {
    const { graph, fairness } = this;
    const duties = new Duties(fairness);
    for (let at = 0; at < members.length && (fairness || !duties.areDone); at++, yield) {
      if (fairness) graph.load(members[at]);
      duties.add(graph.walk, this.stepsWithin(members[at]));
    }
    if (duties.areDone) for (const node of members) addBit(this.nodes, node);
    this.isEmpty &&= !duties.areDone;
    if (duties.areDone || !duties.areWeakOnesDone) return undefined;
    let kept = 0;
    for (const node of members) {
      yield graph.load(node);
      const { starters, lastStarter } = graph.walk.cell;
      if (!starters.subarray(0, lastStarter).some((event) => duties.strong.has(event)))
        members[kept++] = node;
    }
    return members.slice(0, kept);
  }

  private hasLoop(node: number): boolean {
    const { first, last, targets } = this.graph;
    for (let at = first[node]; at < last[node]; at++) if (targets[at] === node) return true;
    return false;
  }

  private stepsWithin(node: number): Step<number>[] {
    const [{ graph }, { componentOf }, steps] = [this, this.components, [] as Step<number>[]];
    for (let at = graph.first[node]; at < graph.last[node]; at++)
      if (componentOf[graph.targets[at]] === componentOf[node]) steps.push(graph.stepAt(node, at));
    return steps;
  }
}
