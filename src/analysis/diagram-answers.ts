import type { Stop } from '../base/stop.js';
import type { Supervisor } from '../engines/supervisor.js';
import type { DiagramSearch } from '../engines/symbolic/diagram-search.js';
import { supervised } from '../engines/symbolic/symbolic-engine.js';
import { pathOfFirings, withoutLoops } from './paths.js';
import type { Questions } from './questions.js';

/** Answers what is still open on a decision diagram. It gives the reason if it cannot answer all. */
export async function answerOnDiagrams(
  questions: Questions,
  search: DiagramSearch,
  supervisor: Supervisor,
): Promise<Stop | undefined> {
  const { model, unseen } = questions;
  try {
    for (const goal of questions.open) {
      const { value: firings, stop } = await supervised(search, supervisor, () => search.witness(goal));
      if (firings === undefined) return stop;
      const path = firings && pathOfFirings(model, withoutLoops(model, firings), goal);
      questions.answers.set(
        goal,
        path
          ? { status: 'reachable', ...(firings.length > 0 && { shortest: false }), path }
          : { status: 'unreachable' },
      );
    }
    if (questions.areAnswered) return undefined;
    const { value, stop } = await supervised(search, supervisor, async () => {
      await search.find(['firings']);
      return search.found.firings;
    });
    for (const event of value?.fired ?? []) unseen.delete(event);
    questions.areDead = value !== undefined;
    return stop;
  } finally {
    await search.close();
  }
}
