import { join } from '../../../base/paths.js';
import { Budget } from '../../../base/budget.js';
import type { Keys } from '../../../base/keys/key-buffer.js';
import { mergeCounts, restoreCounts, saveCounts, type SavedCounts } from '../../../cells/counts.js';
import { Model } from '../../../semantics/model.js';
import { type Aspect, ASPECTS } from '../../../sinks/statistics/list-packer.js';
import { DeduplicatingSet } from '../../../store/deduplicating-set.js';
import { Store } from '../../../store/store.js';
import { type Exploration, livePages, UNEXPLORED, withoutEmptySegments } from '../checkpoint.js';
import { StateSpace } from '../../encoding/state-space.js';
import type { StateSource } from '../listing/cell-reader.js';
import type { RunManifest } from '../../manifest.js';
import { Router } from '../parallel/router.js';
import type { RoundResult, RoundTaker, Task } from '../parallel/shard-port.js';
import { Shard } from '../shard.js';
import { DistinctCount } from './distinct-count.js';
import { type PartLabel, PartWriter } from './part-writer.js';
import { clusterFailure } from './redis.js';

const MIB = 2 ** 20;
/** BullMQ, its client and the batches in flight. */
const TRANSPORT_BYTES = 56 * MIB;

/**
 * A checkpoint of the whole cluster is an epoch. No shard commits one before all have the one before, so by
 * keeping its last two, every shard has the latest that all have. A lineage is one attempt from scratch.
 */
export interface Epochs {
  lineage?: string;
  kept: { epoch: number; exploration: Exploration }[];
}

const NO_EPOCHS: Epochs = { kept: [] };

/** A shard in a cluster worker, with its store. */
export class HostedShard implements RoundTaker<Keys> {
  readonly label: PartLabel;
  private readonly space: StateSpace;
  private readonly budget: Budget;
  private epochs: Epochs;
  private shard!: Shard;
  private inherited = UNEXPLORED;
  private stepper!: RoundTaker<Keys>;
  private lengths: RoundResult['lengths'] = [];
  private writer: PartWriter | undefined;

  private constructor(
    private readonly store: Store,
    { net, rules, encoding, shard }: RunManifest,
    memory: number | string | undefined,
  ) {
    this.label = shard!;
    this.space = new StateSpace(new Model(net, rules), encoding);
    this.budget = new Budget(memory, net, false, TRANSPORT_BYTES);
    this.epochs = (store.state as Epochs | undefined) ?? NO_EPOCHS;
  }

  static async open(
    directory: string,
    manifest: RunManifest,
    memory?: number | string,
  ): Promise<HostedShard> {
    return new HostedShard(await Store.open(directory, manifest), manifest, memory);
  }

  get latest(): { index: number; lineage?: string; epoch: number } {
    const { lineage, kept } = this.epochs;
    return { index: this.label.index, lineage, epoch: kept.at(-1)?.epoch ?? 0 };
  }

  /** Goes back to an epoch and forgets any later one, which other shards may never have reached. */
  async rewind(lineage: string, epoch: number): Promise<SavedCounts> {
    const { space, store, budget, label } = this;
    const kept =
      epoch === 0
        ? []
        : this.epochs.kept.filter((saved) => saved.epoch === epoch && lineage === this.epochs.lineage);
    if (epoch > 0 && kept.length === 0)
      throw clusterFailure(
        `its store lacks checkpoint ${epoch}, which the other shards need. Is it an old copy?`,
      );
    if (kept.length < this.epochs.kept.length) await this.keep({ lineage, kept });
    await this.writer?.close();
    await store.sweep();
    this.epochs = { lineage, kept };
    this.inherited = kept[0]?.exploration ?? UNEXPLORED;
    const shares = budget.forShard(1, space.needsCache);
    // The distinct counts come later, and need a table beside this one.
    const setBytes = 0.7 * shares.setBytes;
    const plan = { ...label, ...shares, setBytes, inherited: this.inherited, ownsInherited: true };
    const pace = { words: Math.min(2 ** 21, budget.memory / 1024), milliseconds: 60 };
    this.stepper = this.shard = new Shard(space, store.pages, plan, pace);
    this.writer = undefined;
    return this.inherited.counts;
  }

  async step(task: Task, batches: Keys[]): Promise<RoundResult> {
    const report = await this.stepper.step(task, batches);
    if (this.stepper !== this.shard) return report;
    this.lengths = report.lengths;
    this.store.tellSoon({ progress: { cells: report.cells, states: report.expanded, frontier: 0 } });
    return report;
  }

  async commit(epoch: number): Promise<SavedCounts> {
    const { segments, suspects } = await this.shard.save();
    const counts = saveCounts(
      mergeCounts(restoreCounts(this.inherited.counts), restoreCounts(await this.shard.counts())),
    );
    const own = segments.map(([, segment]) => segment);
    const exploration = withoutEmptySegments({ segments: own, suspects, counts });
    await this.keep({ ...this.epochs, kept: [...this.epochs.kept.slice(-1), { epoch, exploration }] });
    return counts;
  }

  startDistinctCount(aspect: Aspect): void {
    const { space, store, budget, label } = this;
    const set = new DeduplicatingSet(store.pages, 0.3 * budget.forShard(1, false).setBytes, ASPECTS[aspect]);
    const router = new Router(label.index, label.shards);
    this.stepper = new DistinctCount(space, this.states, aspect, set, router);
  }

  /** Works on the shard's part of the cell stream, and returns its path once it is done. */
  async list(folder: string): Promise<string | null> {
    const { space, label } = this;
    const path = join(folder, `${label.run}.part-${label.index + 1}-of-${label.shards}.jsonl`);
    this.writer ??= new PartWriter(path, space, label, this.states);
    return (await this.writer.writeSome()) ? path : null;
  }

  async close(complete = false): Promise<void> {
    await this.writer?.close();
    if (complete) this.store.tell({ ...(this.store.note as object), outcome: { complete } });
    if (complete) await this.store.sweep();
    await this.store.close();
  }

  private get states(): StateSource {
    return { lengths: this.lengths, read: (segment, position) => this.shard.read(segment, position) };
  }

  private async keep(epochs: Epochs): Promise<void> {
    await this.store.commit(epochs, [
      ...new Set(epochs.kept.flatMap(({ exploration }) => livePages(exploration))),
    ]);
    this.epochs = epochs;
  }
}
