import { setImmediate } from 'node:timers/promises';
import { concatMap, defer, first, ignoreElements, of, repeat, tap } from 'rxjs';
import type { MonoTypeOperatorFunction, OperatorFunction } from 'rxjs';
import type { Progress } from '../../base/progress.js';
import type { Stop } from '../../base/stop.js';
import type { CellBatch } from '../../cells/batch.js';
import type { Multiset } from '../../net/multiset.js';
import type { Supervisor } from '../supervisor.js';
import type { Rounds } from './parallel/rounds.js';

/** Where a search stands between two turns. */
export interface Standing {
  progress: Progress;
  /** The cells that count against `--max-cells`. */
  cells: number;
  /** Whether nothing is left to do, because all is found or another engine has the answer. */
  isFinished: boolean;
  /** Set if the firing rules can go no further. */
  halt?: Stop;
}

/** A search as the pipeline sees it, on this machine or on a cluster. */
export interface Turns {
  readonly rounds: Rounds<unknown>;
  readonly isListing: boolean;
  standing(): Promise<Standing>;
  take(): Promise<CellBatch | undefined>;
  checkpoint(): Promise<void>;
}

export function watchGrowth(turns: Turns, { growth }: Supervisor): MonoTypeOperatorFunction<void> {
  const fullest = (): Multiset[] => turns.rounds.results.map((result) => result.fullest);
  return tap(() => turns.rounds.isFinished || growth.tick(fullest, turns.isListing));
}

export function checkpointWhenDue(turns: Turns, { limits }: Supervisor): MonoTypeOperatorFunction<void> {
  return concatMap(async () => {
    if (!limits.isCheckpointDue) return;
    await turns.checkpoint();
    limits.checkpointed();
  });
}

/** Takes turn after turn until the search is finished, or else gives the reason why it had to stop. */
export function repeatWithinLimits(
  turns: Turns,
  supervisor: Supervisor,
): OperatorFunction<void, Stop | undefined> {
  return (turn) =>
    defer(() => turns.standing()).pipe(
      concatMap(({ progress, cells, isFinished, halt }) => {
        supervisor.report(progress);
        if (isFinished) return of(undefined);
        const stop = halt ?? supervisor.stopAt(cells);
        return stop ? of(supervisor.explain(stop)) : turn.pipe(ignoreElements());
      }),
      // Signals and timers are heard only between turns of the event loop.
      repeat({ delay: () => setImmediate() }),
      first(),
    );
}
