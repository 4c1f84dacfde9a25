import { stopBehind } from '../base/clock.js';
import { codeOf, type Warn } from '../base/errors.js';
import type { Stop } from '../base/stop.js';
import { columnsOf } from '../cells/batch.js';
import { vocabularyOf, type Header } from '../cells/header.js';
import { originOf } from '../cells/origin.js';
import type { Item, Outcome } from '../cells/packet.js';
import { checkDestinations } from './files/clashes.js';
import { AT_START, type Destination, type SavedDestination } from './files/destination.js';
import { openDestination, type SinkOutput } from './files/outputs.js';
import type { Sink, SinkContext } from './sink.js';
import { Bytes } from './text/bytes.js';
import { unambiguous } from './text/unambiguous.js';

interface SavedOutput {
  name: string;
  /** How far the destination was written. Stores have this name for it. */
  outlet: SavedDestination;
  state?: unknown;
}

interface Branch {
  sink: Sink;
  out: Bytes;
  destination: Destination;
}

export interface Surroundings extends Pick<SinkContext, 'pages' | 'bytes' | 'counted' | 'signal'> {
  /** Whether a later run can continue the files. */
  isDurable?: boolean;
}

/** A file may have moved with its store. Its content tells whether it is the same. */
const withoutPath = (name: string): string => name.replace(/"to":".*"/s, '"to":');

/** Feeds one stream to several sinks. The slowest destination sets the pace. */
export class FanOut {
  private readonly destinations: Destination[] = [];
  private readonly branches: Branch[] = [];
  private continued: SavedOutput[] | undefined;
  private finished = false;
  /** The destinations whose reader has closed its pipe. */
  private readonly unread = new Set<Destination>();
  /** Set if the signal has kept a sink from writing its end. */
  stop: Stop | undefined;
  /** So far in this run, for a forecast of the whole. */
  readonly written = { bytes: 0, edges: 0 };

  constructor(
    private readonly sinks: readonly SinkOutput[],
    private readonly surroundings: Surroundings,
  ) {}

  /** Decides whether the sinks go on from a checkpoint. They do so together or not at all, since they share one listing. */
  tryToContinue(saved: unknown, warn?: Warn): boolean {
    const earlier = saved as SavedOutput[] | undefined;
    if (
      earlier?.length !== this.sinks.length ||
      earlier.some(({ name }, i) => withoutPath(name) !== withoutPath(this.sinks[i].name))
    )
      return false;
    if (this.sinks.some(({ kind }, i) => kind.canRestore?.(earlier[i].state) === false)) return false;
    const changed = this.open().findIndex((destination, i) =>
      destination.matches ? !destination.matches(earlier[i].outlet) : earlier[i].outlet.offset > 0,
    );
    if (changed < 0) this.continued = earlier;
    else if (earlier[changed].name === this.sinks[changed].name)
      warn?.(
        `${this.sinks[changed].to as string} has changed since the checkpoint, so all outputs are written again from the start`,
      );
    return changed < 0;
  }

  async accept(item: Item): Promise<void> {
    if (item.type === 'header') await this.begin(item.header);
    for (const { sink, out, destination } of this.branches) {
      if (this.unread.has(destination)) continue;
      if (item.type === 'cells') await sink.cells(columnsOf(item.cells));
      else if (item.type === 'unexplored') sink.unexplored?.(item.ids);
      else if (item.type === 'end') await this.end({ sink, out, destination }, item.outcome);
      if (item.type === 'cells') this.written.bytes += out.end;
      await this.send(destination, out);
    }
    if (item.type === 'cells') this.written.edges += columnsOf(item.cells).edgeStart[item.cells.size];
    if (item.type !== 'end') return;
    this.finished = true;
    await this.close();
  }

  async save(): Promise<{ sinks: unknown; pages: number[] } | undefined> {
    const destinations = this.destinations.map((destination) => destination.save());
    if (destinations.includes(undefined) || this.sinks.some(({ kind }) => kind.forgets)) return undefined;
    const sinks: SavedOutput[] = [];
    let pages: number[] = [];
    for (const [i, { sink }] of this.branches.entries()) {
      const saved = await sink.save?.();
      sinks.push({ name: this.sinks[i].name, outlet: destinations[i]!, state: saved?.state });
      pages = pages.concat(saved?.pages ?? []);
    }
    return { sinks, pages };
  }

  /** Closes the destinations. If the stream broke off, sinks that would not show it say so first. */
  async close(): Promise<void> {
    for (const { sink, out, destination } of this.finished ? [] : this.branches.splice(0)) {
      out.end = 0;
      sink.abandon?.();
      await (async (): Promise<void> => destination.send(out.take()))().catch(() => undefined);
    }
    const closed = await Promise.allSettled(
      this.destinations.splice(0).map(async (destination) => destination.close(this.finished)),
    );
    for (const result of this.finished ? closed : []) {
      if (result.status === 'fulfilled' || (codeOf(result.reason) === 'EPIPE' && this.outputs > 1)) continue;
      this.stop = stopBehind(result.reason, this.surroundings.signal);
    }
  }

  private get outputs(): number {
    return this.sinks.filter(({ to }) => to !== undefined).length;
  }

  /** A reader that has had enough ends the run only if no other output is left. */
  private async send(destination: Destination, out: Bytes): Promise<void> {
    try {
      await destination.send(out.take());
    } catch (error) {
      if (codeOf(error) !== 'EPIPE' || this.unread.add(destination).size === this.outputs) throw error;
    }
  }

  private async end({ sink, out, destination }: Branch, outcome: Outcome): Promise<void> {
    try {
      await sink.end(outcome);
    } catch (error) {
      const stop = stopBehind(error, this.surroundings.signal);
      this.stop = outcome.stop ?? stop;
      out.end = 0;
      destination.startAt?.(AT_START);
      sink.giveUp?.(this.stop);
    }
  }

  private open(): Destination[] {
    const { signal, isDurable } = this.surroundings;
    for (const { to, kind } of this.sinks.slice(this.destinations.length)) {
      const inPlace = isDurable && !kind.forgets && kind.needs === undefined;
      this.destinations.push(openDestination(to, { signal, inPlace, openEnded: kind.openEnded }));
    }
    return this.destinations;
  }

  private async begin(header: Header): Promise<void> {
    const { sinks, surroundings, continued } = this;
    for (const { kind } of sinks) kind.check?.(header);
    checkDestinations(
      sinks.map(({ to }) => to),
      originOf(header.net),
    );
    const labels = vocabularyOf(header);
    const bytes = surroundings.bytes / Math.max(1, sinks.filter(({ kind }) => kind.remembers).length);
    for (const [i, destination] of this.open().entries()) {
      const out = new Bytes();
      const vocabulary = sinks[i].kind.quotesLabels ? labels : unambiguous(labels);
      const flush = (): Promise<void> => this.send(destination, out);
      const sink = await sinks[i].kind.create({ ...surroundings, bytes, header, vocabulary, out, flush });
      destination.startAt?.(continued?.[i].outlet ?? AT_START);
      if (continued) await sink.restore?.(continued[i].state);
      else sink.begin?.();
      this.branches.push({ sink, out, destination });
    }
  }
}
