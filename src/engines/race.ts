import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { NO_COUNTS, type Counted } from '../cells/counts.js';
import type { Engine, Rival } from './engine.js';
import type { Run } from './run.js';
import { SymbolicEngine } from './symbolic/symbolic-engine.js';

/** A small net is mostly explored before a thread could start, so the explicit engine gets this long alone. */
const HEAD_START_MS = 40;
const SMALL_NET = 200;
const TURN_MS = 150;

/**
 * Counts with both engines, and takes the first answer: side by side, or in turns if there is one core for them.
 * The explicit engine leads. It calls `giveTurn` between its rounds, and ends once it sees `hasAnswer`.
 */
export class Race implements Engine, Rival {
  isActive = true;
  hasAnswer = false;
  private readonly symbolic: SymbolicEngine;
  private readonly inTurns: boolean;
  /** The symbolic engine's work, until that ends or is paused. */
  private working: Promise<unknown> | undefined;
  private isWorking = false;
  private nextTurn = 0;
  private nextCheckpoint = 0;

  constructor(
    private readonly run: Run,
    private readonly explicit: Engine,
    distinct: boolean,
  ) {
    this.symbolic = new SymbolicEngine(run, distinct, run.budget.forDiagrams(true));
    this.inTurns = (run.options.workers ?? availableParallelism()) === 1;
  }

  async count(): Promise<Counted> {
    const { run, symbolic } = this;
    try {
      await symbolic.load();
      const isSmall = run.model.placeCount + run.model.events.length < SMALL_NET;
      this.nextTurn = performance.now() + (isSmall || this.inTurns ? HEAD_START_MS : 0);
      this.nextCheckpoint = performance.now() + run.limits.checkpointMs;
      await this.giveTurn();
      const explicit = this.hasAnswer ? undefined : await this.explicit.count(this);
      // The explicit engine has finished first.
      if (explicit && !this.hasAnswer && !explicit.stop) return explicit;
      if (this.isActive) await symbolic.search.checkpoint();
      // The symbolic one has, or has proved that the automaton passes a limit.
      if (this.hasAnswer || symbolic.isDone)
        return {
          counts: NO_COUNTS,
          ...symbolic.counted,
          stop: symbolic.isDone ? undefined : symbolic.search.failure,
        };
      // The explicit one was stopped. Counts that the diagrams have are whole, unlike its own.
      return { ...explicit, ...symbolic.counted };
    } finally {
      await symbolic.search.close();
    }
  }

  async giveTurn(): Promise<void> {
    const { run, symbolic } = this;
    const { search } = symbolic;
    // If the work has failed with an error, this throws it.
    if (!this.isWorking) await this.working;
    // Too many events at once are an answer too, which listing markings might never come to.
    const reason = search.failure?.reason;
    this.hasAnswer = symbolic.isDone || reason === 'dimension-limit' || reason === 'endless-event';
    if (this.hasAnswer || !this.isActive || performance.now() < this.nextTurn) return;
    if (search.failure || (run.isDurable && performance.now() > this.nextCheckpoint)) await this.checkpoint();
    if (search.failure) {
      this.isActive = false;
      return search.close();
    }
    run.nodes = search.progress.nodes;
    if (!this.isWorking) this.startWork();
    if (!this.inTurns) return;
    await Promise.race([this.working, sleep(TURN_MS)]);
    await search.pause();
    this.nextTurn = performance.now() + TURN_MS;
  }

  private startWork(): void {
    const ended = (): void => void (this.isWorking = false);
    this.isWorking = true;
    (this.working = this.symbolic.work()).then(ended, ended);
  }

  private async checkpoint(): Promise<void> {
    await this.symbolic.search.checkpoint();
    await this.working;
    this.nextCheckpoint = performance.now() + Math.max(this.run.limits.checkpointMs, TURN_MS);
  }
}
