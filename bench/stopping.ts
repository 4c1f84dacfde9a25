import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { HDAFLOW, row, table } from './measure.js';
import { netFiles } from './nets.js';

/** A phase, the net that keeps a command in it, and after how many seconds it is there. No net means a silent input. */
const PHASES: [phase: string, command: string, net: string | undefined, seconds: number][] = [
  ['waiting for input', 'stats', undefined, 1],
  ['reading', 'stats --max-dim 1', 'philosophers:30000', 1],
  ['preparing a wide net', 'stats --max-dim 1', 'philosophers:30000', 6],
  ['exploring', 'stats --engine explicit', 'kanban:9', 2],
  ['saturating', 'stats --engine symbolic', 'kanban:900', 2],
  ['sweeping', 'stats', 'philosophers:2000', 4],
  ['listing', 'st', 'kanban:5', 1],
  ['symmetrizing', 'symmetrize', 'referendum:10', 1],
  ['numbering', 'aut', 'kanban:5', 3],
  ['homology', 'analyze --no-maximal', 'philosophers:8', 3],
  ['laying out', 'dot --format svg', 'referendum:4', 1],
];

async function overrun(args: string[], seconds: number, signal?: NodeJS.Signals): Promise<string> {
  const started = performance.now();
  const child = spawn(HDAFLOW[0], [HDAFLOW[1], ...args, '--memory', '4G'], {
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  const timer = signal && setTimeout(() => child.kill(signal), 1000 * seconds);
  const [code] = (await once(child, 'exit')) as [number];
  clearTimeout(timer);
  child.stdin.destroy();
  return code === 0 ? 'done before' : `${((performance.now() - started) / 1000 - seconds).toFixed(2)} s`;
}

/** How long the process lives on after its time is up, start-up included, or after a signal. */
export async function stopping(): Promise<void> {
  table('Stopping', 'Phase', 'Command', 'After `--timeout`', 'After SIGINT');
  for (const [phase, command, net, seconds] of PHASES) {
    const args = [...command.split(' '), ...netFiles(net ? [net] : [])];
    row(
      phase,
      `\`${command}\``,
      await overrun([...args, '--timeout', String(seconds)], seconds),
      await overrun(args, seconds, 'SIGINT'),
    );
  }
}
