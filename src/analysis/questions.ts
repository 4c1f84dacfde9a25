import { badUsage } from '../base/errors.js';
import type { Goal } from '../engines/symbolic/witness.js';
import { numbersOf } from '../net/names.js';
import type { Model } from '../semantics/model.js';
import type { Reachability } from './paths.js';

/** What `analyze` asks of the runs of a net. Either engine may answer some or all of it. */
export class Questions {
  readonly answers = new Map<Goal, Reachability>();
  /** The events that have not been seen to start. */
  readonly unseen: Set<number>;
  /** Whether those are sure never to start. */
  areDead = false;

  constructor(
    readonly model: Model,
    private readonly goals: readonly Goal[],
  ) {
    this.unseen = new Set(model.events.keys());
    for (const goal of goals) {
      if (goal.kind !== 'together') continue;
      const repeats = new Set(goal.events).size < goal.events.length;
      if (goal.events.length > model.maxDim || (repeats && !model.rules.autoconcurrency))
        this.answers.set(goal, { status: 'unreachable' });
    }
  }

  get open(): Goal[] {
    return this.goals.filter((goal) => !this.answers.has(goal));
  }

  get deadTransitions(): string[] | undefined {
    if (this.unseen.size > 0 && !this.areDead) return undefined;
    return [...this.unseen].map((event) => this.model.labels.transitions[event]);
  }

  get areAnswered(): boolean {
    return (this.areDead || this.unseen.size === 0) && this.open.length === 0;
  }

  answerTo(goal: Goal): Reachability {
    return this.answers.get(goal) ?? { status: 'unknown' };
  }
}

/** Reads `a,b,b` as events, in event order. */
export function parseEvents(given: string | readonly string[], { labels, events }: Model): number[] {
  const found = numbersOf('--together', 'transition', given, labels.transitions, events);
  if (found.length === 0) throw badUsage("--together needs transitions, as in 'a,b,b'");
  return found.sort((a, b) => a - b);
}
