import { setTimeout as sleep } from 'node:timers/promises';
import { abridge } from '../../../base/errors.js';
import type { ClusterOptions } from './options.js';
import { Lost, type Result } from './protocol.js';
import { clusterFailure } from './redis.js';
import { newToken, type Contact, type Requests } from './requests.js';
import { ABSENT_MS } from './roll-call.js';

/** Workers that were started together with the run get this long to connect. */
const STARTING_MS = 2000;

type Greeted = Contact & Result<'hello'>;

export interface ShardAssignment {
  /** By shard. */
  members: Greeted[];
  lineage: string;
  /** The latest checkpoint that all of them have. */
  epoch: number;
  session: number;
}

/** Finds out which worker has which shard. The coordinator stores nothing, so this is all it knows of a run's past. */
export class ShardAssigner {
  private last: ShardAssignment | undefined;

  constructor(
    private readonly requests: Requests,
    private readonly run: string,
    private readonly options: ClusterOptions,
    private readonly patienceMs: number,
  ) {}

  /** `lostSince` is when the wait for a worker began, if one was lost. */
  async assemble(lostSince?: number): Promise<ShardAssignment> {
    const deadline = Math.max(
      performance.now() + (this.last ? ABSENT_MS : STARTING_MS),
      (lostSince ?? -Infinity) + this.patienceMs,
    );
    for (let warned = false; ; await sleep(100)) {
      this.options.signal?.throwIfAborted();
      const found = this.choose(await this.greet());
      if ('members' in found) return (this.last = found);
      if (found.final || performance.now() > deadline)
        throw clusterFailure(`${found.problem}. ${found.remedy}`);
      if (!warned && this.last)
        this.options.onWarning?.(`${found.problem}; waiting up to ${this.patienceMs / 1000} seconds`);
      warned = true;
    }
  }

  private async greet(): Promise<Greeted[]> {
    const greet = async (id: string): Promise<Greeted[]> => {
      const contact = { id, name: `worker ${id}`, turn: 0 };
      try {
        return [{ ...contact, ...(await this.requests.call(contact, 0, { op: 'hello', run: this.run })) }];
      } catch (error) {
        if (error instanceof Lost) return [];
        throw error;
      }
    };
    return (await Promise.all((await this.requests.workers()).map(greet))).flat();
  }

  private choose(workers: Greeted[]): ShardAssignment | { problem: string; remedy: string; final?: boolean } {
    const { shards } = this.options;
    const epochOf = ({ shard }: Greeted): number => shard?.epoch ?? 0;
    const furthest = workers.reduce<Greeted | undefined>(
      (best, worker) => (epochOf(worker) > (best ? epochOf(best) : 0) ? worker : best),
      undefined,
    );
    // Shards of two attempts from scratch must never mix, even if their checkpoints have the same number.
    const lineage = this.last?.lineage ?? furthest?.shard?.lineage;
    const holders = workers
      .filter((worker) => worker.shard && (worker.shard.lineage === lineage || epochOf(worker) === 0))
      .sort((a, b) => epochOf(b) - epochOf(a));
    const free = lineage === undefined ? workers.filter(({ shard }) => !shard) : [];
    const isSame = (worker: Greeted, index: number): boolean =>
      worker.id === this.last?.members[index].id && this.last.epoch === 0;
    const slots = Array.from(
      { length: shards },
      (_, index) =>
        holders.find(({ shard }) => shard!.index === index) ??
        free.shift() ??
        workers.find((worker) => isSame(worker, index)),
    );
    const missing = [...slots.keys()].filter((index) => slots[index] === undefined);
    if (missing.length === 0) {
      const members = slots.map((worker, index) => ({
        ...worker!,
        name: `shard ${index + 1} of ${shards} (${worker!.host}:${worker!.path})`,
      }));
      const epoch = Math.min(...members.map(epochOf));
      return {
        members,
        epoch,
        lineage: lineage ?? newToken(),
        session: 1 + Math.max(...members.map(({ session }) => session)),
      };
    }
    if (lineage === undefined) {
      const problem =
        workers.length === 0
          ? 'no worker is connected'
          : `--shards ${shards} needs ${shards} workers, and only ${shards - missing.length} can serve it`;
      return { problem, remedy: 'Start "hdaflow worker --redis URL --store DIR" once for each shard' };
    }
    const names = abridge(
      missing.map((index) => this.last?.members[index].name ?? `shard ${index + 1} of ${shards}`),
    );
    const final = missing.some((index) =>
      workers.some(
        ({ host, path }) => host === this.last?.members[index].host && path === this.last.members[index].path,
      ),
    );
    return {
      final,
      problem: final
        ? `the store of ${names} is gone: its worker is back without it`
        : `no connected worker has ${names}`,
      remedy: `Start a worker on its directory and repeat this command. If that is lost, delete runs/${this.run} in every worker's directory to start over`,
    };
  }
}
