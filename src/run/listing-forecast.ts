import { abbreviated, add, log10 } from '../base/count.js';
import { type KnownCounts, totalCells } from '../cells/counts.js';
import { MANY_CELLS } from '../engines/explicit/local-search.js';
import { Planner } from '../engines/planner.js';
import type { Run } from '../engines/run.js';
import { DiagramSearch } from '../engines/symbolic/diagram-search.js';
import { countsFrom, findingsFor } from '../engines/symbolic/findings.js';
import type { FanOut } from '../sinks/fan-out.js';

/** A listing that is over by then needs no forecast. */
const DELAY_MS = 120;
const LONGEST_MS = 15_000;
const MOST_BYTES = 256 * 2 ** 20;
/** For an output that is written only at the end. */
const BYTES_PER_EDGE = 40;
const UNITS = ['bytes', 'kB', 'MB', 'GB', 'TB', 'PB', 'EB'];

/** Warns of a very long listing as it begins. The symbolic engine counts beside it for a moment, in memory that the sinks do not need yet. */
export class ListingForecast {
  private search: DiagramSearch | undefined;
  private timer: NodeJS.Timeout | undefined;
  private lowerBound = 0;
  private isOver = false;

  /** With `advice`, the cells are listed for a result, and not to be written. */
  constructor(
    private readonly run: Run,
    private readonly fanOut: FanOut,
    private readonly advice?: string,
  ) {}

  start(): void {
    const { model, limits, options, budget } = this.run;
    const { forCounting } = new Planner(model, { memory: options.memory });
    if (limits.maxCells <= MANY_CELLS || !options.onWarning || !forCounting.includes('symbolic')) return;
    const search = (this.search = new DiagramSearch(
      model,
      Math.min(budget.forDiagrams(true) / 2, MOST_BYTES),
    ));
    // A forecast is a courtesy, so no failure of it may end the run.
    this.timer = setTimeout(() => void this.count(search).catch(() => undefined), DELAY_MS);
  }

  /** The explicit engine's own count, which serves where there is no better. */
  atLeast(cells: number): void {
    this.lowerBound = Math.floor(Math.min(cells, Number.MAX_VALUE));
    if (this.search === undefined) this.warn(`over ${abbreviated(this.lowerBound)} cells`);
  }

  async close(): Promise<void> {
    this.isOver = true;
    clearTimeout(this.timer);
    await this.search?.close();
  }

  private async count(search: DiagramSearch): Promise<void> {
    const { model } = this.run;
    this.timer = setTimeout(() => void search.close(), LONGEST_MS);
    await search.find(findingsFor(model, false));
    await search.close();
    this.search = undefined;
    const counts = countsFrom(model, search.found);
    if (counts && totalCells(counts) > MANY_CELLS)
      this.warn(
        `${abbreviated(totalCells(counts))} cells${this.advice ? '' : `, about ${this.sizeOf(counts)}`}`,
      );
    else if (this.lowerBound > 0) this.atLeast(this.lowerBound);
  }

  private sizeOf(counts: KnownCounts): string {
    const { bytes, edges } = this.fanOut.written;
    const log =
      log10(add(counts.starters, counts.terminators ?? counts.starters)) +
      Math.log10(bytes > edges ? bytes / Math.max(1, edges) : BYTES_PER_EDGE);
    const unit = Math.floor(log / 3);
    return unit < UNITS.length
      ? `${Number((10 ** (log - 3 * unit)).toPrecision(2))} ${UNITS[unit]}`
      : `10^${Math.round(log)} bytes`;
  }

  private warn(amount: string): void {
    const advice =
      this.advice ?? '"hdaflow stats" counts them without listing; --max-dim and --max-cells give a part';
    if (!this.isOver)
      this.run.options.onWarning?.(`this lists ${amount}, which will take very long. ${advice}`);
    this.isOver = true;
  }
}
