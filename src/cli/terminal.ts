import { Writable } from 'node:stream';
import { codeOf, ioFailure, keepFlagsInErrors } from '../base/errors.js';
import { HdaflowError, type ErrorCode, type ExploreOptions, type Outcome } from '../index.js';
import { writeText } from '../sinks/files/outputs.js';
import { ProgressLine } from './progress-line.js';

const SIGNAL_CODES = { SIGINT: 130, SIGTERM: 143, SIGHUP: 129 } as const;
const OUTSIDE_THE_INPUT: ErrorCode[] = ['IO', 'STORE_LOCKED', 'STORE_DAMAGED', 'CLUSTER'];
const INCOMPLETE = 3;
const DIFFERENT = 4;
/** With no store there is nothing to save, so a run gets only this long to close its outputs. */
const GRACE_MS = 900;

export function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** The process as a command sees it: messages, progress, signals and the exit code. */
export class Terminal {
  quiet = false;
  /** The command that continues this one after a stop, if it has a store. */
  continuation: string | undefined;
  /** The file given with `-o`, and the store given as an input. */
  file: string | undefined;
  inputStore: string | undefined;
  private readonly gathered: Buffer[] = [];
  private code = 0;
  /** The input in hand, if there are several. */
  private input: string | undefined;
  private signalled: number | undefined;
  private readonly aborter = new AbortController();
  private readonly line = process.stderr.isTTY ? new ProgressLine(process.stderr) : undefined;

  constructor() {
    for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
    keepFlagsInErrors();
    this.shareScreen();
    for (const [signal, code] of Object.entries(SIGNAL_CODES)) process.on(signal, () => this.interrupt(code));
  }

  /** The options that tie a run of the library to this process. */
  get hooks(): Required<Pick<ExploreOptions, 'signal' | 'onWarning' | 'onProgress'>> {
    return {
      signal: this.aborter.signal,
      onWarning: (message) => this.inform(`warning: ${message}`),
      onProgress: (progress) => void (this.quiet || this.line?.update(progress)),
    };
  }

  /** For a command with one run, which can then write its file itself. */
  get output(): string | Writable {
    return this.file ?? process.stdout;
  }

  /** For one that prints several results. Those for a file are gathered until `finish`. */
  get stdout(): Writable {
    if (this.file === undefined) return process.stdout;
    return new Writable({
      write: (chunk: Buffer, _, done): void => {
        this.gathered.push(chunk);
        done();
      },
    });
  }

  async finish(): Promise<void> {
    if (this.gathered.length > 0) await writeText(this.file!, [Buffer.concat(this.gathered).toString()]);
  }

  print(text: string): Promise<void> {
    if (this.file !== undefined) return Promise.resolve(void this.gathered.push(Buffer.from(text)));
    return new Promise((resolve, reject) => {
      process.stdout.write(text, (error) => {
        if (error)
          reject(codeOf(error) === 'EPIPE' ? error : ioFailure('cannot write standard output', error));
        else resolve();
      });
    });
  }

  inform(message: string): void {
    if (!this.quiet) this.say(message);
  }

  /** A difference that is proven counts for more than a limit. */
  noteDifference(): void {
    this.code = DIFFERENT;
  }

  /** Reports how a run ended. */
  conclude({ stop }: Pick<Outcome, 'stop'>): void {
    if (stop === undefined) return;
    this.code ||= INCOMPLETE;
    const resumable =
      stop.reason === 'interrupted' || stop.reason === 'max-cells' || stop.reason === 'timeout';
    // `resume` drops the limits, but the same command would stop at the same cell.
    const repeats = stop.reason === 'max-cells' && !this.continuation?.startsWith('hdaflow resume ');
    const next =
      resumable && this.continuation
        ? `. Continue with: ${repeats ? 'the same command and a higher --max-cells' : this.continuation}`
        : '';
    this.say(`${this.input === undefined ? '' : `${this.input}: `}incomplete: ${stop.message}${next}`);
  }

  fail(error: unknown): void {
    if (codeOf(error) === 'EPIPE') return;
    if (this.signalled !== undefined && !(error instanceof HdaflowError)) {
      return this.conclude({ stop: { reason: 'interrupted', message: 'interrupted' } });
    }
    const known = error instanceof HdaflowError;
    const trace = error instanceof Error ? error.stack : String(error);
    this.say(known ? error.message : `internal error; please report it\n${trace}`);
    const code = known && !OUTSIDE_THE_INPUT.includes(error.code) ? 2 : 1;
    this.code = this.code === 1 ? 1 : code;
  }

  /** Runs an action for each input. One that is refused does not keep the others from their turn. */
  async each(inputs: readonly string[], action: (input: string) => Promise<void>): Promise<void> {
    for (const input of inputs) {
      if (this.signalled !== undefined) return;
      if (inputs.length > 1) this.input = input;
      await action(input).catch((error: unknown) => {
        if (!(error instanceof HdaflowError) || OUTSIDE_THE_INPUT.includes(error.code)) throw error;
        this.fail(error);
      });
    }
  }

  exit(): void {
    this.line?.clear();
    process.stderr.write('', () => process.exit(this.code === 1 ? 1 : (this.signalled ?? this.code)));
  }

  /** If standard output shares the screen with the progress line, that makes way for it, whoever writes. */
  private shareScreen(): void {
    const { line } = this;
    if (!line || !process.stdout.isTTY) return;
    const write = process.stdout.write.bind(process.stdout);
    process.stdout.write = (...args: [string]): boolean => {
      line.clear();
      return write(...args);
    };
  }

  private say(message: string): void {
    this.line?.clear();
    // A URL with a password may turn up anywhere, say as a misplaced operand.
    process.stderr.write(`hdaflow: ${message.replace(/(rediss?:\/+)\S*(@|\.\.\.)/gi, '$1***$2')}\n`);
  }

  private interrupt(code: number): void {
    // Wrappers such as npx and timeout pass a signal on more than once, so a repeat must not cut the checkpoint short.
    if (this.signalled !== undefined) return;
    this.signalled = code;
    this.aborter.abort();
    if (this.continuation === undefined) setTimeout(() => process.exit(code), GRACE_MS);
  }
}
