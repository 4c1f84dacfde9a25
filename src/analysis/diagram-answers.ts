import type { Stop } from '../base/stop.js';
import type { DiagramSession } from '../engines/symbolic/session.js';
import { pathOf, withoutLoops } from '../cells/paths.js';
import type { Questions } from './questions.js';

/** Answers what is still open on a decision diagram. It gives the reason if it cannot answer all. */
export async function answerOnDiagrams(
  questions: Questions,
  diagrams: DiagramSession,
): Promise<Stop | undefined> {
  const { model, unseen } = questions;
  for (const goal of questions.open) {
    const { value: moves, stop } = await diagrams.ask((search) => search.witness(goal));
    if (moves === undefined) return stop;
    const path = moves && pathOf(model, withoutLoops(model, moves));
    // No path is shorter than one that only starts what is asked for.
    const isShortest = path?.length === (goal.kind === 'together' ? goal.events.length : 0);
    questions.answers.set(
      goal,
      path
        ? { status: 'reachable', ...(!isShortest && { shortest: false }), path }
        : { status: 'unreachable' },
    );
  }
  if (questions.areAnswered) return undefined;
  const { value: started, stop } = await diagrams.find('started');
  for (const event of started ?? []) unseen.delete(event);
  questions.areDead = started !== undefined;
  return stop;
}
