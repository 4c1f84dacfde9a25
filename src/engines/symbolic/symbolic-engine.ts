import { setTimeout as sleep } from 'node:timers/promises';
import { badUsage, quote } from '../../base/errors.js';
import type { Stop } from '../../base/stop.js';
import { type Counted, NO_COUNTS } from '../../cells/counts.js';
import { guardsOf } from '../../semantics/enabled.js';
import { endlessEvent } from '../../semantics/finiteness.js';
import type { Model } from '../../semantics/model.js';
import type { Engine } from '../engine.js';
import type { Run } from '../run.js';
import type { Supervisor } from '../supervisor.js';
import { DiagramSearch } from './diagram-search.js';
import { countsFrom, findingsFor, obstacleIn } from './findings.js';

const TICK_MS = 5;

/** Refuses what the symbolic engine cannot take. */
export function checkSymbolic(model: Model): void {
  const obstacle = obstacleIn(model);
  if (obstacle)
    throw badUsage(
      `the symbolic engine cannot take ${obstacle}, as in net ${quote(model.net.id)}. Use --engine auto`,
    );
}

/**
 * Waits for a task of a search, under the run's limits. A checkpoint pauses the task, which is then begun again.
 * At the time `until` it gives up, with neither a value nor a stop.
 */
export async function supervised<T>(
  search: DiagramSearch,
  supervisor: Supervisor,
  task: () => Promise<T | undefined>,
  until = Infinity,
): Promise<{ value?: T; stop?: Stop }> {
  const { limits, growth } = supervisor;
  for (;;) {
    let isWorking = true;
    const working = task().finally(() => (isWorking = false));
    let stop: Stop | undefined;
    const isLate = (): boolean => performance.now() > until;
    while (isWorking && !limits.isCheckpointDue && !isLate() && !(stop = supervisor.stopAt(0))) {
      await Promise.race([working, sleep(TICK_MS)]);
      supervisor.report(search.progress);
      if (search.found.markings === undefined) growth.tick(() => [], true);
    }
    if (isWorking) await search.checkpoint();
    limits.checkpointed();
    const value = isWorking && (stop ?? isLate()) ? undefined : await working;
    if (value !== undefined) return { value };
    stop ??= search.failure;
    if (stop) return { stop: supervisor.explain(stop) };
    if (isLate()) return {};
  }
}

/** The engine that counts on decision diagrams, and visits no marking. */
export class SymbolicEngine implements Engine {
  readonly search: DiagramSearch;

  constructor(
    private readonly run: Run,
    private readonly distinct: boolean,
    bytes: number,
  ) {
    this.search = new DiagramSearch(run.model, bytes, { store: run });
  }

  /** What it has found, if that is at least the counts. */
  get counted(): Counted | undefined {
    const { found } = this.search;
    const counts = countsFrom(this.run.model, found);
    const { distinctConclists, distinctMarkings } = this.distinct ? found : {};
    return (
      counts && {
        counts,
        distinct: this.distinct ? { distinctConclists, distinctMarkings } : {},
        order: found.order ?? [],
      }
    );
  }

  get isDone(): boolean {
    return this.search.has(findingsFor(this.run.model, this.distinct));
  }

  /** Works until it is done, fails or is paused. The counts come first, so that a limit finds them in hand. */
  async work(): Promise<true | undefined> {
    const { search, run } = this;
    await search.find(findingsFor(run.model, false));
    if (this.counted) await search.find(findingsFor(run.model, this.distinct));
    return this.isDone || undefined;
  }

  /** To be called before the clock starts, or a short time slice could go wholly into it. */
  load(): Promise<void> {
    return this.search.load(findingsFor(this.run.model, this.distinct));
  }

  async count(): Promise<Counted> {
    const { run, search } = this;
    await this.load();
    run.limits.start();
    try {
      const endless = endlessEventIn(run.model);
      const { stop } = endless ? { stop: endless } : await supervised(search, run, () => this.work());
      if (!stop) await search.checkpoint();
      return { counts: NO_COUNTS, ...this.counted, stop: this.isDone ? undefined : stop };
    } finally {
      await search.close();
    }
  }
}

/** A transition with no input and no guard can start without end, unless the rules bound it. */
export function endlessEventIn(model: Model): Stop | undefined {
  const event = model.events.findIndex((rule) => guardsOf(model, rule).length === 0);
  return event >= 0 && model.rules.autoconcurrency && model.maxDim === Infinity
    ? endlessEvent(model, event).stop
    : undefined;
}
