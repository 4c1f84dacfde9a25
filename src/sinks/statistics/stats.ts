import type { Count } from '../../base/count.js';
import type { Stop } from '../../base/stop.js';
import type { CellBatch } from '../../cells/batch.js';
import {
  mergeCounts,
  NO_COUNTS,
  restoreCounts,
  saveCounts,
  totalCells,
  type Counts,
  type DistinctCounts,
  type KnownCounts,
  type SavedCounts,
} from '../../cells/counts.js';
import type { Header } from '../../cells/header.js';
import type { Outcome } from '../../cells/packet.js';
import { Tally } from '../../cells/tally.js';
import type { Semantics } from '../../semantics/four-semantics.js';
import { Marking } from '../../semantics/marking.js';
import { unusualRules, type Rules } from '../../semantics/options.js';
import { pagesOf, type SavedKeys } from '../../store/deduplicating-set.js';
import type { SavedSink, Sink, SinkContext } from '../sink.js';
import { Distinct } from './distinct.js';

/** Counts are numbers up to 2^53 - 1, and bigints beyond. Those of an incomplete run cover the part explored. */
export interface Stats extends KnownCounts, DistinctCounts, Partial<Omit<Rules, 'semantics'>> {
  net: string;
  semantics: Semantics;
  complete: boolean;
  stop?: Stop;
  /** Set if an incomplete run has all markings, firings and deadlocks. The counts are then those of `maxDim: 1`. */
  exactToDim?: 1;
  /** Why a count is absent, if one is. */
  leftOut?: { terminators?: string };
  /** Like the rules other than `semantics`, these three are left out where they have their defaults. */
  symmetric?: true;
  filtered?: true;
  sample?: Header['sample'];
  cells: Count;
  dimension: number;
}

const TOO_HARD = 'the partial HDA has over 10^9 cells, and the diagram of its joint terminators is too large';

export function statsOf(
  { net, rules, symmetric, sample }: Pick<Header, 'net' | 'rules' | 'sample'> & { symmetric?: boolean },
  outcome: Outcome,
  counts: KnownCounts,
  distinct: DistinctCounts = {},
): Stats {
  const { cellsByDim, ...others } = counts;
  const dimension = Math.max(0, cellsByDim.length - 1);
  const about = {
    net: net.id,
    semantics: rules.semantics,
    ...unusualRules(rules),
    ...(symmetric && { symmetric }),
    ...(sample && { sample }),
    ...outcome,
  };
  const leftOut = counts.terminators === undefined && { leftOut: { terminators: TOO_HARD } };
  return { ...about, cells: totalCells(counts), cellsByDim, dimension, ...others, ...distinct, ...leftOut };
}

interface SavedStats {
  counts: SavedCounts;
  distinct?: SavedKeys[];
}

/** Gathers the statistics, from the cells if they are listed, and else from the engine. */
export class StatsSink implements Sink {
  private readonly tally = new Tally();
  private readonly marking: Marking;
  private readonly distinct: Distinct | undefined;
  private earlier = NO_COUNTS;

  constructor(
    private readonly context: SinkContext,
    distinct: boolean,
    private readonly deliver: (stats: Stats) => void,
  ) {
    this.marking = new Marking(context.vocabulary.places.length);
    this.distinct = distinct ? new Distinct(context.pages, context.bytes, context.signal) : undefined;
  }

  cells(batch: CellBatch): Promise<void> | undefined {
    for (let cell = 0; cell < batch.size; cell++) this.count(batch, cell);
    return this.distinct?.add(batch);
  }

  async end(outcome: Outcome): Promise<void> {
    const { header, counted } = this.context;
    const { counts = this.counts(), distinct = await this.distinct?.counts() } = counted() ?? {};
    const stats = statsOf(header, outcome, counts, this.distinct && distinct);
    this.deliver(counted()?.isGraphOnly ? { ...stats, exactToDim: 1 } : stats);
  }

  async save(): Promise<SavedSink> {
    const state: SavedStats = { counts: saveCounts(this.counts()), distinct: await this.distinct?.save() };
    return { state, pages: state.distinct?.flatMap(pagesOf) ?? [] };
  }

  async restore(state: unknown): Promise<void> {
    const { counts, distinct } = state as SavedStats;
    this.earlier = restoreCounts(counts);
    await this.distinct?.restore(distinct!);
  }

  private counts(): Counts {
    return mergeCounts(this.earlier, this.tally.counts());
  }

  private count(batch: CellBatch, cell: number): void {
    const { tally, marking } = this;
    const first = batch.edgeStart[cell];
    const last = batch.edgeStart[cell + 1];
    const dimension = batch.eventStart[cell + 1] - batch.eventStart[cell];
    let starters = 0;
    while (first + starters < last && batch.edgeEvent[first + starters] >= 0) starters++;
    tally.starters += starters;
    tally.terminators += last - first - starters;
    tally.missingUpperFaces += batch.missingFaces(cell);
    if (dimension > 0) return tally.addCells(dimension, 1);
    marking.clear();
    for (let i = batch.markingStart[cell]; i < batch.markingStart[cell + 1]; i++) {
      marking.tokens[(marking.marked[marking.size++] = batch.place[i])] = batch.tokens[i];
    }
    tally.addMarking(marking, starters);
  }
}
