import { availableParallelism } from 'node:os';
import { NO_COUNTS, type Counted } from '../cells/counts.js';
import type { Engine, Rival } from './engine.js';
import type { Run } from './run.js';
import { obstacleIn } from './symbolic/findings.js';
import { endlessEventIn, SymbolicEngine } from './symbolic/symbolic-engine.js';
import { setTimeout as sleep } from 'node:timers/promises';

/** A small net is mostly explored before a thread could start, so the explicit engine gets this long alone. */
const HEAD_START_MS = 40;
const SMALL_NET = 200;
const TURN_MS = 150;
const ANSWERED = new Error('the symbolic engine has the answer');

/** Counts with both engines, and takes the first answer: side by side, or in turns if there is one core for them. */
class Race implements Engine, Rival {
  isActive = true;
  private readonly symbolic: SymbolicEngine;
  private readonly inTurns: boolean;
  private working: Promise<void> | undefined;
  private error: unknown;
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
    const isSmall = run.model.placeCount + run.model.events.length < SMALL_NET;
    this.nextTurn = performance.now() + (isSmall || this.inTurns ? HEAD_START_MS : 0);
    this.nextCheckpoint = performance.now() + run.limits.checkpointMs;
    try {
      await this.giveTurn();
      const counted = await this.explicit.count(this);
      if (counted.stop && this.isActive) await symbolic.search.checkpoint();
      if (!counted.stop) return counted;
      return { ...counted, ...symbolic.counted, stop: symbolic.isDone ? undefined : counted.stop };
    } catch (error) {
      if (error !== ANSWERED) throw error;
      await symbolic.search.checkpoint();
      return {
        counts: NO_COUNTS,
        ...symbolic.counted,
        stop: symbolic.isDone ? undefined : symbolic.search.failure,
      };
    } finally {
      await symbolic.search.close();
    }
  }

  async giveTurn(): Promise<void> {
    const { run, symbolic } = this;
    const { search } = symbolic;
    if (this.error) throw this.error as Error;
    // A dimension past the limit is an answer too, which listing markings might never come to.
    if (symbolic.isDone || search.failure?.reason === 'dimension-limit') throw ANSWERED;
    if (!this.isActive || performance.now() < this.nextTurn) return;
    if (search.failure || (run.isDurable && performance.now() > this.nextCheckpoint)) {
      await search.checkpoint();
      await this.working;
      this.nextCheckpoint = performance.now() + Math.max(run.limits.checkpointMs, TURN_MS);
    }
    if (search.failure) {
      this.isActive = false;
      return search.close();
    }
    run.nodes = search.progress.nodes;
    const ended = (error?: unknown): void => void ([this.working, this.error] = [undefined, error]);
    this.working ??= symbolic.work().then(() => ended(), ended);
    if (!this.inTurns) return;
    await Promise.race([this.working, sleep(TURN_MS)]);
    await search.pause();
    this.nextTurn = performance.now() + TURN_MS;
  }
}

/** The engine that a run asks for, given that counts are all it needs. */
export function engineFor(run: Run, explicit: Engine, distinct: boolean): Engine {
  if (run.options.engine === 'symbolic')
    return new SymbolicEngine(run, distinct, run.budget.forDiagrams(false));
  return mayBeSymbolic(run) ? new Race(run, explicit, distinct) : explicit;
}

/** `--max-cells` and `--expander` are about the explicit pipeline, so they choose it. */
export function mayBeSymbolic({ model, budget, options: { engine, maxCells, expander } }: Run): boolean {
  const isFree = engine !== 'explicit' && maxCells === undefined && expander === undefined;
  return (
    isFree && budget.hasRoomForBoth && obstacleIn(model) === undefined && endlessEventIn(model) === undefined
  );
}
