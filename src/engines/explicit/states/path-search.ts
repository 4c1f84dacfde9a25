import type { Digraph } from '../../../base/components.js';
import type { Task } from '../../../base/task.js';
import type { Step } from '../../successors/duties.js';

const UNSEEN = -1;

/** Shortest paths in a graph, which must exist. They go on only from nodes that are `inside`. */
export class PathSearch {
  private readonly parents: Int32Array;
  private readonly queue: Int32Array;

  constructor(
    private readonly graph: Digraph & { stepAt(node: number, at: number): Step<number> },
    private readonly isInside: (node: number) => boolean = () => true,
  ) {
    [this.parents, this.queue] = [new Int32Array(graph.size).fill(UNSEEN), new Int32Array(graph.size)];
  }

  *toNode(from: number, isGoal: (node: number) => boolean): Task<Step<number>[]> {
    const { parents, queue, graph } = this;
    const { first, last, targets } = graph;
    let [at, end] = [0, 1];
    for (parents[(queue[0] = from)] = from; !isGoal(queue[at]); at++) {
      const node = queue[at];
      for (let edge = this.isInside(node) ? first[node] : last[node]; edge < last[node]; edge++)
        if (parents[targets[edge]] === UNSEEN) parents[(queue[end++] = targets[edge])] = node;
      if (at + 1 === end) throw new Error('a path that must exist was not found');
      if (at % 256 === 0) yield;
    }
    const steps: Step<number>[] = [];
    for (let node = queue[at]; node !== from; node = parents[node])
      steps.push(graph.stepAt(parents[node], targets.indexOf(node, first[parents[node]])));
    for (const node of queue.subarray(0, end)) parents[node] = UNSEEN;
    return steps.reverse();
  }

  /** To the nearest node inside that has a last step to offer, and along that. */
  *toStep(from: number, lastFrom: (node: number) => Step<number> | undefined): Task<Step<number>[]> {
    let last: Step<number> | undefined;
    const steps = yield* this.toNode(
      from,
      (node) => this.isInside(node) && (last = lastFrom(node)) !== undefined,
    );
    return [...steps, last!];
  }
}
