import { setTimeout as sleep } from 'node:timers/promises';
import type { Count } from '../../base/count.js';
import { codeOf } from '../../base/errors.js';
import type { Progress } from '../../base/progress.js';
import type { Stop } from '../../base/stop.js';
import type { Thread } from '../../base/thread.js';
import type { Over } from '../../logic/formula.js';
import type { Question, Result } from '../../logic/questions.js';
import type { Model } from '../../semantics/model.js';
import type { Move } from '../../semantics/moves.js';
import type { Run } from '../run.js';
import type { PlainCell } from './cells/cell-levels.js';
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
  type DiagramSetup,
  type Selection,
} from './diagram-api.js';
import { diagramThread, retire } from './thread-reuse.js';
import type { Finding, Findings } from './findings.js';
import { savedFindings, type SavedDiagrams } from './saving.js';
import type { Goal } from './witness.js';

/** With nothing to save, a thread that is asked to pause gets this long to hand over what it has found. */
const PATIENCE_MS = 200;

/** The work on decision diagrams, which goes on in a thread of its own while this one sees to limits and signals. */
export class DiagramSearch {
  found: Findings;
  /** Why it cannot go on, if so. */
  failure: Stop | undefined;
  isClosed = false;
  private thread: Thread<DiagramApi> | undefined;
  private opening: Promise<void> | undefined;
  private working: Promise<unknown> | undefined;
  private usesStore: Promise<unknown> | undefined;
  private readonly shared = new Int32Array(new SharedArrayBuffer(4 * SHARED_WORDS));

  /** With a `store`, it goes on from what that holds, and can make checkpoints there. An `order` spares it the search for one. */
  constructor(
    private readonly model: Model,
    private readonly bytes: number,
    private readonly from: { store?: Run; onDiagnosis?: (line: string) => void } & Pick<
      DiagramSetup,
      'order' | 'isHelper'
    > = {},
  ) {
    this.found = savedFindings(from.store?.diagrams as SavedDiagrams | undefined);
  }

  get progress(): Progress {
    const states = Math.min(2 ** this.shared[LOG_MARKINGS], Number.MAX_VALUE);
    return { cells: states, states, frontier: 0, nodes: this.shared[NODES] };
  }

  has(wanted: readonly Finding[]): boolean {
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
    if (this.from.store?.diagrams === undefined || (wanted && this.has(wanted))) return;
    this.thread ??= this.start();
    await this.opening?.catch(() => undefined);
  }

  /** Works until it has these findings, fails or is paused. */
  async find(wanted: Finding[]): Promise<void> {
    if (!this.has(wanted)) await this.ask((thread) => thread.call('find', wanted));
  }

  /** A path to the goal, or null if there is none. Nothing if it has failed or was paused. */
  witness(goal: Goal): Promise<Move[] | null | undefined> {
    return this.ask((thread) => thread.call('witness', goal));
  }

  reach(over: Over): Promise<true | undefined> {
    return this.ask((thread) => thread.call('reach', over));
  }

  answer(question: Question, known?: Result['value']): Promise<Result | undefined> {
    return this.ask((thread) => thread.call('answer', question, known));
  }

  preview(questions: Question[]): Promise<Result['value'][] | undefined> {
    return this.ask((thread) => thread.call('preview', questions));
  }

  /** The number of cells in a set, which can then be read by their ranks. */
  select(selection: Selection): Promise<Count | undefined> {
    return this.ask((thread) => thread.call('select', selection));
  }

  cellsAt(ranks: readonly Count[]): Promise<PlainCell[]> {
    return this.thread!.call('cellsAt', ranks);
  }

  cellsFrom(rank: Count, count: number): Promise<PlainCell[]> {
    return this.thread!.call('cellsFrom', rank, count);
  }

  edgesWithin(cells: readonly PlainCell[]): Promise<Uint8Array[]> {
    return this.thread!.call('edgesWithin', cells);
  }

  async pause(): Promise<void> {
    Atomics.store(this.shared, PAUSE, 1);
    await this.working;
  }

  /** Pauses, and saves the work if there is a store. */
  async checkpoint(): Promise<void> {
    const {
      thread,
      from: { store },
    } = this;
    if (thread === undefined || !store?.isDurable)
      return void (await Promise.race([this.pause(), sleep(PATIENCE_MS, undefined, { ref: false })]));
    await this.pause();
    const saved = await (this.usesStore = thread.call('save', this.found));
    await store.commitPart('diagrams', saved);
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
    const tell = this.from.onDiagnosis;
    if (tell === undefined) return;
    Atomics.store(this.shared, PAUSE, 1);
    const diagnosis = await Promise.race([
      thread.call('diagnosis').catch(() => undefined),
      sleep(PATIENCE_MS, undefined, { ref: false }),
    ]);
    for (const line of diagnosis
      ? diagnosisLines(diagnosis, this.model)
      : ['diagrams: still in one long step, such as analysing the net'])
      tell(line);
  }

  private ask<T>(call: (thread: Thread<DiagramApi>) => Promise<Attempted<T>>): Promise<T | undefined> {
    Atomics.store(this.shared, PAUSE, 0);
    const thread = (this.thread ??= this.start());
    const working = Promise.all([call(thread), this.opening]).then(
      ([{ value, failure, found }]) => {
        this.failure = failure;
        // The order that has come furthest stays.
        if (Object.keys(found).some((finding) => !(finding in this.found))) this.adopt(found);
        return value;
      },
      (error: unknown) => {
        if (codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY')
          [this.failure, this.thread] = [OUT_OF_MEMORY, undefined];
        else if (this.thread === thread) throw error;
        return undefined;
      },
    );
    this.working = working.catch(() => undefined);
    return working;
  }

  private start(): Thread<DiagramApi> {
    const {
      model,
      bytes,
      shared,
      from: { store, order, isHelper },
    } = this;
    const thread = diagramThread(model, bytes);
    const saved = store?.diagrams as SavedDiagrams | undefined;
    this.opening = thread.call('open', {
      net: model.net,
      rules: model.rules,
      bytes,
      shared,
      pages: store?.pages.address,
      saved,
      order,
      isHelper,
    });
    if (saved) this.usesStore = this.opening;
    return thread;
  }
}
