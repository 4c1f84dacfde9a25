import { concatMap, defer, EMPTY, lastValueFrom, map, of, repeat } from 'rxjs';
import type { Observable, OperatorFunction } from 'rxjs';
import type { Keys } from '../../base/keys/key-buffer.js';
import type { Stop } from '../../base/stop.js';
import type { CellBatch } from '../../cells/batch.js';
import type { Emit } from '../../cells/packet.js';
import type { DeduplicatingSet } from '../../store/deduplicating-set.js';
import type { Supervisor } from '../supervisor.js';
import type { Frontier } from './frontier.js';
import type { Router } from './parallel/router.js';
import { checkpointWhenDue, repeatWithinLimits, type Turns, watchGrowth } from './supervision.js';

// frontier → expand → dedupe through the store → fan-out.
// RxJS has no backpressure, so both loops pull: one batch goes through the operators, and only then the next.

/** What the pipeline needs of a shard. */
export interface Explorer {
  readonly frontier: Frontier;
  readonly router: Router;
  readonly visited: DeduplicatingSet;
  expand(states: Keys): Keys;
}

/** One shard's share of a round. What `dedupe` admits is the frontier of the next batch. */
export function discover(shard: Explorer, goesOn: () => boolean): Observable<void> {
  return defer(() => shard.frontier.peek()).pipe(
    expand(shard),
    route(shard.router),
    dedupe(shard.visited),
    repeat({ delay: () => (goesOn() ? of(0) : EMPTY) }),
  );
}

/** A whole search, here or on a cluster. Each turn is a round of `discover` on every shard, or lists a batch of cells. */
export function search(turns: Turns, supervisor: Supervisor, emit?: Emit): Promise<Stop | undefined> {
  return lastValueFrom(
    defer(() => turns.take()).pipe(
      fanOut(emit),
      watchGrowth(turns, supervisor),
      checkpointWhenDue(turns, supervisor),
      repeatWithinLimits(turns, supervisor),
    ),
  );
}

/** From states to the targets of their starters and terminators: see `expanders/`. */
function expand(shard: Explorer): OperatorFunction<Keys, Keys> {
  return map((states) => shard.expand(states));
}

/** Keeps the successors that this shard owns, and sets the others aside for their owners. */
function route(router: Router): OperatorFunction<Keys, Keys> {
  return map((successors) => router.route(successors));
}

/** Adds the successors that are new to the visited set, which spills to LevelDB: see `store/deduplicating-set.ts`. */
function dedupe(visited: DeduplicatingSet): OperatorFunction<Keys, void> {
  return concatMap((successors) => visited.add(successors));
}

/** Hands listed cells to the stages and sinks, and waits until the slowest is done: see `sinks/fan-out.ts`. */
function fanOut(emit: Emit | undefined): OperatorFunction<CellBatch | undefined, void> {
  return concatMap(async (cells) => cells && (await emit?.({ type: 'cells', cells })));
}
