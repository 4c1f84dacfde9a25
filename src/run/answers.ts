import { answerOnDiagrams } from '../analysis/diagram-answers.js';
import { searchPaths } from '../analysis/path-search.js';
import type { Questions } from '../analysis/questions.js';
import { Budget } from '../base/budget.js';
import { releaseMemory } from '../base/garbage.js';
import { RunLimits } from '../base/run-limits.js';
import type { Stop } from '../base/stop.js';
import { MANY_CELLS } from '../engines/explicit/local-search.js';
import type { ExploreOptions } from '../engines/options.js';
import type { DiagramSession } from '../engines/symbolic/session.js';
import { TemporaryStore } from '../store/store.js';
import type { Gathered } from './gather.js';

/** How many states a path search looks at in an automaton that was not explored to its end. */
const MOST_BLIND_STATES = 2_000_000;
/** Up to this many states, a breadth-first search takes seconds, and its paths are shortest. */
const MOST_SEARCHED = 5_000_000;
/** In a larger net it still looks at the first states, as many as have about this many nodes among them. */
const FIRST_LOOK = 20_000_000;

/** Answers the questions about a net that has been counted, with the engine that suits its size. */
export async function answer(
  questions: Questions,
  { stats, order }: Gathered,
  options: ExploreOptions,
  diagrams?: DiagramSession,
): Promise<Stop | undefined> {
  const { model } = questions;
  const states = model.isOverMarkings ? stats.cellsByDim[0] : stats.cells;
  const isForced = options.engine === 'symbolic';
  const firstLook = FIRST_LOOK / (100 + model.placeCount + model.events.length);
  // Dead transitions have no path that could be shorter, and only a whole search would prove them dead.
  const isLarge = states > (questions.open.length > 0 ? MOST_SEARCHED : firstLook);
  if (diagrams && order && stats.complete && (isForced || isLarge)) {
    if (!isForced) await search(questions, firstLook, options);
    const stop = await answerOnDiagrams(questions, diagrams);
    if (stop?.reason !== 'memory-limit' || isForced || states > MANY_CELLS) return stop;
  }
  await search(
    questions,
    stats.complete ? Infinity : Math.min(options.maxCells ?? Infinity, MOST_BLIND_STATES),
    options,
  );
  return questions.areAnswered ? undefined : new RunLimits(options).reached(0);
}

/** Breadth first, through at most so many states. */
async function search(questions: Questions, most: number, options: ExploreOptions): Promise<void> {
  const limits = new RunLimits(options);
  if (questions.areAnswered || limits.clock.signal.aborted) return;
  const store = new TemporaryStore();
  try {
    releaseMemory();
    await searchPaths(questions, {
      pages: store.pages,
      bytes: new Budget(options.memory, questions.model.net, false).forShard(1, false).setBytes,
      givesUp: (states) => states > most || limits.reached(0) !== undefined,
      signal: options.signal,
    });
  } finally {
    await store.close();
  }
}
