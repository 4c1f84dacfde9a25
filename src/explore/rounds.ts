import type { Stop } from '../base/stop.js';
import type { Phase, Report, Stepper, Task } from './shard-port.js';

/**
 * Runs shards in rounds: each takes the mail of the last round, works, and returns new mail.
 * So mail in flight is bounded, and the end is plain to see: a round with no mail and no work.
 */
export class Rounds<Parcel> {
  reports: Report<Parcel>[] = [];

  constructor(private readonly shards: readonly Stepper<Parcel>[]) {}

  get isRestoring(): boolean {
    return this.reports.length === 0 || this.some('restoring');
  }

  get isFinished(): boolean {
    return !this.isRestoring && !this.hasMail && !this.some('busy') && !this.some('doubtful');
  }

  get stop(): Stop | undefined {
    return this.reports.find(({ stop }) => stop)?.stop;
  }

  total(field: 'states' | 'expanded' | 'cells'): number {
    return this.reports.reduce((sum, report) => sum + report[field], 0);
  }

  advance(): Promise<void> {
    if (this.isRestoring) return this.run('absorb');
    return this.run(this.hasMail || this.some('busy') ? 'expand' : 'settle');
  }

  /** Delivers the mail in flight, as a checkpoint requires. */
  async quiesce(): Promise<void> {
    if (this.hasMail) await this.run('absorb');
  }

  private get hasMail(): boolean {
    return this.reports.some(({ mail }) => mail.some((parcel) => parcel !== undefined));
  }

  private some(phase: Phase): boolean {
    return this.reports.some((report) => report.phase === phase);
  }

  private async run(task: Task): Promise<void> {
    const mailFor = (shard: number): Parcel[] =>
      this.reports.map(({ mail }) => mail[shard]).filter((parcel) => parcel !== undefined);
    // The first shard may share this thread, so the others are sent off before it starts.
    const steps = [...this.shards.entries()]
      .reverse()
      .map(([index, shard]) => shard.step(task, mailFor(index)));
    // Even after a failure, no step may still be running when its store is closed.
    await Promise.allSettled(steps);
    this.reports = await Promise.all(steps.reverse());
  }
}
