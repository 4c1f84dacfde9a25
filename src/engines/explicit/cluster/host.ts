import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { join, resolve } from '../../../base/paths.js';
import { releaseMemory } from '../../../base/garbage.js';
import { netFromJson } from '../../../formats/json.js';
import { essenceOf } from '../../../net/net.js';
import { Model } from '../../../semantics/model.js';
import { resolveRules } from '../../../semantics/options.js';
import { readManifest } from '../../../store/manifest.js';
import { Store } from '../../../store/store.js';
import { manifestOf, mismatch, type RunManifest } from '../../manifest.js';
import { BatchExchange } from './batch-exchange.js';
import { HostedShard } from './hosted-shard.js';
import type { WorkerOptions } from './options.js';
import { Lost, runId, type Order, type Request, type Result } from './protocol.js';
import { clusterFailure, type Connection } from './redis.js';

/** A worker's directory: its identity, and under `runs` one store for each run that it has had a shard of. */
export class Host {
  private hosted: HostedShard | undefined;
  /** The open session, if any. */
  private exchange: BatchExchange | undefined;
  private turn = 0;

  private constructor(
    readonly id: string,
    private readonly home: Store,
    private readonly connection: Connection,
    private readonly options: WorkerOptions,
  ) {}

  static async open(connection: Connection, options: WorkerOptions): Promise<Host> {
    const manifest = (readManifest(options.store) ?? { worker: randomBytes(8).toString('hex') }) as {
      worker?: string;
    };
    if (manifest.worker === undefined)
      throw mismatch(options.store, 'belongs to a run on one machine, not to a worker');
    return new Host(manifest.worker, await Store.open(options.store, manifest), connection, options);
  }

  /** Kept on disk, so that a job of an old session is refused even after a restart. */
  private get session(): number {
    return (this.home.state as number | undefined) ?? 0;
  }

  /** Carries out an order. Any but the next one of the open session changes nothing. */
  async perform({ session, turn, order }: Request): Promise<unknown> {
    if (order.op === 'hello') return this.hello(order.run);
    if (order.op === 'open' && session > this.session) return this.begin(session, turn, order);
    const { hosted, exchange } = this;
    if (order.op === 'open' || !hosted || !exchange || session !== this.session || turn !== this.turn + 1)
      throw new Lost('a worker has restarted');
    this.turn = turn;
    try {
      if (order.op === 'step') {
        const report = await hosted.step(order.task, await exchange.take(order.batches));
        return { ...report, batches: await exchange.post(report.batches, turn) };
      }
      if (order.op === 'commit') return await hosted.commit(order.epoch);
      if (order.op === 'list') return await hosted.list(resolve(this.options.store));
      if (order.op === 'distinct') hosted.startDistinctCount(order.aspect);
      else await this.release(order.complete);
      return null;
    } catch (error) {
      // Half a step has no meaning, so the shard is next used from its store.
      await this.release();
      throw error;
    }
  }

  async close(): Promise<void> {
    await this.release();
    await this.home.close();
  }

  private async hello(run: string): Promise<Result<'hello'>> {
    const { store } = this.options;
    const shard = (await this.load(run))?.latest;
    return { host: hostname(), path: resolve(store), session: this.session, shard };
  }

  private async begin(
    session: number,
    turn: number,
    order: Extract<Order, { op: 'open' }>,
  ): Promise<Result<'open'>> {
    const { encoding, index, shards, lineage, epoch } = order;
    const net = netFromJson(order.net, { file: 'the job' });
    const rules = resolveRules(net, order.rules);
    const fits =
      encoding.widths.length === net.places.length &&
      index < shards &&
      (!encoding.corners || new Model(net, rules).hasCorners);
    if (!fits) throw clusterFailure('the job does not fit its own net');
    const run = runId({ net, rules, encoding }, shards);
    const manifest: RunManifest = {
      ...manifestOf({ model: { net, rules }, encoding }),
      shard: { run, index, shards },
    };
    const essence = (run: RunManifest): string =>
      JSON.stringify({ ...run, net: essenceOf(run.net, run.rules) });
    const stored = readManifest(this.directoryOf(run));
    if (stored !== undefined && essence(stored as RunManifest) !== essence(manifest))
      throw mismatch(this.directoryOf(run), 'holds another shard of this run');
    this.exchange = undefined;
    await this.home.commit(session, []);
    const hosted = (await this.load(run, manifest))!;
    const counts = await hosted.rewind(lineage, epoch);
    [this.exchange, this.turn] = [new BatchExchange(this.connection, session, index), turn];
    this.options.onNews?.(
      `shard ${index + 1} of ${shards} of run ${run}, ${epoch === 0 ? 'from the start' : `from checkpoint ${epoch}`}`,
    );
    return counts;
  }

  /** Opens a run's store, if there is one or a manifest to create it with. */
  private async load(
    run: string,
    manifest = readManifest(this.directoryOf(run)) as RunManifest | undefined,
  ): Promise<HostedShard | undefined> {
    if (manifest === undefined) return undefined;
    if (this.hosted?.label.run === run) return this.hosted;
    await this.release();
    return (this.hosted = await HostedShard.open(this.directoryOf(run), manifest, this.options.memory));
  }

  private async release(complete = false): Promise<void> {
    const { hosted } = this;
    this.hosted = this.exchange = undefined;
    await hosted?.close(complete);
    if (hosted) setTimeout(releaseMemory).unref();
  }

  private directoryOf(run: string): string {
    return join(this.options.store, 'runs', run);
  }
}
