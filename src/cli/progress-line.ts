import { grouped } from '../base/count.js';
import type { Progress } from '../index.js';
import type { Screen } from './host.js';

const REDRAW_MS = 200;

function compact(count: number): string {
  if (count >= 1e15) return count.toExponential(2);
  const step = count < 10_000 ? 0 : Math.floor(Math.log10(count) / 3);
  return step === 0 ? grouped(Math.round(count)) : `${(count / 1000 ** step).toFixed(1)}${' kMGT'[step]}`;
}

/** One line on a terminal, redrawn in place. */
export class ProgressLine {
  private readonly started = performance.now();
  private drawn = this.started;
  private first: { time: number; cells: number } | undefined;
  private visible = false;

  constructor(private readonly terminal: Screen) {}

  update({ cells, frontier, nodes, formulas }: Progress): void {
    const now = performance.now();
    if (this.first === undefined || cells < this.first.cells) this.first = { time: now, cells };
    if (now - this.drawn < REDRAW_MS) return;
    this.drawn = now;
    const rate = (1000 * (cells - this.first.cells)) / Math.max(1, now - this.first.time);
    const seconds = Math.floor((now - this.started) / 1000);
    const line = [
      ...(formulas ? [`${grouped(formulas.decided)} of ${grouped(formulas.all)} decided`] : []),
      `${compact(cells)} cells`,
      ...(formulas ? [] : [`frontier ${compact(frontier)}`]),
      ...(nodes ? [`diagram ${compact(nodes)} nodes`] : []),
      `${compact(rate)} cells/s`,
      `memory ${Math.round(process.memoryUsage.rss() / 2 ** 20)} MB`,
      `elapsed ${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`,
    ].join('  ');
    this.terminal.write(`\r${line.slice(0, (this.terminal.columns || 80) - 1)}\x1b[K`);
    this.visible = true;
  }

  clear(): void {
    if (this.visible) this.terminal.write('\r\x1b[K');
    this.visible = false;
  }
}
