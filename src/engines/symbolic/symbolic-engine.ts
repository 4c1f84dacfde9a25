import type { Stop } from '../../base/stop.js';
import { type Counted, NO_COUNTS } from '../../cells/counts.js';
import { endlessEventIn } from '../../semantics/finiteness.js';
import type { Work } from '../driver.js';
import type { Run } from '../run.js';
import { DiagramSearch } from './diagram-search.js';
import { countsFrom, findingsFor, GRAPH_FINDINGS, graphCountsFrom } from './findings.js';

/** The engine that counts on decision diagrams, and visits no marking. */
export class SymbolicEngine {
  readonly search: DiagramSearch;
  readonly work: Work;
  /** A second search, under other orders. It has no store, and what it finds goes to the first. */
  private helper: DiagramSearch | undefined;

  constructor(
    private readonly run: Run,
    private readonly distinct: boolean,
    bytes: number,
  ) {
    this.search = new DiagramSearch(run.model, bytes, { run });
    this.work = this.search.workOn(() => this.findAll());
  }

  /** What it has found, if that is at least the counts of the reachability graph. */
  get counted(): Counted | undefined {
    const { found } = this.search;
    const counts = countsFrom(this.run.model, found);
    if (counts === undefined) {
      const graph = graphCountsFrom(this.run.model, found);
      return graph && { counts: graph, distinct: {}, isGraphOnly: true };
    }
    const { distinctConclists, distinctMarkings, order } = found;
    const distinct = this.distinct ? { distinctConclists, distinctMarkings } : {};
    return { counts, distinct, isSymbolic: true, order };
  }

  get isDone(): boolean {
    const wanted = findingsFor(this.run.model, this.distinct);
    if (this.helper?.has(wanted)) this.search.adopt(this.helper.found);
    return this.search.has(wanted);
  }

  /** Too many events at once are an answer too, which listing markings might never come to. */
  get proof(): Stop | undefined {
    return [this.search.failure, this.helper?.failure].find(
      (stop) => stop?.reason === 'dimension-limit' || stop?.reason === 'endless-event',
    );
  }

  /** With a store, the first search goes on looking for orders too, since only its work is kept. */
  startHelper(bytes: number): void {
    const { run } = this;
    const helper = (this.helper = new DiagramSearch(run.model, bytes, { helps: run }));
    this.search.keepToLeaders(!run.isDurable);
    helper.keepAt(() => this.findAll(helper));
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

  /** Without the explicit engine. */
  async count(): Promise<Counted> {
    const { run, search } = this;
    try {
      await this.load();
      run.limits.start();
      const stop = endlessEventIn(run.model) ?? (await search.waitFor(() => this.findAll())).stop;
      if (!stop) await search.checkpoint();
      return { counts: NO_COUNTS, ...this.counted, stop: this.isDone ? undefined : stop };
    } finally {
      await search.close();
    }
  }

  /** Works until it is done, fails or is paused. What is easier comes first, so that a limit finds it in hand. */
  private async findAll(search = this.search): Promise<true | undefined> {
    const { model } = this.run;
    const counts = findingsFor(model, false);
    const hasGraph = model.isOverMarkings && !this.search.has(counts);
    for (const wanted of [hasGraph ? GRAPH_FINDINGS : [], counts, findingsFor(model, this.distinct)]) {
      await search.find(wanted);
      if (search !== this.search) this.search.adopt(search.found);
      if (!search.has(wanted)) break;
    }
    return this.isDone || undefined;
  }
}
