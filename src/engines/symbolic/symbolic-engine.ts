import { setTimeout as sleep } from 'node:timers/promises';
import { Background } from '../../base/background.js';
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
import { countsFrom, findingsFor, GRAPH_FINDINGS, graphCountsFrom, obstacleIn } from './findings.js';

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
  /** A second search, under other orders. It has no store, and what it finds goes to the first. */
  private helper: DiagramSearch | undefined;
  private readonly helping = new Background();

  constructor(
    private readonly run: Run,
    private readonly distinct: boolean,
    bytes: number,
  ) {
    this.search = new DiagramSearch(run.model, bytes, { store: run, onDiagnosis: run.options.onDiagnosis });
  }

  /** What it has found, if that is at least the counts of the reachability graph. */
  get counted(): Counted | undefined {
    const { found } = this.search;
    const counts = countsFrom(this.run.model, found);
    if (counts === undefined) {
      const graph = graphCountsFrom(this.run.model, found);
      return graph && { counts: graph, distinct: {}, isGraphOnly: true };
    }
    const { distinctConclists, distinctMarkings } = found;
    return {
      counts,
      distinct: this.distinct ? { distinctConclists, distinctMarkings } : {},
      order: found.order ?? [],
    };
  }

  get isDone(): boolean {
    this.helping.check();
    return this.search.has(findingsFor(this.run.model, this.distinct));
  }

  /** Too many events at once are an answer too, which listing markings might never come to. */
  get proof(): Stop | undefined {
    return [this.search.failure, this.helper?.failure].find(
      (stop) => stop?.reason === 'dimension-limit' || stop?.reason === 'endless-event',
    );
  }

  /** Works until it is done, fails or is paused. What is easier comes first, so that a limit finds it in hand. */
  async work(search = this.search): Promise<true | undefined> {
    const { model } = this.run;
    const counts = findingsFor(model, false);
    const hasGraph = model.isOverMarkings && !this.search.has(counts);
    for (const wanted of [hasGraph ? GRAPH_FINDINGS : [], counts, findingsFor(model, this.distinct)]) {
      await search.find(wanted);
      if (search !== this.search) this.search.adopt(search.found);
      // An answer may arrive after the search is closed. A further call would start a thread that no one ends.
      if (!search.has(wanted) || search.isClosed) break;
    }
    return this.isDone || undefined;
  }

  /** With a store, the first search goes on looking for orders too, since only its work is kept. */
  startHelper(bytes: number): void {
    const { model, options, isDurable } = this.run;
    const onDiagnosis =
      options.onDiagnosis && ((line: string): void => options.onDiagnosis!(`second thread, ${line}`));
    this.helper = new DiagramSearch(model, bytes, { isHelper: true, onDiagnosis });
    this.search.keepToLeaders(!isDurable);
    this.helping.start(this.work(this.helper));
  }

  async endHelper(): Promise<void> {
    this.search.keepToLeaders(false);
    await this.helper?.close();
  }

  /** To be called before the clock starts, or a short time slice could go wholly into it. */
  load(): Promise<void> {
    return this.search.load(findingsFor(this.run.model, this.distinct));
  }

  /** With nothing to save and nothing more to learn, it does not wait for the thread. */
  async checkpoint(): Promise<void> {
    if (this.run.isDurable || !this.isDone) await this.search.checkpoint();
  }

  async close(): Promise<void> {
    await Promise.all([this.endHelper(), this.search.close()]);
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
