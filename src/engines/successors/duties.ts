import type { Task } from '../../base/task.js';
import type { BuchiEdge } from '../../logic/buchi.js';
import { STRONG, WEAK, type Duty, type Fairness } from '../../logic/fairness.js';
import type { Witness } from '../../logic/queries.js';
import type { StateWalk } from './state-walk.js';

/** In place of the number of an edge: a deadlock repeats. */
export const STUTTER = -1;

/** An edge of the net, taken together with one of an automaton that puts these untils off. */
export interface Step<Node> {
  to: Node;
  edge: number;
  untils: Pick<BuchiEdge['untils'], 'has' | 'keys'>;
}

const endingIn = (walk: StateWalk, edge: number): number[] =>
  edge < walk.cell.lastStarter ? [] : walk.endedBy(edge).map((at) => walk.cell.events[at]);

function startersOf({ cell }: StateWalk): Set<number> {
  return new Set(cell.starters.subarray(0, cell.lastStarter));
}

function endingsOf(walk: StateWalk): Set<number> {
  const events = new Set<number>();
  for (let edge = walk.cell.lastStarter; edge < walk.edges; edge++)
    for (const event of endingIn(walk, edge)) events.add(event);
  return events;
}

/** What keeps some edges from being an accepting and fair cycle, if they are all taken again and again. */
export class Duties {
  /** The strongly fair events that are enabled somewhere, and start nowhere. */
  readonly strong = new Set<number>();
  /** What all edges so far put off: untils, events that could start, and events that could end. */
  private untils: number[] | undefined;
  private weak: number[] = [];
  private ending: number[] = [];
  private readonly started = new Set<number>();

  constructor(private readonly fairness: Fairness | undefined) {}

  get areDone(): boolean {
    return this.areWeakOnesDone && this.strong.size === 0;
  }

  /** If they are not, no part of the edges does them either. */
  get areWeakOnesDone(): boolean {
    return this.untils?.length === 0 && this.weak.length + this.ending.length === 0;
  }

  /** One that is not done yet. */
  get next(): Duty | undefined {
    const lists = {
      until: this.untils ?? [],
      weak: this.weak,
      ending: this.ending,
      strong: [...this.strong],
    };
    const [kind, [of]] = Object.entries(lists).find(([, { length }]) => length > 0) ?? [undefined, []];
    return kind === undefined ? undefined : { kind: kind as Duty['kind'], of };
  }

  /** Adds some edges that leave one state. Under fairness, the walk must stand there. */
  add(walk: StateWalk, steps: readonly Omit<Step<unknown>, 'to'>[]): void {
    const { fairness, started, strong } = this;
    const isFirst = this.untils === undefined;
    for (const { untils } of steps)
      this.untils = this.untils?.filter((until) => untils.has(until)) ?? [...untils.keys()];
    if (fairness === undefined) return;
    const [starters, endings] = [startersOf(walk), endingsOf(walk)];
    for (const { edge } of steps) {
      if (edge !== STUTTER && edge < walk.cell.lastStarter) started.add(walk.cell.starters[edge]);
      for (const event of endingIn(walk, edge)) endings.delete(event);
    }
    for (const event of starters)
      if (started.has(event)) strong.delete(event);
      else if (fairness.strengths[event] === STRONG) strong.add(event);
    this.weak = (isFirst ? [...starters] : this.weak).filter(
      (event) => fairness.strengths[event] === WEAK && starters.has(event) && !started.has(event),
    );
    this.ending = (isFirst ? [...endings] : this.ending).filter((event) => endings.has(event));
  }

  /** Tells which steps from the state of the walk would do one of the duties. */
  helpFrom(walk: StateWalk): (step: Omit<Step<unknown>, 'to'>) => boolean {
    const { untils, weak, ending, strong, fairness } = this;
    if (untils === undefined) return () => true;
    if (fairness === undefined) return (step) => untils.some((until) => !step.untils.has(until));
    const [starters, endings] = [startersOf(walk), endingsOf(walk)];
    if (weak.some((event) => !starters.has(event)) || ending.some((event) => !endings.has(event)))
      return () => true;
    const isOwed = (event: number): boolean => strong.has(event) || weak.includes(event);
    return ({ edge, untils: own }) =>
      untils.some((until) => !own.has(until)) ||
      (edge !== STUTTER && edge < walk.cell.lastStarter && isOwed(walk.cell.starters[edge])) ||
      endingIn(walk, edge).some((event) => ending.includes(event));
  }
}

/** A strongly connected part of a product, whose edges together do all duties. */
export interface FairComponent<Node> {
  load(node: Node): StateWalk;
  isSame(one: Node, other: Node): boolean;
  /** A path within it whose last step does one of the duties. */
  pathToDo(from: Node, duties: Duties): Task<Step<Node>[]>;
  pathTo(from: Node, to: Node): Task<Step<Node>[]>;
}

/** Goes on from a prefix that ends in a component: from duty to duty, and back. */
export function* lassoThrough<Node>(
  component: FairComponent<Node>,
  from: Node,
  prefix: readonly Step<Node>[],
  fairness: Fairness | undefined,
): Task<Witness> {
  const [moves, duties] = [[] as Witness['moves'], new Duties(fairness)];
  let node = from;
  function* follow(steps: readonly Step<Node>[], isCycle: boolean): Task<void> {
    for (const step of steps) {
      const walk = component.load(node);
      if (isCycle) duties.add(walk, [step]);
      if (step.edge !== STUTTER) moves.push(...walk.movesOf(step.edge));
      yield void (node = step.to);
    }
  }
  yield* follow(prefix, false);
  const [start, loop] = [node, moves.length];
  // The way back may enable a strongly fair event, which is one more duty.
  while (!duties.areDone || !component.isSame(node, start))
    yield* follow(
      yield* duties.areDone ? component.pathTo(node, start) : component.pathToDo(node, duties),
      true,
    );
  return { moves, ...(moves.length > loop && { loop }), grade: 'short' };
}
