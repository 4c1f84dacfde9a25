import fs from 'node:fs';
import { crc32 } from 'node:zlib';
import { ioFailure } from '../../base/errors.js';
import type { Destination, SavedDestination } from './destination.js';
import { Replacement } from './replacement.js';

/** Covers the first bytes of a table until its last row is written, since a killed run cannot say so at the end. */
const MASK = Buffer.from('UNFINISHED');
const TAIL_BYTES = 4096;

/** A regular file, which a resumed run cuts back to the checkpoint and continues. */
export class FileDestination implements Destination {
  private readonly descriptor: number;
  private readonly replacement: Replacement | undefined;
  private offset = 0;
  private head: Buffer | undefined;

  /** Leaves the file's content alone until `startAt`, or unless it is written `inPlace`, until the new content has its end. */
  constructor(
    private readonly path: string,
    private readonly masked: boolean,
    inPlace = true,
  ) {
    const replacement = (this.replacement =
      inPlace || !fs.existsSync(path) ? undefined : this.guard(() => new Replacement(path)));
    this.descriptor = this.guard(() =>
      fs.openSync(replacement?.draft ?? path, fs.constants.O_RDWR | fs.constants.O_CREAT),
    );
  }

  /** Whether the file still holds what the checkpoint saw. */
  matches({ offset, tail }: SavedDestination): boolean {
    return this.guard(() => fs.fstatSync(this.descriptor).size >= offset && this.tail(offset) === tail);
  }

  startAt({ offset, head }: SavedDestination): void {
    this.guard(() => {
      this.head = head === undefined ? undefined : Buffer.from(head, 'hex');
      if (this.head) this.write(MASK, 0);
      fs.ftruncateSync(this.descriptor, (this.offset = offset));
    });
  }

  send(bytes: Buffer): Promise<void> {
    if (this.masked && this.offset === 0 && bytes.length >= MASK.length) {
      this.head = Buffer.from(bytes.subarray(0, MASK.length));
      MASK.copy(bytes);
    }
    this.guard(() => this.write(bytes, this.offset));
    this.offset += bytes.length;
    return Promise.resolve();
  }

  save(): SavedDestination {
    return this.guard(() => {
      fs.fsyncSync(this.descriptor);
      return { offset: this.offset, tail: this.tail(this.offset), head: this.head?.toString('hex') };
    });
  }

  close(finished: boolean): Promise<void> {
    this.guard(() => {
      if (finished && this.head) this.write(this.head, 0);
      if (finished && this.replacement) fs.fsyncSync(this.descriptor);
      fs.closeSync(this.descriptor);
      this.replacement?.close(finished);
    });
    return Promise.resolve();
  }

  private write(bytes: Buffer, position: number): void {
    for (let done = 0; done < bytes.length;)
      done += fs.writeSync(this.descriptor, bytes, done, bytes.length - done, position + done);
  }

  private tail(offset: number): number {
    const from = Math.min(offset, Math.max(MASK.length, offset - TAIL_BYTES));
    const bytes = Buffer.alloc(offset - from);
    fs.readSync(this.descriptor, bytes, 0, bytes.length, from);
    return crc32(bytes);
  }

  private guard<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw ioFailure(`cannot write ${this.path}`, error);
    }
  }
}
