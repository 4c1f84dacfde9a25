import { availableParallelism } from 'node:os';
import { NO_COUNTS, type Counted } from '../cells/counts.js';
import { Driver } from './driver.js';
import type { EngineName, OtherEngine } from './engine.js';
import { countExplicitly } from './explicit/explicit-engine.js';
import type { Demand } from './explicit/local-search.js';
import type { Run } from './run.js';
import { SymbolicEngine } from './symbolic/symbolic-engine.js';

/** A small net is mostly explored before a thread could start, so the explicit engine gets this long alone. */
const HEAD_START_MS = 40;
const TURN_MS = 150;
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

/** Counts with the engines that the planner has chosen. Only the explicit one can meet a `demand` for cells. */
export function count(run: Run, engines: EngineName[], distinct = false, demand?: Demand): Promise<Counted> {
  if (!engines.includes('symbolic')) return countExplicitly(run, demand);
  const symbolic = new SymbolicEngine(run, distinct, run.budget.forDiagrams(engines.length > 1));
  return engines.length > 1 ? new Race(run, symbolic).count(demand) : symbolic.count();
}

/**
 * Counts with both engines, and takes the first answer: side by side, or in turns if there is one core for them.
 * The explicit engine leads. It calls `giveTurn` between its rounds, and ends once it sees `hasAnswer`. While the diagrams
 * show that it has no chance, that call does not return, and a helper tries other orders on its core and in its memory.
 */
class Race implements OtherEngine {
  isActive = true;
  hasAnswer = false;
  private readonly driver: Driver;
  private readonly inTurns: boolean;
  private readonly now: () => number;
  private started = 0;
  private waited = 0;
  private firstStates: number | undefined;
  private nextTurn = 0;

  constructor(
    private readonly run: Run,
    private readonly symbolic: SymbolicEngine,
  ) {
    this.driver = new Driver(run, symbolic.work);
    this.inTurns = (run.options.workers ?? availableParallelism()) === 1;
    this.now = run.limits.clock.now;
  }

  async count(demand?: Demand): Promise<Counted> {
    const { run, symbolic } = this;
    try {
      await symbolic.load();
      this.started = this.now();
      this.nextTurn = this.started + (run.model.isSmall || this.inTurns ? HEAD_START_MS : 0);
      await this.giveTurn();
      const explicit = this.hasAnswer ? undefined : await countExplicitly(run, demand, this);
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
    const { run, driver, now } = this;
    const { search } = this.symbolic;
    if ((await this.areDiagramsAtWork()) && now() >= this.nextTurn)
      await (this.inTurns ? this.lendCore() : driver.turn());
    if (this.isActive) run.nodes = search.progress.nodes || undefined;
    if (states === undefined) return;
    this.firstStates ??= states;
    if (search.progress.states < FEW_MARKINGS || !this.isActive || this.hasAnswer) return;
    const ownTime = now() - this.started - this.waited;
    const pace = (1 + states - this.firstStates) / ownTime;
    const needs = (): number => (search.progress.states - states) / pace / (now() - this.started);
    if (needs() > (ownTime > TRIAL_MS ? NO_CHANCE : HOPELESS))
      await this.suspendExplicit(() => needs() > SOME_CHANCE);
  }

  /** Takes their answer if they have one, and frees their memory if they have failed. */
  private async areDiagramsAtWork(): Promise<boolean> {
    const { symbolic } = this;
    this.hasAnswer = symbolic.isDone || symbolic.proof !== undefined;
    if (this.isActive && !this.hasAnswer && symbolic.search.failure) {
      await symbolic.checkpoint();
      await symbolic.search.close();
      this.isActive = false;
    }
    return this.isActive && !this.hasAnswer;
  }

  private async lendCore(): Promise<void> {
    const end = this.now() + TURN_MS;
    await this.driver.until(async () => !(await this.areDiagramsAtWork()) || this.now() > end);
    await this.symbolic.search.pause();
    this.nextTurn = this.now() + TURN_MS;
  }

  private async suspendExplicit(goesOn: () => boolean): Promise<void> {
    const { run, symbolic } = this;
    const since = this.now();
    // What the explicit engine has not touched yet is free, and the diagrams may still take all of their own half.
    const own = run.budget.forDiagrams(true);
    const spare = Math.min(own, 0.8 * (run.budget.memory - own - process.memoryUsage.rss()));
    if (!this.inTurns && spare > LEAST_HELPER_BYTES) symbolic.startHelper(spare);
    await this.driver.until(async () => {
      if (process.memoryUsage.rss() > CROWDED * run.budget.memory) await symbolic.endHelper();
      return !(await this.areDiagramsAtWork()) || !goesOn() || run.stopAt(0) !== undefined;
    });
    await symbolic.endHelper();
    if (this.inTurns) await symbolic.search.pause();
    this.waited += this.now() - since;
  }
}
