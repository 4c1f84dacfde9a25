import { crc32 } from 'node:zlib';
import { noteGarbage } from '../base/garbage.js';
import { type Keys, sizeAt } from '../base/key-buffer.js';
import { bytesOf, wordsOf } from '../base/words.js';
import { Lost, type Parcel } from './protocol.js';
import type { Connection } from './redis.js';

/** Mail is taken within a round. This only clears up after a run that is never continued. */
const EXPIRY_SECONDS = 24 * 3600;

/** One shard's candidate batches in Redis. They are raw bytes beside the jobs, since jobs are JSON. */
export class Mailbox {
  constructor(
    private readonly connection: Connection,
    private readonly session: number,
    private readonly shard: number,
  ) {}

  post(mail: (Keys | undefined)[], turn: number): Promise<(Parcel | undefined)[]> {
    const post = async (keys: Keys | undefined, to: number): Promise<Parcel | undefined> => {
      if (keys === undefined) return undefined;
      const bytes = bytesOf(keys);
      const parcel = { from: this.shard, turn, checksum: crc32(bytes) };
      await this.connection.client.set(this.keyOf(parcel, to), bytes, 'EX', EXPIRY_SECONDS);
      noteGarbage(bytes.length);
      return parcel;
    };
    return Promise.all(mail.map(post));
  }

  take(parcels: Parcel[]): Promise<Keys[]> {
    const take = async (parcel: Parcel): Promise<Keys> => {
      const key = this.keyOf(parcel, this.shard);
      const [bytes] = await Promise.all([
        this.connection.client.getBuffer(key),
        this.connection.client.unlink(key),
      ]);
      if (bytes === null || crc32(bytes) !== parcel.checksum || !isWellFormed(wordsOf(bytes)))
        throw new Lost('Redis has lost a batch of states');
      noteGarbage(2 * bytes.length);
      return wordsOf(bytes);
    };
    return Promise.all(parcels.map(take));
  }

  private keyOf({ from, turn }: Parcel, to: number): string {
    return `${this.connection.prefix}:mail:${this.session}:${turn}:${from}:${to}`;
  }
}

function isWellFormed(keys: Keys): boolean {
  let at = 0;
  while (at < keys.length) at += sizeAt(keys, at);
  return at === keys.length;
}
