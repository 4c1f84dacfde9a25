import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { Background } from '../base/background.js';
import { NO_COUNTS, type Counted } from '../cells/counts.js';
import type { Engine, Rival } from './engine.js';
import type { Run } from './run.js';
import { SymbolicEngine } from './symbolic/symbolic-engine.js';

/** A small net is mostly explored before a thread could start, so the explicit engine gets this long alone. */
const HEAD_START_MS = 40;
const [TURN_MS, TICK_MS] = [150, 5];
/** The explicit engine's pace is judged once it has had this long, unless it is out by far more than warming up could mend. */
const TRIAL_MS = 500;
/** It stops where it would need so many times as long as the race has taken, and goes on at the second. So waiting costs it little. */
const [NO_CHANCE, SOME_CHANCE] = [12, 6];
const HOPELESS = 1e6;
/** The first markings may have by far the most cells, so the pace says too little to give up on so few. */
const FEW_MARKINGS = 1e6;
const LEAST_HELPER_BYTES = 2 ** 26;
/** Two threads leave more garbage than their tables account for. So the second is ended at this share of the budget. */
const CROWDED = 0.9;

/**
 * Counts with both engines, and takes the first answer: side by side, or in turns if there is one core for them.
 * The explicit engine leads. It calls `giveTurn` between its rounds, and ends once it sees `hasAnswer`. While the diagrams
 * show that it has no chance, that call does not return, and a helper tries other orders on its core and in its memory.
 */
export class Race implements Engine, Rival {
  isActive = true;
  hasAnswer = false;
  private readonly symbolic: SymbolicEngine;
  private readonly inTurns: boolean;
  /** The symbolic engine's work, until that ends or is paused. */
  private readonly working = new Background();
  private started = 0;
  private waited = 0;
  private firstStates: number | undefined;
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
      this.started = performance.now();
      this.nextTurn = this.started + (run.model.isSmall || this.inTurns ? HEAD_START_MS : 0);
      this.nextCheckpoint = this.started + run.limits.checkpointMs;
      await this.giveTurn();
      const explicit = this.hasAnswer ? undefined : await this.explicit.count(this);
      // The explicit engine has finished first.
      if (explicit && !this.hasAnswer && !explicit.stop) return explicit;
      if (this.isActive) await symbolic.checkpoint();
      // The symbolic one has, or has proved that the automaton passes a limit.
      if (this.hasAnswer || symbolic.isDone)
        return { counts: NO_COUNTS, ...symbolic.counted, stop: symbolic.isDone ? undefined : symbolic.proof };
      // The explicit one was stopped. Its counts are better than none, and than those of the reachability graph if they are whole.
      const { counted } = symbolic;
      return explicit!.distinct && counted?.isGraphOnly ? explicit! : { ...explicit, ...counted };
    } finally {
      await symbolic.close();
    }
  }

  async giveTurn(states?: number): Promise<void> {
    await this.tendDiagrams();
    if (states === undefined) return;
    this.firstStates ??= states;
    if (this.symbolic.search.progress.states < FEW_MARKINGS) return;
    const ownTime = performance.now() - this.started - this.waited;
    const pace = (1 + states - this.firstStates) / ownTime;
    const needs = (): number =>
      (this.symbolic.search.progress.states - states) / pace / (performance.now() - this.started);
    if (this.isOpen && needs() > (ownTime > TRIAL_MS ? NO_CHANCE : HOPELESS))
      await this.standStill(() => needs() > SOME_CHANCE);
  }

  private get isOpen(): boolean {
    return this.isActive && !this.hasAnswer && !this.run.stopAt(0);
  }

  private async standStill(goesOn: () => boolean): Promise<void> {
    const { run, symbolic } = this;
    const since = performance.now();
    // What the explicit engine has not touched yet is free, and the diagrams may still take all of their own half.
    const own = run.budget.forDiagrams(true);
    const spare = Math.min(own, 0.8 * (run.budget.memory - own - process.memoryUsage.rss()));
    if (!this.inTurns && spare > LEAST_HELPER_BYTES) symbolic.startHelper(spare);
    while (this.isOpen && goesOn()) {
      await Promise.race([this.working.settled, sleep(TICK_MS)]);
      this.nextTurn = 0;
      await this.tendDiagrams();
      if (process.memoryUsage.rss() > CROWDED * run.budget.memory) await symbolic.endHelper();
      run.report(symbolic.search.progress);
      if (symbolic.search.found.markings === undefined) run.growth.tick(() => [], true);
    }
    await symbolic.endHelper();
    this.waited += performance.now() - since;
  }

  private async tendDiagrams(): Promise<void> {
    const { run, symbolic, working } = this;
    const { search } = symbolic;
    working.check();
    this.hasAnswer = symbolic.isDone || symbolic.proof !== undefined;
    if (this.hasAnswer || !this.isActive || performance.now() < this.nextTurn) return;
    if (search.failure || (run.isDurable && performance.now() > this.nextCheckpoint)) await this.checkpoint();
    if (search.failure) {
      this.isActive = false;
      return search.close();
    }
    run.nodes = search.progress.nodes;
    if (!working.isBusy) working.start(symbolic.work());
    if (!this.inTurns) return;
    await Promise.race([working.settled, sleep(TURN_MS)]);
    await search.pause();
    this.nextTurn = performance.now() + TURN_MS;
  }

  private async checkpoint(): Promise<void> {
    await this.symbolic.checkpoint();
    await this.working.settled;
    this.nextCheckpoint = performance.now() + Math.max(this.run.limits.checkpointMs, TURN_MS);
  }
}
