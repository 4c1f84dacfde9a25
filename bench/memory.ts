import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  agree,
  counted,
  figure,
  HDAFLOW,
  measure,
  type Measurement,
  race,
  ratio,
  row,
  scratch,
  table,
} from './measure.js';
import { nameOf, netFiles } from './nets.js';

const BUDGET = process.env.MEMORY ?? '256M';
/** Flags for both runs, such as `--max-dim 1`. */
const FLAGS = process.env.FLAGS?.split(' ').filter(Boolean) ?? [];
const store = join(scratch, 'store');

/** Runs with a store, and watches how large it gets. */
async function stored(command: string[]): Promise<Measurement & { peakBytes: number; finalBytes: number }> {
  rmSync(store, { recursive: true, force: true });
  const size = (): number =>
    parseInt(execFileSync('sh', ['-c', 'du -sb "$0" 2>/dev/null || true', store], { encoding: 'utf8' })) || 0;
  let peakBytes = 0;
  const watch = setInterval(() => (peakBytes = Math.max(peakBytes, size())), 2000);
  const result = await measure([...command, '--store', store]).finally(() => clearInterval(watch));
  return { ...result, peakBytes: Math.max(peakBytes, size()), finalBytes: size() };
}

/** Counting under a budget, beside the same run with all the memory that it wants. */
export async function spill(names: string[], rounds: number): Promise<void> {
  const columns = [
    'Net',
    'Markings',
    'Unlimited',
    `\`--memory ${BUDGET}\``,
    'Slow-down',
    'ns a firing',
    'Disk bytes a marking: peak, final',
  ];
  table(`\`stats ${FLAGS.join(' ')}\` with one worker`, ...columns);
  for (const file of netFiles(names)) {
    const command = [...HDAFLOW, 'stats', '--json', '--engine', 'explicit', '--workers', '1', file, ...FLAGS];
    let disk = { peakBytes: 0, finalBytes: 0 };
    const { free, bound } = await race(rounds, {
      free: () => measure(command),
      bound: async () => (disk = await stored([...command, '--memory', BUDGET])),
    });
    agree(`the counts of ${file}`, bound.stdout, free.stdout);
    const [states, firings] = counted(free).cellsByDim;
    const bytes = [disk.peakBytes, disk.finalBytes].map((total) => (total / states).toFixed(0)).join(', ');
    row(
      nameOf(file),
      states.toLocaleString('en'),
      figure(free),
      figure(bound),
      ratio(bound, free),
      ((1e9 * bound.seconds) / firings).toFixed(0),
      bytes,
    );
  }
}

/** Three sinks at once under a budget, with each expander. */
export async function sinks(names: string[], rounds: number): Promise<void> {
  table('DOT, ST and CSV in one pass', 'Net', 'Expander', 'Unlimited', `\`--memory ${BUDGET}\``);
  for (const file of netFiles(names)) {
    for (const expander of ['auto', 'general']) {
      const command = [
        ...HDAFLOW,
        'explore',
        file,
        '--expander',
        expander,
        '--dot',
        'out.dot',
        '--st',
        'out.st',
        '--csv',
        '-',
      ];
      const { free, bound } = await race(rounds, {
        free: () => measure(command),
        bound: () => measure([...command, '--memory', BUDGET]),
      });
      agree(`the table of ${file}`, bound.stdout, free.stdout);
      row(nameOf(file), expander, figure(free), figure(bound));
    }
  }
}
