import { setTimeout as sleep } from 'node:timers/promises';
import { Background } from '../../base/background.js';
import { codeOf } from '../../base/errors.js';
import type { Progress } from '../../base/progress.js';
import type { Stop } from '../../base/stop.js';
import type { Thread } from '../../base/thread.js';
import type { Model } from '../../semantics/model.js';
import { Driver, type Work } from '../driver.js';
import type { Run } from '../run.js';
import { diagnosisLines } from './diagnosis.js';
import {
  KEEP_TO_LEADERS,
  LOG_MARKINGS,
  MOST_WORK,
  NODES,
  OUT_OF_MEMORY,
  PAUSE,
  SHARED_WORDS,
  type Attempted,
  type DiagramApi,
  type DiagramTasks,
} from './diagram-api.js';
import type { Finding, Findings } from './findings.js';
import type { PlaceOrder } from './levels.js';
import { savedDiagramsOf, savedFindings, type SavedDiagrams } from './saved-diagrams.js';
import { diagramThread, retire } from './thread-reuse.js';

/** With nothing to save, a thread that is asked to pause gets this long to hand over what it has found. */
const PATIENCE_MS = 200;

type ValueOf<Name extends keyof DiagramTasks> = ReturnType<DiagramTasks[Name]>['value'];

/** The work on decision diagrams, which goes on in a thread of its own while this one sees to limits and signals. */
export class DiagramSearch {
  found: Findings;
  /** Why its last task could not go on, if so. */
  failure: Stop | undefined;
  private isClosed = false;
  private thread: Thread<DiagramApi> | undefined;
  private opening: Promise<void> | undefined;
  private usesStore: Promise<unknown> | undefined;
  private readonly working = new Background();
  private readonly saved: SavedDiagrams | undefined;
  private readonly shared = new Int32Array(new SharedArrayBuffer(4 * SHARED_WORDS));

  /** With a `run`, it goes on from what the store holds, and can make checkpoints there. An `order` spares it the search for one. One that `helps` a run has no store. */
  constructor(
    readonly model: Model,
    private readonly bytes: number,
    private readonly from: { run?: Run; order?: PlaceOrder; helps?: Run } = {},
  ) {
    this.saved = savedDiagramsOf(from.run?.diagrams, from.run?.wasChecked ?? false);
    this.found = savedFindings(this.saved);
  }

  get progress(): Progress {
    const states = Math.min(2 ** this.shared[LOG_MARKINGS], Number.MAX_VALUE);
    return { cells: states, states, frontier: 0, nodes: this.shared[NODES] };
  }

  /** It throws what has gone wrong with the last task. */
  has(wanted: readonly Finding[]): boolean {
    this.working.check();
    return wanted.every((finding) => this.found[finding] !== undefined);
  }

  /** Takes what another search has found. */
  adopt(found: Findings): void {
    this.found = { ...this.found, ...found };
  }

  /** While another search tries new orders, this one gives its time to the best that it has. */
  keepToLeaders(keeps: boolean): void {
    this.shared[KEEP_TO_LEADERS] = +keeps;
  }

  /** Reads back the work that a store holds, unless all that is `wanted` is found. A failure shows at the next task. */
  async load(wanted?: readonly Finding[]): Promise<void> {
    if (this.saved === undefined || (wanted && this.has(wanted))) return;
    this.thread ??= this.start();
    await this.opening?.catch(() => undefined);
  }

  /** Begins a task, unless it is busy with one. So one that has paused is taken up again. It does not wait. */
  keepAt(task: () => Promise<unknown>): { news: Promise<unknown> } {
    const { working } = this;
    working.check();
    if (!working.isBusy) {
      Atomics.store(this.shared, PAUSE, 0);
      working.start(task());
    }
    return { news: working.settled };
  }

  /** A task as work for a driver. */
  workOn(task: () => Promise<unknown>): Work {
    return {
      turn: () => this.keepAt(task),
      progress: () => this.progress,
      isFinite: () => this.found.markings !== undefined,
      checkpoint: () => this.checkpoint(),
    };
  }

  /** Waits for the value of a task, under the limits of its run. After so many seconds it gives up, with neither a value nor a stop. */
  async waitFor<T>(
    task: () => Promise<T | undefined>,
    seconds = Infinity,
  ): Promise<{ value?: T; stop?: Stop }> {
    const run = this.from.run!;
    const { now } = run.limits.clock;
    const end = now() + 1000 * seconds;
    let value: T | undefined;
    this.failure = undefined;
    await new Driver(
      run,
      this.workOn(async () => (value ??= await task())),
    ).until(() => (value ?? this.failure ?? run.stopAt(0)) !== undefined || now() > end);
    if (value === undefined) await this.checkpoint();
    const stop = value === undefined ? (run.stopAt(0) ?? this.failure) : undefined;
    return { value, stop: stop && run.explain(stop) };
  }

  get isPausing(): boolean {
    return this.isClosed || Atomics.load(this.shared, PAUSE) === 1;
  }

  /** For a task. It gives nothing if the thread has failed or was paused. */
  async ask<Name extends keyof DiagramTasks>(
    name: Name,
    ...args: Parameters<DiagramApi[Name]>
  ): Promise<ValueOf<Name>> {
    // A task may go on after the search is closed, and would start a thread that no one ends.
    if (this.isClosed) return undefined;
    const thread = (this.thread ??= this.start());
    try {
      const [attempted] = await Promise.all([thread.call(name, ...args), this.opening]);
      const { value, failure, found } = attempted as Attempted<ValueOf<Name>>;
      this.failure = failure;
      // The order that has come furthest stays.
      if (Object.keys(found).some((finding) => !(finding in this.found))) this.adopt(found);
      return value;
    } catch (error) {
      if (codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY')
        [this.failure, this.thread] = [OUT_OF_MEMORY, undefined];
      else if (this.thread === thread) throw error;
      return undefined;
    }
  }

  /** Works until it has these findings, fails or is paused. */
  async find(wanted: Finding[]): Promise<void> {
    if (!this.has(wanted)) await this.ask('find', wanted);
  }

  /** For the quick calls that read the set which `select` has chosen. */
  get selected(): Thread<DiagramApi> {
    return this.thread!;
  }

  async pause(): Promise<void> {
    Atomics.store(this.shared, PAUSE, 1);
    await this.working.settled;
  }

  /** Pauses, and saves the work if there is a store. */
  async checkpoint(): Promise<void> {
    const { run } = this.from;
    await (run?.isDurable
      ? this.pause()
      : Promise.race([this.pause(), sleep(PATIENCE_MS, undefined, { ref: false })]));
    this.working.check();
    if (this.thread && run?.isDurable)
      await run.commitPart('diagrams', await (this.usesStore = this.thread.call('save', this.found)));
  }

  /** Frees all its memory. */
  async close(): Promise<void> {
    const { thread } = this;
    [this.thread, this.isClosed] = [undefined, true];
    await this.usesStore?.catch(() => undefined);
    if (thread === undefined) return;
    await this.diagnose(thread);
    await retire(thread, this.shared[MOST_WORK]);
  }

  private async diagnose(thread: Thread<DiagramApi>): Promise<void> {
    const tell = (this.from.run ?? this.from.helps)?.options.onDiagnosis;
    if (tell === undefined) return;
    Atomics.store(this.shared, PAUSE, 1);
    const diagnosis = await Promise.race([
      thread.call('diagnosis').catch(() => undefined),
      sleep(PATIENCE_MS, undefined, { ref: false }),
    ]);
    for (const line of diagnosis
      ? diagnosisLines(diagnosis, this.model)
      : ['diagrams: still in one long step, such as analysing the net'])
      tell(this.from.helps ? `second thread, ${line}` : line);
  }

  private start(): Thread<DiagramApi> {
    const { model, bytes, shared } = this;
    const { run, order, helps } = this.from;
    const thread = diagramThread(model, bytes);
    // A later checkpoint has freed the pages of the one that this began with.
    const saved = this.opening ? undefined : this.saved;
    const start = { pages: run?.pages.address, saved, order, isHelper: helps !== undefined };
    this.opening = thread.call('open', { net: model.net, rules: model.rules, bytes, shared, ...start });
    if (saved) this.usesStore = this.opening;
    return thread;
  }
}
