import type { Warn } from '../base/errors.js';
import { columnsOf } from '../cells/batch.js';
import { type Header, vocabularyOf } from '../cells/header.js';
import type { Item } from '../cells/packet.js';
import type { Listing } from '../explore/saved.js';
import { Bytes } from '../sinks/bytes.js';
import { FileOutlet } from '../sinks/file-outlet.js';
import { AT_START, type Outlet, type SavedOutlet } from '../sinks/outlet.js';
import type { Sink, SinkContext } from '../sinks/sink.js';
import { openOutlet, type Tap } from './taps.js';

interface SavedTap {
  name: string;
  outlet: SavedOutlet;
  state?: unknown;
}

interface Branch {
  sink: Sink;
  out: Bytes;
  outlet: Outlet;
}

export type Surroundings = Pick<SinkContext, 'pages' | 'bytes' | 'counted' | 'signal'>;

/** Feeds one stream to several sinks. The slowest outlet sets the pace. */
export class FanOut {
  private readonly outlets: Outlet[] = [];
  private readonly branches: Branch[] = [];
  private continued: SavedTap[] | undefined;
  private finished = false;

  constructor(
    private readonly taps: readonly Tap[],
    private readonly surroundings: Surroundings,
  ) {}

  /** Decides whether the sinks go on from a checkpoint. They do so together or not at all, since they share one listing. */
  tryToContinue(saved: unknown, warn?: Warn): boolean {
    const earlier = saved as SavedTap[] | undefined;
    if (earlier?.length !== this.taps.length || earlier.some(({ name }, i) => name !== this.taps[i].name))
      return false;
    const changed = this.open().findIndex((outlet, i) =>
      outlet instanceof FileOutlet ? !outlet.matches(earlier[i].outlet) : earlier[i].outlet.offset > 0,
    );
    if (changed < 0) this.continued = earlier;
    else
      warn?.(
        `${this.taps[changed].to as string} has changed since the checkpoint, so all outputs are written again from the start`,
      );
    return changed < 0;
  }

  async accept(item: Item): Promise<void> {
    if (item.type === 'header') await this.begin(item.header);
    for (const { sink, out, outlet } of this.branches) {
      if (item.type === 'cells') await sink.cells(columnsOf(item.cells));
      else if (item.type === 'unexplored') sink.unexplored?.(item.ids);
      else if (item.type === 'end') await sink.end(item.outcome);
      await outlet.send(out);
    }
    if (item.type !== 'end') return;
    this.finished = true;
    await this.close();
  }

  async save(): Promise<Pick<Listing, 'sinks' | 'pages'> | undefined> {
    const outlets = this.outlets.map((outlet) => outlet.save());
    if (outlets.includes(undefined) || this.taps.some(({ kind }) => kind.forgets)) return undefined;
    const sinks: SavedTap[] = [];
    let pages: number[] = [];
    for (const [i, { sink }] of this.branches.entries()) {
      const saved = await sink.save?.();
      sinks.push({ name: this.taps[i].name, outlet: outlets[i]!, state: saved?.state });
      pages = pages.concat(saved?.pages ?? []);
    }
    return { sinks, pages };
  }

  /** Closes the outlets. If the stream broke off, sinks that would not show it say so first. */
  async close(): Promise<void> {
    for (const { sink, out, outlet } of this.finished ? [] : this.branches.splice(0)) {
      out.end = 0;
      sink.abandon?.();
      await (async (): Promise<void> => outlet.send(out))().catch(() => undefined);
    }
    const closed = await Promise.allSettled(
      this.outlets.splice(0).map(async (outlet) => outlet.close(this.finished)),
    );
    const failure = closed.find((result) => result.status === 'rejected');
    if (failure && this.finished) throw failure.reason;
  }

  private open(): Outlet[] {
    for (const tap of this.taps.slice(this.outlets.length))
      this.outlets.push(openOutlet(tap, this.surroundings.signal));
    return this.outlets;
  }

  private async begin(header: Header): Promise<void> {
    const { taps, surroundings, continued } = this;
    for (const { kind } of taps) kind.check?.(header);
    const vocabulary = vocabularyOf(header);
    const bytes = surroundings.bytes / Math.max(1, taps.filter(({ kind }) => kind.remembers).length);
    for (const [i, outlet] of this.open().entries()) {
      const out = new Bytes();
      const flush = (): Promise<void> => outlet.send(out);
      const sink = await taps[i].kind.create({ ...surroundings, bytes, header, vocabulary, out, flush });
      if (outlet instanceof FileOutlet) outlet.startAt(continued?.[i].outlet ?? AT_START);
      if (continued) await sink.restore?.(continued[i].state);
      else sink.begin?.();
      this.branches.push({ sink, out, outlet });
    }
  }
}
