import { lastValueFrom } from 'rxjs';
import { noteGarbage } from '../../base/garbage.js';
import { boundaryAfter, KeyBuffer, type Keys } from '../../base/keys/key-buffer.js';
import { saveCounts, type SavedCounts } from '../../cells/counts.js';
import { DeduplicatingSet } from '../../store/deduplicating-set.js';
import { Log } from '../../store/log.js';
import type { Pages } from '../../store/pages.js';
import { isFinished, type Segment } from './checkpoint.js';
import type { StateSpace } from '../encoding/state-space.js';
import { Frontier } from './frontier.js';
import { LookAhead } from './look-ahead.js';
import { EndOfRound } from './parallel/end-of-round.js';
import { ownerOf, Router } from './parallel/router.js';
import type { Phase, RoundResult, SavedShard, ShardPlan, ShardPort, Task } from './parallel/shard-port.js';
import { discover } from './pipeline.js';
import { expanderFor } from './expanders/choose.js';
import { BATCH_WORDS, type Expander } from './expanders/expander.js';

/** A batch of fewer states than this, with none behind it, calls for the look-ahead. */
const NARROW = 128;
const READ_WORDS = 1 << 12;
/** What a batch costs besides its words. */
const BATCH_OVERHEAD = 1 << 11;

/** When a step ends. A lone shard goes by words only, so that its order of work is reproducible. */
export interface Pace {
  words: number;
  milliseconds: number;
}

const ALONE: Pace = { words: 4 * BATCH_WORDS, milliseconds: Infinity };
const IN_THREADS: Pace = { ...ALONE, milliseconds: 40 };

/** Owns the states that hash to it. It knows nothing of how its batches travel. */
export class Shard implements ShardPort {
  readonly visited: DeduplicatingSet;
  readonly frontier: Frontier;
  private readonly expander: Expander;
  readonly router: Router;
  private readonly successors = new KeyBuffer();
  private readonly endOfRound: EndOfRound;
  private lookAhead: LookAhead | undefined;
  private restoring: AsyncGenerator<void> | undefined;
  private work = 0;

  constructor(
    private readonly space: StateSpace,
    private readonly pages: Pages,
    private readonly plan: ShardPlan,
    private readonly pace = plan.shards === 1 ? ALONE : IN_THREADS,
  ) {
    const { index, shards, inherited, ownsInherited } = plan;
    this.visited = new DeduplicatingSet(pages, plan.setBytes, space.keyWords);
    this.expander = expanderFor(space, plan.countingBytes);
    this.router = new Router(index, shards, space.shardOffset);
    this.endOfRound = new EndOfRound(plan.endOfRound);
    // Any shard can expand any state, so old segments are simply dealt out.
    const old = inherited.segments
      .map((saved, segment) => ({ segment, states: new Log(pages, saved), expanded: saved.expanded }))
      .filter(({ segment }) => ownsInherited || segment % shards === index);
    const segment = inherited.segments.length + (ownsInherited ? 0 : index);
    this.frontier = new Frontier([...old, { segment, states: this.visited, expanded: 0 }]);
    this.restoring = this.restore();
  }

  async step(task: Task, batches: Keys[]): Promise<RoundResult> {
    const deadline = performance.now() + this.pace.milliseconds;
    const { visited, frontier, expander } = this;
    this.endOfRound.nextRound();
    for (const candidates of batches) await visited.add(candidates);
    if (this.restoring) {
      for (let page = 0; page < 16 && this.restoring; page++)
        if ((await this.restoring.next()).done) this.restoring = undefined;
    } else if (task !== 'absorb') {
      if (visited.isDetectionDue || task === 'detect') await visited.detectSome();
      else if (!frontier.isEmpty) await this.explore(deadline);
    }
    this.endOfRound.signal();
    return {
      phase: this.phase,
      batches: this.router.collect(),
      states: visited.size,
      expanded: frontier.passed,
      cells: expander.cells,
      lengths: frontier.tracks.map(({ segment, states }) => [segment, states.length]),
      fullest: expander.tally.fullest,
      stop: expander.stop,
    };
  }

  async read(segment: number, position: number): Promise<Keys> {
    const keys = await this.frontier.tracks.find((track) => track.segment === segment)!.states.read(position);
    const copy = keys.slice(0, boundaryAfter(keys, 0, keys.length, READ_WORDS));
    noteGarbage(copy.byteLength);
    return copy;
  }

  counts(): Promise<SavedCounts> {
    return Promise.resolve(saveCounts(this.expander.counts()));
  }

  async save(): Promise<SavedShard> {
    const { logs, suspects } = await this.visited.save();
    await this.pages.flush();
    this.pages.pin(suspects);
    const segments = this.frontier.tracks.map(({ segment, expanded }): [number, Segment] => [
      segment,
      { ...(this.plan.inherited.segments[segment] ?? logs[0]), expanded },
    ]);
    return { segments, suspects };
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  private explore(deadline: number): Promise<void> {
    const { frontier, expander } = this;
    const lastWork = this.work + this.pace.words;
    const goesOn = (): boolean =>
      !frontier.isEmpty &&
      !expander.stop &&
      !this.endOfRound.isSignalled &&
      this.work < lastWork &&
      performance.now() < deadline;
    return lastValueFrom(discover(this, goesOn));
  }

  /** The successors of as many of the states as make a batch. Those states leave the frontier. */
  expand(states: Keys): Keys {
    const { successors, frontier, expander } = this;
    successors.end = 0;
    const words = expander.expand(states, 0, states.length, successors);
    const count = frontier.pass(states, words);
    // An expander that stops short has done a full batch of work, whatever it produced.
    this.work += BATCH_OVERHEAD + (words < states.length ? BATCH_WORDS : successors.end);
    if (count >= NARROW || !frontier.isEmpty || successors.end === 0) return successors.view();
    // It would find the classes that are to be dropped.
    if (this.space.mergesClasses) return successors.view();
    this.lookAhead ??= new LookAhead(this.space, this.plan.shards);
    return this.lookAhead.extend(successors.view(), frontier.passed);
  }

  private async *restore(): AsyncGenerator<void> {
    const { index, shards, inherited, ownsInherited } = this.plan;
    // With nothing left to discover, nothing is ever looked up again.
    if (isFinished(inherited) && !ownsInherited) return;
    const owns = (keys: Keys, at: number): boolean =>
      ownerOf(keys, at + this.space.shardOffset, shards) === index;
    yield* this.visited.restore(
      { logs: inherited.segments, suspects: inherited.suspects },
      shards > 1 ? owns : undefined,
    );
    const initial = this.space.initialKey();
    if (this.visited.size === 0 && owns(initial, 0)) await this.visited.add(initial);
  }

  private get phase(): Phase {
    if (this.restoring) return 'restoring';
    if (!this.frontier.isEmpty || this.visited.isDetectionDue) return 'busy';
    return this.visited.hasDelayed ? 'delayed' : 'idle';
  }
}
