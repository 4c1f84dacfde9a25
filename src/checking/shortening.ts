import type { Keys } from '../base/keys/key-buffer.js';
import type { PathStep } from '../cells/paths.js';
import { textOfKey, type StateWalk } from '../engines/explicit/states/state-walk.js';
import { holds } from '../logic/conditions.js';
import type { Formula } from '../logic/formula.js';

/** So many edges are looked at, and then the run is short enough. */
const MOST_WORK = 600_000;

interface Step {
  isStarter: boolean;
  events: number[];
}

interface Run {
  steps: Step[];
  states: Keys[];
}

/** Cuts a run that leads through `hold` into `goal` down to what that needs. A random run, or one from a diagram, has mostly other things in it. */
export class Shortening {
  private work = 0;

  constructor(
    private readonly walk: StateWalk,
    private readonly hold: Formula,
    private readonly goal: Formula,
  ) {}

  ofEdges(edges: readonly number[]): PathStep[] {
    return this.shortened(this.followed(edges, (edge) => edge)!);
  }

  ofPath(path: readonly PathStep[]): PathStep[] {
    const { space, over } = this.walk;
    const numbers = new Map(space.model.labels.transitions.map((label, event) => [label, event]));
    const steps = path.map(({ kind, events }) => ({
      isStarter: kind === 'starter',
      events: events.map((label) => numbers.get(label)!),
    }));
    return this.shortened(
      this.followed(
        steps.filter(({ isStarter }) => isStarter || over === 'cells'),
        (step) => this.edgeFor(step),
      )!,
    );
  }

  /** Leaves out ever smaller sets of transitions, as long as the rest still gets there. */
  private shortened(first: Run): PathStep[] {
    let run = first;
    const transitionsOf = ({ steps }: Run): number[] => [...new Set(steps.flatMap(({ events }) => events))];
    for (let size = transitionsOf(run).length; size > 1;) {
      size = Math.ceil(size / 2);
      for (let from = 0, all = transitionsOf(run); from < all.length && this.work < MOST_WORK; from += size) {
        const left = new Set(all.slice(from, from + size));
        const steps = run.steps.map((step) => ({
          ...step,
          events: step.events.filter((event) => !left.has(event)),
        }));
        run =
          this.followed(
            steps.filter(({ events }) => events.length > 0),
            (step) => this.edgeFor(step),
          ) ?? run;
      }
    }
    return this.walk.spell(run.states);
  }

  /** Takes those of some moves that have an edge, up to the goal, and drops what comes back to a state. Nothing, if that misses the goal. */
  private followed<Move>(
    moves: readonly Move[],
    edgeOf: (move: Move) => number | undefined,
  ): Run | undefined {
    const { walk, hold, goal } = this;
    const run: Run = { steps: [], states: [walk.space.initialKey()] };
    const positions = new Map([[textOfKey(run.states[0]), 0]]);
    walk.load(run.states[0]);
    for (let at = 0; !holds(goal, walk.cell); at++) {
      if (at === moves.length || !holds(hold, walk.cell)) return undefined;
      this.work += 20 + walk.edges;
      const edge = edgeOf(moves[at]);
      if (edge === undefined) continue;
      const next = walk.target(edge);
      const earlier = positions.get(textOfKey(next));
      if (earlier === undefined)
        positions.set(
          textOfKey(next),
          run.steps.push({ isStarter: edge < walk.cell.lastStarter, events: walk.eventsOf(edge) }),
        );
      if (earlier === undefined) run.states.push(next);
      else
        for (const undone of run.states.splice((run.steps.length = earlier) + 1))
          positions.delete(textOfKey(undone));
      walk.load(next);
    }
    return run;
  }

  private edgeFor({ isStarter, events }: Step): number | undefined {
    const { walk } = this;
    const { starters, lastStarter } = walk.cell;
    const [from, to] = isStarter ? [0, lastStarter] : [lastStarter, walk.edges];
    for (let edge = from; edge < to; edge++)
      if (isStarter ? starters[edge] === events[0] : walk.eventsOf(edge).join() === events.join())
        return edge;
    return undefined;
  }
}
