import { once } from 'node:events';
import type { Writable } from 'node:stream';
import { codeOf, ioFailure } from '../../base/errors.js';

/** Where a sink's bytes go. */
export interface Destination {
  /** Only for a file: whether it still holds what a checkpoint saw. */
  matches?(saved: SavedDestination): boolean;
  /** Only for a file: cuts it back, and goes on from there. */
  startAt?(saved: SavedDestination): void;
  /** Resolves once there is room for more. The bytes may then be overwritten. */
  send(bytes: Buffer): Promise<void>;
  /** Where a later run could go on from, once all that was sent is safe. */
  save(): SavedDestination | undefined;
  /** `finished` says that the sink has written its end. It throws the signal's reason if that has cut the output off. */
  close(finished: boolean): Promise<void>;
}

export interface SavedDestination {
  offset: number;
  /** A checksum of the last bytes, to tell that the file is still the same. */
  tail: number;
  /** The true first bytes of a file that is marked as unfinished, in hex. */
  head?: string;
  isCompressed?: true;
}

export const AT_START: SavedDestination = { offset: 0, tail: 0 };

/** After a signal, a reader that has stalled gets this long before the run ends without it. */
const PATIENCE_MS = 500;

/** A Node stream. One batch of text is on its way while the sink writes the next. */
export class StreamDestination implements Destination {
  private writing: Promise<unknown> = Promise.resolve();
  private used = false;
  private stalled = false;
  private spare = Buffer.alloc(0);
  /** Errors arrive through the callback of `write`, but an unheard event would end the process. */
  private readonly ignore = (): void => undefined;

  /** An `own` stream is ended at the close. */
  constructor(
    private readonly stream: Writable,
    private readonly name: string,
    private readonly own: boolean,
    private readonly signal?: AbortSignal,
  ) {
    stream.on('error', this.ignore);
  }

  async send(bytes: Buffer): Promise<void> {
    if (bytes.length === 0) return;
    await this.drained();
    if (this.stalled) return;
    this.used = true;
    this.writing = new Promise<void>((resolve, reject) => {
      this.stream.write(this.copyOf(bytes), (error) => {
        if (!error) resolve();
        else if (this.own || !this.hasNoReader(error)) reject(ioFailure(`cannot write ${this.name}`, error));
        else reject(Object.assign(error, { code: 'EPIPE' }));
      });
    });
    this.writing.catch(this.ignore);
  }

  save(): SavedDestination | undefined {
    return this.used ? undefined : AT_START;
  }

  async close(): Promise<void> {
    try {
      await this.drained();
      if (!this.own && !this.stalled) this.stream.off('error', this.ignore);
      else if (!this.stalled) this.writing = once(this.stream.end(), 'close');
      await this.drained();
      if (this.stalled) this.signal!.throwIfAborted();
    } finally {
      if (this.own) this.stream.destroy();
    }
  }

  /** A terminal that is closed is as a pipe that is. */
  private hasNoReader(error: Error): boolean {
    return codeOf(error) === 'EPIPE' || (codeOf(error) === 'EIO' && 'isTTY' in this.stream);
  }

  /** Other code may keep the chunks of a foreign stream, so only the others get the same buffer again. */
  private copyOf(bytes: Buffer): Buffer {
    if (!this.own && this.stream !== process.stdout) return Buffer.from(bytes);
    if (bytes.length > this.spare.length) this.spare = Buffer.allocUnsafeSlow(2 * bytes.length);
    return this.spare.subarray(0, bytes.copy(this.spare));
  }

  private drained(): Promise<unknown> {
    const { signal } = this;
    if (signal === undefined || this.stalled) return this.stalled ? Promise.resolve() : this.writing;
    return new Promise((resolve, reject) => {
      let timer: NodeJS.Timeout | undefined;
      const giveUp = (): void => {
        this.stalled = true;
        resolve(undefined);
      };
      const wait = (): void => void (timer = setTimeout(giveUp, PATIENCE_MS));
      if (signal.aborted) wait();
      else signal.addEventListener('abort', wait);
      void this.writing.then(resolve, reject).finally(() => {
        clearTimeout(timer);
        signal.removeEventListener('abort', wait);
      });
    });
  }
}

/** For sinks that hand their result to code. */
export const NOWHERE: Destination = {
  send: () => Promise.resolve(),
  save: () => AT_START,
  close: () => Promise.resolve(),
};
