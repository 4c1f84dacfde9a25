import type { CellRecord } from '../cells/record.js';
import type { Source } from '../formats/source/bytes.js';
import type { Net } from '../net/net.js';
import { MOST_DISTINCT, MOST_DRAWN_CELLS, type ReportedNet } from '../report/reported-net.js';
import type { SinkKind } from '../sinks/sink.js';
import type { Stats } from '../sinks/statistics/stats.js';
import { openInput } from './input/open-input.js';
import { gather, type RunOptions } from './run.js';

/** Gathers nets for one self-contained HTML page. */
export class Report {
  private readonly nets: ReportedNet[] = [];

  /** Explores a net, or reads a cell stream, and adds it to the page. */
  async add(source: Source | Net, options: RunOptions = {}): Promise<Stats> {
    const input = await openInput(source, options);
    // Counting tells quickly whether listing is worth its time.
    const countFirst = input.kind === 'net' && (options.maxCells ?? Infinity) > MOST_DISTINCT;
    let reported: ReportedNet | undefined = countFirst ? await gather(input, [], options) : undefined;
    if (reported === undefined || (reported.stats.complete && reported.stats.cells <= MOST_DISTINCT)) {
      let cells: CellRecord[] | undefined = [];
      const kind: SinkKind = {
        forgets: true,
        create: () => ({
          cells(batch): void {
            if (cells && cells.length + batch.size <= MOST_DRAWN_CELLS) cells.push(...batch.records());
            else cells = undefined;
          },
          end: () => undefined,
        }),
      };
      const listed = await gather(input, [{ name: 'drawing', kind }], { ...options, distinct: true });
      reported = { ...listed, cells };
    }
    this.nets.push(reported);
    return reported.stats;
  }

  async html(): Promise<string> {
    return (await import('../report/page.js')).renderPage(this.nets);
  }
}
