import type { Counted } from '../cells/counts.js';
import type { Header } from '../cells/header.js';
import type { ExploreOptions } from '../engines/options.js';
import type { Bookkeeping } from '../engines/run.js';
import type { SinkOutput } from '../sinks/files/outputs.js';
import { statistics } from '../sinks/formats.js';
import type { Stats } from '../sinks/statistics/stats.js';
import { execute } from './execute.js';
import type { Input } from './input/input.js';
import { jobOf } from './job.js';
import type { Stages } from './stages.js';

export interface Gathered extends Pick<Counted, 'isSymbolic' | 'order'> {
  header: Header;
  stats: Stats;
}

/** Runs an input for its statistics, and feeds some more sinks on the way. A `job` is what `resume` is to do instead. */
export async function gather(
  input: Input,
  sinks: readonly SinkOutput[],
  options: ExploreOptions & Stages & { distinct?: boolean },
  job?: Bookkeeping,
): Promise<Gathered> {
  const { distinct = false } = options;
  let result: Gathered | undefined;
  const kind = statistics(distinct, (stats, { header, counted }) => {
    const { isSymbolic, order } = counted() ?? {};
    result = { header, stats, isSymbolic, order };
  });
  const own = jobOf([{ format: 'stats', distinct }], options);
  const outcome = await execute(
    input,
    [{ name: `statistics ${distinct}`, kind }, ...sinks],
    options,
    job ?? own,
  );
  return { ...result!, stats: { ...result!.stats, ...outcome } };
}
