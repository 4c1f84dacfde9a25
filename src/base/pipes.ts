import { once } from 'node:events';
import fs from 'node:fs';
import { Socket } from 'node:net';
import { Writable, type Readable } from 'node:stream';
import { isatty, ReadStream } from 'node:tty';
import { codeOf } from './errors.js';

// A stream of `fs` waits for a pipe in a thread that nothing can interrupt, and that even `process.exit` waits for.
// These streams wait in the event loop.

const { O_NONBLOCK, O_RDONLY, O_WRONLY } = fs.constants;
const RETRY_MS = 10;

export function openForReading(path: string): Readable {
  const stat = fs.statSync(path);
  if (!stat.isFIFO() && !stat.isCharacterDevice()) return fs.createReadStream(path);
  const fd = fs.openSync(path, stat.isFIFO() ? O_RDONLY | O_NONBLOCK : O_RDONLY);
  if (stat.isFIFO()) return new Socket({ fd, writable: false });
  return isatty(fd) ? new ReadStream(fd) : fs.createReadStream(path, { fd });
}

/** For a pipe or a device. */
export function openForWriting(path: string): Writable {
  return fs.statSync(path).isFIFO() ? new PipeWriter(path) : fs.createWriteStream(path);
}

type Done = (error?: Error | null) => void;

class PipeWriter extends Writable {
  private socket: Socket | undefined;

  constructor(private readonly path: string) {
    super();
  }

  /** Without blocking, a pipe cannot be opened until it has a reader. */
  override _construct(done: Done): void {
    if (this.destroyed) return done();
    try {
      this.socket = new Socket({ fd: fs.openSync(this.path, O_WRONLY | O_NONBLOCK), readable: false });
    } catch (error) {
      if (codeOf(error) === 'ENXIO') setTimeout(() => this._construct(done), RETRY_MS);
      else done(error as Error);
      return;
    }
    this.socket.on('error', (error) => this.destroy(error));
    done();
  }

  override _write(chunk: Buffer, _: string, done: Done): void {
    this.socket!.write(chunk, done);
  }

  override _destroy(error: Error | null, done: Done): void {
    if (this.socket === undefined || this.socket.destroyed) return done(error);
    const closed = (): void => done(error);
    once(this.socket.destroy(), 'close').then(closed, closed);
  }
}
