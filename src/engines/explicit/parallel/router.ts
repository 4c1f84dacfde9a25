import { KeyBuffer, type Keys, sizeAt } from '../../../base/keys/key-buffer.js';

/** The shard that deduplicates a key. Cluster stores depend on it. It needs to be even, not strong. */
export function ownerOf(keys: Keys, at: number, shards: number): number {
  let hash = 0;
  for (let i = at + sizeAt(keys, at) - 1; i > at; i--)
    hash = Math.imul(hash ^ keys[i] ^ (keys[i] >>> 15), 0x2c1b3c6d);
  return ((hash >>> 16) * shards) >>> 16;
}

/** A function of its own: V8 compiles a loop while it runs, and keeps discarding the result if cold code follows. */
function deal(keys: Keys, batches: KeyBuffer[], offset: number): void {
  for (let at = 0; at < keys.length; at += sizeAt(keys, at))
    batches[ownerOf(keys, at + offset, batches.length)].copy(keys, at);
}

/** Sorts candidates by owner. With an `offset`, that goes by a key inside the key. */
export class Router {
  /** Two sets take turns: other threads read one round's batches in place during the next. */
  private filling: KeyBuffer[];
  private sent: KeyBuffer[];

  constructor(
    private readonly shard: number,
    private readonly shards: number,
    private readonly offset = 0,
  ) {
    const batches = (): KeyBuffer[] => Array.from({ length: shards }, () => new KeyBuffer(1024, shards > 1));
    this.filling = batches();
    this.sent = batches();
  }

  /** Returns the shard's own candidates, valid until the next call, and keeps the others for `collect`. */
  route(candidates: Keys): Keys {
    const { filling, shards } = this;
    if (shards === 1) return candidates;
    filling[this.shard].end = 0;
    deal(candidates, filling, this.offset);
    return filling[this.shard].view();
  }

  /** This round's batches, by addressee. */
  collect(): (Keys | undefined)[] {
    const batches = this.filling.map((batch, shard) =>
      shard === this.shard || batch.end === 0 ? undefined : batch.view(),
    );
    [this.filling, this.sent] = [this.sent, this.filling];
    for (const batch of this.filling) batch.end = 0;
    return batches;
  }
}
