import type { Stop } from '../../../base/stop.js';
import type { Phase, RoundResult, RoundTaker, Task } from './shard-port.js';

/**
 * Runs shards in rounds: each takes the batches of the last round, works, and returns new batches.
 * So the batches in flight are bounded, and the end is plain to see: a round with no batches and no work.
 */
export class Rounds<BatchRef> {
  results: RoundResult<BatchRef>[] = [];

  constructor(private readonly shards: readonly RoundTaker<BatchRef>[]) {}

  get isRestoring(): boolean {
    return this.results.length === 0 || this.some('restoring');
  }

  get isFinished(): boolean {
    return !this.isRestoring && !this.hasBatches && !this.some('busy') && !this.some('delayed');
  }

  get stop(): Stop | undefined {
    return this.results.find(({ stop }) => stop)?.stop;
  }

  total(field: 'states' | 'expanded' | 'cells'): number {
    return this.results.reduce((sum, report) => sum + report[field], 0);
  }

  advance(): Promise<void> {
    if (this.isRestoring) return this.run('absorb');
    return this.run(this.hasBatches || this.some('busy') ? 'expand' : 'detect');
  }

  /** Delivers the batches in flight, as a checkpoint requires. */
  async quiesce(): Promise<void> {
    if (this.hasBatches) await this.run('absorb');
  }

  private get hasBatches(): boolean {
    return this.results.some(({ batches }) => batches.some((batchRef) => batchRef !== undefined));
  }

  private some(phase: Phase): boolean {
    return this.results.some((report) => report.phase === phase);
  }

  private async run(task: Task): Promise<void> {
    const batchesFor = (shard: number): BatchRef[] =>
      this.results.map(({ batches }) => batches[shard]).filter((batchRef) => batchRef !== undefined);
    // The first shard may share this thread, so the others are sent off before it starts.
    const steps = [...this.shards.entries()]
      .reverse()
      .map(([index, shard]) => shard.step(task, batchesFor(index)));
    // Even after a failure, no step may still be running when its store is closed.
    await Promise.allSettled(steps);
    this.results = await Promise.all(steps.reverse());
  }
}
