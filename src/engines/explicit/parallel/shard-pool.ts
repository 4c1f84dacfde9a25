import type { Keys } from '../../../base/keys/key-buffer.js';
import type { Progress } from '../../../base/progress.js';
import { type Counts, mergeCounts, restoreCounts, saveCounts, totalCells } from '../../../cells/counts.js';
import type { Run } from '../../run.js';
import type { Exploration } from '../checkpoint.js';
import type { StateSpace } from '../../encoding/state-space.js';
import type { StateSource } from '../listing/cell-reader.js';
import { Shard } from '../shard.js';
import { EndOfRound } from './end-of-round.js';
import { Rounds } from './rounds.js';
import type { ShardPlan, ShardPort } from './shard-port.js';
import { ThreadPort } from './thread-port.js';

/** Progress that counts earlier runs in. */
export function progressOf(rounds: Rounds<unknown>, earlier: Counts, corners: boolean): Progress {
  const cells = Number(totalCells(earlier));
  const states = (corners ? Number(earlier.cellsByDim[0] ?? 0) : cells) + rounds.total('expanded');
  return {
    cells: cells + rounds.total('cells'),
    states,
    frontier: Math.max(0, rounds.total('states') - states),
  };
}

/** The shards of one process: one in this thread, and the others in threads of their own. */
export class ShardPool implements StateSource {
  readonly rounds: Rounds<Keys>;
  private readonly earlier: Counts;

  private constructor(
    private readonly space: StateSpace,
    private readonly ports: ShardPort[],
    private readonly inherited: Exploration,
  ) {
    this.rounds = new Rounds(ports);
    this.earlier = restoreCounts(inherited.counts);
  }

  static async open(
    space: StateSpace,
    run: Pick<Run, 'pages' | 'budget'>,
    shards: number,
    inherited: Exploration,
  ): Promise<ShardPool> {
    const { pages, budget } = run;
    const { model, encoding, sample } = space;
    const { net, rules } = model;
    const shares = budget.forShard(shards, space.needsCache);
    const endOfRound = new EndOfRound().memory;
    const plan = (index: number): ShardPlan => ({ index, shards, inherited, endOfRound, ...shares });
    // Other threads may only share a database that is open here. If none can be had, they will say so when they need one.
    if (shards > 1) await pages.database().catch(() => undefined);
    const threads = Array.from({ length: shards - 1 }, () => new ThreadPort());
    const opened = threads.map((thread, i) =>
      thread.open({ net, rules, encoding, sample, pages: pages.address, plan: plan(i + 1) }),
    );
    try {
      const first = new Shard(space, pages, plan(0));
      await Promise.all(opened);
      return new ShardPool(space, [first, ...threads], inherited);
    } catch (error) {
      await Promise.allSettled(opened);
      await Promise.all(threads.map((thread) => thread.close()));
      throw error;
    }
  }

  get progress(): Progress {
    return progressOf(this.rounds, this.earlier, this.space.encoding.corners);
  }

  get lengths(): [number, number][] {
    return this.rounds.results.flatMap(({ lengths }) => lengths);
  }

  read(segment: number, position: number): Promise<Keys> {
    const keeper = this.rounds.results.findIndex(({ lengths }) =>
      lengths.some(([index]) => index === segment),
    );
    return this.ports[keeper].read(segment, position);
  }

  async counts(): Promise<Counts> {
    const parts = await Promise.all(this.ports.map((port) => port.counts()));
    return parts.map(restoreCounts).reduce(mergeCounts, this.earlier);
  }

  async save(): Promise<Exploration> {
    if (this.rounds.isRestoring) return this.inherited;
    await this.rounds.quiesce();
    const saving = this.ports.map((port) => port.save());
    await Promise.allSettled(saving);
    const parts = await Promise.all(saving);
    const segments = parts.flatMap((part) => part.segments).sort(([a], [b]) => a - b);
    return {
      segments: segments.map(([, segment]) => segment),
      suspects: parts.flatMap(({ suspects }) => suspects),
      counts: saveCounts(await this.counts()),
    };
  }

  async close(): Promise<void> {
    await Promise.all(this.ports.map((port) => port.close()));
  }
}
