import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { isatty } from 'node:tty';

function procFile(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'utf8');
  } catch {
    return '';
  }
}

/** SIGHUP is signal 1, and so the lowest bit of the mask. */
const ignoresHangups = (pid: number): boolean => /^SigIgn:\s*\w*[13579bdf]$/m.test(procFile(`${pid}/status`));

/** The fifth field after the name, which may hold anything, is the controlling terminal. */
const hasControllingTerminal = (): boolean =>
  Number(procFile('self/stat').split(') ').at(-1)!.split(' ')[4] ?? 0) !== 0;

/**
 * Whether the process runs under `nohup`. That ignores SIGHUP, which Node undoes before any script runs, so this goes by
 * what else it leaves: its name as the shell's last command, a parent that ignores SIGHUP too, or a process that belongs to
 * a terminal and has none of its streams on it.
 */
export function isMeantToOutliveTerminal(): boolean {
  if ([0, 1, 2].some(isatty)) return false;
  return (
    basename(process.env._ ?? '') === 'nohup' || ignoresHangups(process.ppid) || hasControllingTerminal()
  );
}
