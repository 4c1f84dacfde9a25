import type { Progress } from '../index.js';
import type { Host } from './host.js';
import { ProgressLine } from './progress-line.js';

/** Standard error: messages, and on a terminal the progress line. */
export class Messages {
  isQuiet = false;
  private readonly line: ProgressLine | undefined;

  constructor(private readonly host: Host) {
    const { stdout, stderr } = host;
    const line = (this.line = stderr.isTTY ? new ProgressLine(stderr) : undefined);
    if (!line || !stdout.isTTY) return;
    // Standard output shares the screen with the progress line, which makes way for it, whoever writes.
    const write = stdout.write.bind(stdout);
    stdout.write = (...args: [string]): boolean => {
      line.clear();
      return write(...args);
    };
  }

  say(message: string): void {
    this.clear();
    // A URL with a password may turn up anywhere, say as a misplaced operand.
    this.host.stderr.write(`hdaflow: ${message.replace(/(rediss?:\/+)\S*(@|\.\.\.)/gi, '$1***$2')}\n`);
  }

  /** Like `say`, unless `--quiet` is given. */
  inform(message: string): void {
    if (!this.isQuiet) this.say(message);
  }

  progress(progress: Progress): void {
    if (!this.isQuiet) this.line?.update(progress);
  }

  clear(): void {
    this.line?.clear();
  }
}
