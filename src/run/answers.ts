import { answerOnDiagrams } from '../analysis/diagram-answers.js';
import { PathSearch } from '../analysis/path-search.js';
import type { Questions } from '../analysis/questions.js';
import { Budget } from '../base/budget.js';
import { releaseMemory } from '../base/garbage.js';
import type { Stop } from '../base/stop.js';
import { MANY_CELLS } from '../engines/explicit/local-search.js';
import type { ExploreOptions } from '../engines/options.js';
import { Supervisor } from '../engines/supervisor.js';
import { DiagramSearch } from '../engines/symbolic/diagram-search.js';
import { TemporaryStore } from '../store/store.js';
import type { Gathered } from './run.js';

/** How many states a path search looks at in an automaton that was not explored to its end. */
const MOST_BLIND_STATES = 2_000_000;
/** Up to this many markings, a breadth-first search takes seconds, and its paths are shortest. */
const MOST_SEARCHED = 5_000_000;
/** In a larger net it still looks at the first markings, as many as have about this many nodes among them. */
const FIRST_LOOK = 20_000_000;

/** Answers the questions about a net that has been counted, with the engine that suits its size. */
export async function answer(
  questions: Questions,
  { stats, order }: Gathered,
  options: ExploreOptions,
): Promise<Stop | undefined> {
  const { model } = questions;
  const supervisor = new Supervisor(model, options);
  const { limits } = supervisor;
  const budget = new Budget(options.memory, model.net, false);
  const search = async (most: number): Promise<void> => {
    if (questions.areAnswered || limits.clock.signal.aborted) return;
    const store = new TemporaryStore();
    try {
      releaseMemory();
      const givesUp = (states: number): boolean => states > most || limits.reached(0) !== undefined;
      const bytes = budget.forShard(1, false).setBytes;
      await new PathSearch(questions, {
        pages: store.pages,
        bytes,
        givesUp,
        signal: options.signal,
      }).answer();
    } finally {
      await store.close();
    }
  };
  const isForced = options.engine === 'symbolic';
  if (order && stats.complete && (isForced || stats.cellsByDim[0] > MOST_SEARCHED)) {
    if (!isForced) await search(FIRST_LOOK / (100 + model.placeCount + model.events.length));
    releaseMemory();
    const stop = await answerOnDiagrams(
      questions,
      new DiagramSearch(model, budget.forDiagrams(false), { order }),
      supervisor,
    );
    if (stop?.reason !== 'memory-limit' || isForced || stats.cellsByDim[0] > MANY_CELLS) return stop;
  }
  await search(stats.complete ? Infinity : Math.min(options.maxCells ?? Infinity, MOST_BLIND_STATES));
  return questions.areAnswered ? undefined : limits.reached(0);
}
