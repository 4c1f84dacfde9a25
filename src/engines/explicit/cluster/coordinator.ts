import { stopBehind } from '../../../base/clock.js';
import { badUsage } from '../../../base/errors.js';
import type { Stop } from '../../../base/stop.js';
import {
  mergeCounts,
  NO_COUNTS,
  restoreCounts,
  type Counts,
  type DistinctCounts,
  type SavedCounts,
} from '../../../cells/counts.js';
import { outcomeOf } from '../../../cells/packet.js';
import type { Net } from '../../../net/net.js';
import { Model } from '../../../semantics/model.js';
import { resolveRules } from '../../../semantics/options.js';
import type { Aspect } from '../../../sinks/statistics/list-packer.js';
import { statsOf } from '../../../sinks/statistics/stats.js';
import { checkOptions } from '../../options.js';
import { Supervisor } from '../../supervisor.js';
import type { StateSpace } from '../../encoding/state-space.js';
import { manifestOf } from '../../manifest.js';
import { countingSpace } from '../../space-of-run.js';
import { Rounds } from '../parallel/rounds.js';
import { progressOf } from '../parallel/shard-pool.js';
import { search } from '../pipeline.js';
import type { Standing, Turns } from '../supervision.js';
import type { ClusterOptions, ClusterResult, Part } from './options.js';
import { Lost, MOST_SHARDS, runId, type BatchRef, type Order, type Result } from './protocol.js';
import { clusterFailure, Connection } from './redis.js';
import { Requests } from './requests.js';
import { ShardAssigner, type ShardAssignment } from './shard-assignment.js';

/** Setbacks in a row, with no new checkpoint, before the run gives up. */
const MOST_SETBACKS = 20;

const total = (parts: SavedCounts[]): Counts => parts.map(restoreCounts).reduce(mergeCounts);

/** One session: the rounds of one assignment of shards, from its last common checkpoint until the end or until something is lost. */
class Attempt implements Turns {
  readonly isListing = false;
  readonly rounds: Rounds<BatchRef>;
  /** Checkpoints that hold new work. */
  checkpoints = 0;
  private stop: Stop | undefined;
  private earlier = NO_COUNTS;

  constructor(
    private readonly requests: Requests,
    private readonly assignment: ShardAssignment,
    private readonly space: StateSpace,
    private readonly options: ClusterOptions,
    private readonly supervisor: Supervisor,
  ) {
    this.rounds = this.newRounds();
  }

  async run(): Promise<ClusterResult> {
    const { options, space } = this;
    const counts = await this.explore();
    const distinct: DistinctCounts = options.distinct
      ? {
          distinctConclists: await this.countDistinct('conclists'),
          distinctMarkings: await this.countDistinct('markings'),
        }
      : {};
    const parts = options.parts ? await this.writeParts() : undefined;
    // The result stands even if a worker goes away now.
    await this.all(() => ({ op: 'close', complete: !this.stop })).catch(() => undefined);
    return { stats: statsOf(space.model, outcomeOf(this.stop), counts, distinct), parts };
  }

  standing(): Promise<Standing> {
    const { isFinished, stop: halt } = this.rounds;
    const progress = progressOf(this.rounds, this.earlier, this.space.encoding.corners);
    return Promise.resolve({ progress, cells: progress.cells, isFinished, halt });
  }

  async take(): Promise<undefined> {
    await this.rounds.advance();
  }

  async checkpoint(): Promise<void> {
    await this.commit();
    this.checkpoints++;
  }

  private async explore(): Promise<Counts> {
    const { space, options, supervisor, rounds } = this;
    const { lineage, epoch } = this.assignment;
    const { net, rules, encoding } = manifestOf(space);
    const order = { op: 'open', net, rules, encoding, shards: options.shards, lineage, epoch } as const;
    this.earlier = total(await this.all((index) => ({ ...order, index })));
    while (rounds.isRestoring) {
      options.signal?.throwIfAborted();
      await rounds.advance();
    }
    // From the first checkpoint on, a missing shard is known to be missing.
    if (epoch === 0) await this.commit();
    supervisor.limits.checkpointed();
    this.stop = await search(this, supervisor);
    return this.commit();
  }

  private async commit(): Promise<Counts> {
    await this.rounds.quiesce();
    const counts = total(await this.all(() => ({ op: 'commit', epoch: this.assignment.epoch + 1 })));
    this.assignment.epoch++;
    return counts;
  }

  private async countDistinct(aspect: Aspect): Promise<number | undefined> {
    if (this.stop) return undefined;
    await this.all(() => ({ op: 'distinct', aspect }));
    const rounds = this.newRounds();
    while (!rounds.isFinished && !(this.stop = this.supervisor.limits.reached(0))) await rounds.advance();
    return this.stop ? undefined : rounds.total('states');
  }

  private async writeParts(): Promise<Part[] | undefined> {
    while (!(this.stop ??= this.supervisor.limits.reached(0))) {
      const paths = await this.all(() => ({ op: 'list' }));
      if (!paths.includes(null))
        return this.assignment.members.map(({ host }, index) => ({ host, path: paths[index]! }));
    }
    return undefined;
  }

  private newRounds(): Rounds<BatchRef> {
    const { members, session } = this.assignment;
    return new Rounds<BatchRef>(
      members.map((member) => ({
        step: (task, batches) => this.requests.call(member, session, { op: 'step', task, batches }),
      })),
    );
  }

  private async all<O extends Order>(order: (index: number) => O): Promise<Result<O['op']>[]> {
    const { members, session } = this.assignment;
    const calls = members.map((member, index) => this.requests.call(member, session, order(index)));
    await Promise.allSettled(calls);
    return Promise.all(calls);
  }
}

/** Explores a net on the workers that are connected to a Redis. Repeating the call continues the run. */
export async function coordinate(net: Net, options: ClusterOptions): Promise<ClusterResult> {
  const { shards, patience = 60, signal } = options;
  checkOptions(options);
  if (options.engine === 'symbolic')
    throw badUsage('a cluster runs the explicit engine. Drop --engine symbolic');
  if (!Number.isInteger(shards) || shards < 1 || shards > MOST_SHARDS)
    throw badUsage(`--shards needs the number of workers, from 1 to ${MOST_SHARDS}`);
  if (!(patience >= 0)) throw badUsage('--patience needs a number of seconds');
  const space = countingSpace(
    new Model(forWorkers(net, options), resolveRules(net, options)),
    options.expander,
  );
  const requests = new Requests(await Connection.open(options), 1000 * patience, signal);
  const assigner = new ShardAssigner(requests, runId(manifestOf(space), shards), options, 1000 * patience);
  const supervisor = new Supervisor(space.model, options);
  try {
    await requests.start();
    supervisor.limits.start();
    let lostSince: number | undefined;
    for (let setbacks = 1; ; setbacks++) {
      const attempt = new Attempt(requests, await assigner.assemble(lostSince), space, options, supervisor);
      try {
        return await attempt.run();
      } catch (error) {
        if (!(error instanceof Lost)) throw error;
        lostSince = error.since;
        if (attempt.checkpoints > 0) setbacks = 1;
        if (setbacks === MOST_SETBACKS)
          throw clusterFailure(
            `${error.message}, and the run keeps falling back. Check the workers' logs, and that Redis evicts no keys`,
          );
        options.onWarning?.(`${error.message}; going back to the last checkpoint`);
      }
    }
  } catch (error) {
    // The counts are with the workers, and there is no asking them now.
    return { stats: statsOf(space.model, outcomeOf(stopBehind(error, signal)), NO_COUNTS) };
  } finally {
    await requests.close();
  }
}

/** Workers of an earlier release would refuse what this run does not use. */
function forWorkers(net: Net, { time }: ClusterOptions): Net {
  const unused = { fair: undefined, ...(!time && { wait: undefined, duration: undefined }) };
  const transitions = net.transitions.map((transition) => ({ ...transition, ...unused }));
  return { ...net, transitions, coloured: undefined, finalMarkings: undefined };
}
