import { Reachabilities } from '../analysis/reachability.js';
import { Clock } from '../base/clock.js';
import type { Answer } from '../checking/answer.js';
import type { Source } from '../formats/source/bytes.js';
import { actionsOf, type CaptionOptions } from '../net/actions.js';
import type { LooseNet } from '../net/net.js';
import { MOST_DISTINCT, MOST_DRAWN_CELLS, type ReportedNet } from '../report/reported-net.js';
import type { Stats } from '../sinks/statistics/stats.js';
import type { Wishes } from './analyze-options.js';
import { drawingSink } from './drawn-cells.js';
import { examine } from './examine.js';
import { modelOf } from './input/input.js';
import { opened } from './input/open-input.js';
import { gather, type Gathered } from './gather.js';
import { verdictsOn, type VerdictOptions } from './reported-verdicts.js';
import type { RunOptions } from './run.js';

/** The distinct counts are a small part of a report, so the diagrams get only this long for them. */
const DISTINCT_SECONDS = 10;

const WISHES: Wishes = { maximal: 'if cheap', concurrency: 'if cheap', mostListed: MOST_DISTINCT };

export interface ReportOptions extends RunOptions, CaptionOptions, VerdictOptions {}

function isToBeListed({ complete, cells, distinctMarkings }: Stats): boolean {
  return complete && distinctMarkings === undefined && cells <= MOST_DISTINCT;
}

/** Gathers nets for one self-contained HTML page. */
export class Report {
  private readonly nets: ReportedNet[] = [];

  /** Explores a net, or reads a cell stream, and adds it to the page. */
  async add(source: Source | LooseNet, given: ReportOptions = {}): Promise<Stats & { answers?: Answer[] }> {
    const [input, options] = await opened(source, given);
    const { actions, hide, final } = options;
    const isUnread = input.kind === 'cells' && input.isStandIn;
    if (hide !== undefined && !isUnread) actionsOf([modelOf(input, options)], hide);
    const verdicts = isUnread ? [] : await verdictsOn(input, options);
    // Counting tells quickly whether listing is worth its time.
    const countFirst = input.kind === 'net' && (options.maxCells ?? Infinity) > MOST_DISTINCT;
    const paths =
      countFirst && options.maxCells === undefined
        ? new Reachabilities(modelOf(input, options), { final })
        : undefined;
    const examined = paths && (await examine(input, paths, WISHES, options));
    let reported: (Pick<ReportedNet, 'cells'> & Gathered) | undefined =
      examined?.counted ?? (countFirst ? await gather(input, [], options) : undefined);
    if (reported?.isSymbolic && reported.stats.complete && reported.stats.cells > MOST_DRAWN_CELLS) {
      const { signal } = new Clock({ signal: options.signal, timeout: DISTINCT_SECONDS });
      const more = await gather(input, [], {
        ...options,
        engine: 'symbolic',
        store: undefined,
        distinct: true,
        signal,
      });
      if (more.stats.complete) reported = more;
    }
    if (reported === undefined || isToBeListed(reported.stats)) {
      const { sink, cells } = drawingSink();
      const listed = await gather(input, [sink], {
        ...options,
        ...(reported && { engine: 'explicit' }),
        distinct: true,
      });
      reported = { ...listed, cells: cells() };
    }
    const { maximal, concurrency } = examined?.shape ?? {};
    const answers = paths && {
      deadTransitions: paths.deadTransitions,
      deadlock: paths.deadlock,
      ends: paths.endsWith(examined!.counted.stats),
    };
    this.nets.push({
      ...reported,
      ...(reported.stats.complete && { maximal, concurrency, ...answers }),
      verdicts,
      captions: isUnread ? {} : { actions, hide },
    });
    return {
      ...reported.stats,
      ...(verdicts.length > 0 && { answers: verdicts.map(({ answer }) => answer) }),
    };
  }

  async html(): Promise<string> {
    return (await import('../report/page.js')).renderPage(this.nets);
  }
}
