import { badUsage } from '../base/errors.js';
import type { Stop } from '../base/stop.js';
import { outcomeOf } from '../cells/packet.js';
import { progressOf } from '../explore/crew.js';
import { GrowthWatch } from '../explore/growth-watch.js';
import { Limits } from '../explore/limits.js';
import { checkOptions } from '../explore/options.js';
import { Rounds } from '../explore/rounds.js';
import { subjectOf } from '../explore/subject.js';
import type { Net } from '../net/net.js';
import { type Counts, mergeCounts, restoreCounts, type SavedCounts } from '../semantics/counts.js';
import { Model } from '../semantics/model.js';
import { resolveRules } from '../semantics/rules.js';
import { Space } from '../semantics/space.js';
import type { DistinctCounts } from '../sinks/distinct.js';
import type { Aspect } from '../sinks/list-packer.js';
import { statsOf } from '../sinks/stats.js';
import type { ClusterOptions, ClusterResult, Part } from './options.js';
import { Lost, MOST_SHARDS, type Order, type Parcel, type Result, runId } from './protocol.js';
import { clusterFailure, Connection } from './redis.js';
import { Roster, type Team } from './roster.js';
import { Switchboard } from './switchboard.js';

/** Setbacks in a row, with no new checkpoint, before the run gives up. */
const MOST_SETBACKS = 20;

const total = (parts: SavedCounts[]): Counts => parts.map(restoreCounts).reduce(mergeCounts);

/** One session: the rounds of a team, from its last common checkpoint until the end or until something is lost. */
class Attempt {
  /** Checkpoints that hold new work. */
  checkpoints = 0;
  private stop: Stop | undefined;

  constructor(
    private readonly board: Switchboard,
    private readonly team: Team,
    private readonly space: Space,
    private readonly options: ClusterOptions,
    private readonly limits: Limits,
  ) {}

  async run(): Promise<ClusterResult> {
    const { options, space } = this;
    const counts = await this.explore();
    const distinct: DistinctCounts = options.distinct
      ? { distinctConclists: await this.census('conclists'), distinctMarkings: await this.census('markings') }
      : {};
    const parts = options.parts ? await this.writeParts() : undefined;
    // The result stands even if a worker goes away now.
    await this.all(() => ({ op: 'close', complete: !this.stop })).catch(() => undefined);
    return { stats: statsOf(space.model, outcomeOf(this.stop), counts, distinct), parts };
  }

  private async explore(): Promise<Counts> {
    const { space, options, limits, team } = this;
    const { lineage, epoch } = team;
    const earlier = total(
      await this.all((index) => ({
        op: 'open',
        ...subjectOf(space),
        index,
        shards: options.shards,
        lineage,
        epoch,
      })),
    );
    const watch = new GrowthWatch(space.model, (message) => options.onWarning?.(message));
    const rounds = this.rounds();
    while (rounds.isRestoring) {
      options.signal?.throwIfAborted();
      await rounds.advance();
    }
    // From the first checkpoint on, a missing shard is known to be missing.
    if (epoch === 0) await this.checkpoint(rounds);
    limits.checkpointed();
    while (!rounds.isFinished) {
      const progress = progressOf(rounds, earlier, space.encoding.corners);
      options.onProgress?.(progress);
      const stop =
        rounds.stop ?? limits.reached(progress.cells) ?? (limits.areExplicit ? undefined : watch.proof);
      if (stop) {
        watch.lastLook();
        this.stop = Limits.explain(stop, watch.proof);
        break;
      }
      await rounds.advance();
      watch.tick(() => rounds.reports.map(({ fullest }) => fullest), false);
      if (!limits.isCheckpointDue) continue;
      await this.checkpoint(rounds);
      this.checkpoints++;
    }
    return this.checkpoint(rounds);
  }

  private async checkpoint(rounds: Rounds<Parcel>): Promise<Counts> {
    await rounds.quiesce();
    const counts = total(await this.all(() => ({ op: 'commit', epoch: this.team.epoch + 1 })));
    this.team.epoch++;
    this.limits.checkpointed();
    return counts;
  }

  private async census(aspect: Aspect): Promise<number | undefined> {
    if (this.stop) return undefined;
    await this.all(() => ({ op: 'census', aspect }));
    const rounds = this.rounds();
    while (!rounds.isFinished && !(this.stop = this.limits.reached(0))) await rounds.advance();
    return this.stop ? undefined : rounds.total('states');
  }

  private async writeParts(): Promise<Part[] | undefined> {
    while (!(this.stop ??= this.limits.reached(0))) {
      const paths = await this.all(() => ({ op: 'list' }));
      if (!paths.includes(null))
        return this.team.members.map(({ host }, index) => ({ host, path: paths[index]! }));
    }
    return undefined;
  }

  private rounds(): Rounds<Parcel> {
    const { members, session } = this.team;
    return new Rounds<Parcel>(
      members.map((member) => ({
        step: (task, mail) => this.board.call(member, session, { op: 'step', task, mail }),
      })),
    );
  }

  private async all<O extends Order>(order: (index: number) => O): Promise<Result<O['op']>[]> {
    const { members, session } = this.team;
    const calls = members.map((member, index) => this.board.call(member, session, order(index)));
    await Promise.allSettled(calls);
    return Promise.all(calls);
  }
}

/** Explores a net on the workers that are connected to a Redis. Repeating the call continues the run. */
export async function coordinate(net: Net, options: ClusterOptions): Promise<ClusterResult> {
  const { shards, patience = 60, signal } = options;
  checkOptions(options);
  if (!Number.isInteger(shards) || shards < 1 || shards > MOST_SHARDS)
    throw badUsage(`--shards needs the number of workers, from 1 to ${MOST_SHARDS}`);
  if (!(patience >= 0)) throw badUsage('--patience needs a number of seconds');
  const space = new Space(new Model(net, resolveRules(net, options)), options.expander);
  const board = new Switchboard(await Connection.open(options), 1000 * patience, signal);
  const roster = new Roster(board, runId(subjectOf(space), shards), options, 1000 * patience);
  const limits = new Limits(options);
  try {
    await board.start();
    limits.start();
    for (let setbacks = 1; ; setbacks++) {
      const attempt = new Attempt(board, await roster.assemble(), space, options, limits);
      try {
        return await attempt.run();
      } catch (error) {
        if (!(error instanceof Lost)) throw error;
        if (attempt.checkpoints > 0) setbacks = 1;
        if (setbacks === MOST_SETBACKS)
          throw clusterFailure(
            `${error.message}, and the run keeps falling back. Check the workers' logs, and that Redis evicts no keys`,
          );
        options.onWarning?.(`${error.message}; going back to the last checkpoint`);
      }
    }
  } finally {
    await board.close();
  }
}
