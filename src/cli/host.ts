import type { Readable, Writable } from 'node:stream';

/** A stream that may be a terminal. */
export type Screen = Writable & { isTTY?: boolean; columns?: number };

/** What the command line needs of the process that it runs in. */
export interface Host {
  /** Nothing, if it is a terminal. */
  stdin(): Readable | undefined;
  stdout: Screen;
  stderr: Screen;
  /** Aborts when the user asks for a stop. */
  signal: AbortSignal;
  /** Tells the host that a stop will make a checkpoint, which must not be cut short. */
  expectCheckpoint?(): void;
}
