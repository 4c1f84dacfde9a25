import { badUsage } from '../base/errors.js';
import type { Goal } from '../engines/symbolic/witness.js';
import { parseMarking } from '../net/marking-text.js';
import { multiset } from '../net/multiset.js';
import { numbersOf } from '../net/names.js';
import type { Model } from '../semantics/model.js';
import type { Stats } from '../sinks/statistics/stats.js';
import type { Reachability } from '../cells/paths.js';

interface Asked {
  reach?: string;
  together?: string | readonly string[];
}

/** What `analyze` asks of the runs of a net. Either engine may answer some or all of it. */
export class Questions {
  readonly deadlock: Goal = { kind: 'deadlock' };
  readonly reach?: Goal & { kind: 'marking' };
  readonly together?: Goal & { kind: 'together' };
  readonly answers = new Map<Goal, Reachability>();
  /** The events that have not been seen to start. */
  readonly unseen: Set<number>;
  /** Whether those are sure never to start. */
  areDead = false;

  /** Nothing is `asked` of a net that the run was stopped before reading. */
  constructor(
    readonly model: Model,
    private readonly asked: Asked | undefined,
  ) {
    const { reach, together } = asked ?? {};
    this.unseen = new Set(model.events.keys());
    if (reach !== undefined)
      this.reach = {
        kind: 'marking',
        marking: multiset(parseMarking(reach, model.net, '--reach').entries()),
      };
    if (together === undefined) return;
    const events = parseEvents(together, model);
    this.together = { kind: 'together', events };
    const repeats = new Set(events).size < events.length;
    if (events.length > model.maxDim || (repeats && !model.rules.autoconcurrency))
      this.answers.set(this.together, { status: 'unreachable' });
  }

  get open(): Goal[] {
    return [this.deadlock, this.reach ?? [], this.together ?? []]
      .flat()
      .filter((goal) => !this.answers.has(goal));
  }

  get deadTransitions(): string[] | undefined {
    if (this.asked === undefined || (this.unseen.size > 0 && !this.areDead)) return undefined;
    return [...this.unseen].map((event) => this.model.labels.transitions[event]);
  }

  get areAnswered(): boolean {
    return (this.areDead || this.unseen.size === 0) && this.open.length === 0;
  }

  /** Takes what the counts of the net settle. */
  learnFrom({ complete, deadlocks }: Stats): void {
    if (complete && deadlocks === 0) this.answers.set(this.deadlock, { status: 'unreachable' });
  }

  answerTo(goal: Goal): Reachability {
    return this.answers.get(goal) ?? { status: 'unknown' };
  }
}

/** Reads `a,b,b` as events, in event order. */
function parseEvents(given: string | readonly string[], { labels, events }: Model): number[] {
  const found = numbersOf('--together', 'transition', given, labels.transitions, events);
  if (found.length === 0) throw badUsage("--together needs transitions, as in 'a,b,b'");
  return found.sort((a, b) => a - b);
}
