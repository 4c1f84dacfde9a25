import { crc32 } from 'node:zlib';
import { noteGarbage } from '../../../base/garbage.js';
import { type Keys, sizeAt } from '../../../base/keys/key-buffer.js';
import { bytesOf, wordsOf } from '../../../base/keys/words.js';
import { type BatchRef, Lost } from './protocol.js';
import type { Connection } from './redis.js';

/** Batches are taken within a round. This only clears up after a run that is never continued. */
const EXPIRY_SECONDS = 24 * 3600;

/** One shard's candidate batches in Redis. They are raw bytes beside the jobs, since jobs are JSON. */
export class BatchExchange {
  constructor(
    private readonly connection: Connection,
    private readonly session: number,
    private readonly shard: number,
  ) {}

  post(batches: (Keys | undefined)[], turn: number): Promise<(BatchRef | undefined)[]> {
    const post = async (keys: Keys | undefined, to: number): Promise<BatchRef | undefined> => {
      if (keys === undefined) return undefined;
      const bytes = bytesOf(keys);
      const batchRef = { from: this.shard, turn, checksum: crc32(bytes) };
      await this.connection.client.set(this.keyOf(batchRef, to), bytes, 'EX', EXPIRY_SECONDS);
      noteGarbage(bytes.length);
      return batchRef;
    };
    return Promise.all(batches.map(post));
  }

  take(batchRefs: BatchRef[]): Promise<Keys[]> {
    const take = async (batchRef: BatchRef): Promise<Keys> => {
      const key = this.keyOf(batchRef, this.shard);
      const [bytes] = await Promise.all([
        this.connection.client.getBuffer(key),
        this.connection.client.unlink(key),
      ]);
      if (bytes === null || crc32(bytes) !== batchRef.checksum || !isWellFormed(wordsOf(bytes)))
        throw new Lost('Redis has lost a batch of states');
      noteGarbage(2 * bytes.length);
      return wordsOf(bytes);
    };
    return Promise.all(batchRefs.map(take));
  }

  private keyOf({ from, turn }: BatchRef, to: number): string {
    return `${this.connection.prefix}:batches:${this.session}:${turn}:${from}:${to}`;
  }
}

function isWellFormed(keys: Keys): boolean {
  let at = 0;
  while (at < keys.length) at += sizeAt(keys, at);
  return at === keys.length;
}
