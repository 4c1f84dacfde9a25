import type { Attempt } from './attempt.js';
import { estimateLogSize } from './diagrams/estimate.js';
import { Saturation } from './diagrams/saturation.js';
import { POLICY } from './policy.js';
import { Traverser } from './sweeps/traversal.js';

const { firstScoreWork, scoreGrowth, recentScores, easyBits } = POLICY;

export const nextScoreAt = ({ scores }: Attempt): number => firstScoreWork * scoreGrowth ** scores.length;

/** Adds the scores that are due, with so many findings in hand. */
export function score(attempt: Attempt, findings: number): void {
  const { diagram, sheet, scores, hasStates } = attempt;
  if (diagram.work <= nextScoreAt(attempt)) return;
  const { done, latest } = sheet.sweeps;
  const amount = hasStates
    ? done + (latest instanceof Traverser ? latest.share : 0)
    : estimateLogSize(
        diagram,
        latest instanceof Saturation ? latest.unfinished().map(({ edges }) => edges) : [],
      );
  while (diagram.work > nextScoreAt(attempt)) scores.push([hasStates ? 1 + findings : 0, amount]);
}

/** One that has its markings goes first, however slowly it began. Others are compared at the most work that both have done. */
export function byPace(one: Attempt, other: Attempt): number {
  const last = Math.min(one.scores.length, other.scores.length) - 1;
  const [a, b] = [one, other].map(({ scores }) => scores[last] ?? [0, 0]);
  return (
    +other.hasStates - +one.hasStates || b[0] - a[0] || b[1] - a[1] || other.scores.length - one.scores.length
  );
}

/**
 * By what share the digits of its markings have grown of late. An order that begins at the loose end of a net finds many
 * at once and may then be stuck for good, while one from the other end is far behind but keeps gaining.
 */
export function gainOf({ scores, hasStates }: Attempt): number {
  if (hasStates || scores.length < 2) return 0;
  const [, earlier] = scores.at(-1 - recentScores) ?? scores[0];
  return (scores.at(-1)![1] - earlier) / (earlier + easyBits);
}

/** The share of an attempt in the lead, if that is more than its rank gives it. */
export function shareOfLeader({ scores, sheet, hasStates }: Attempt): number | undefined {
  const { latest } = sheet.sweeps;
  if (latest instanceof Traverser && latest.isNarrow) return POLICY.narrowShare;
  // Its sweeps have so far taken only a few times the work of its markings.
  return hasStates && (scores.at(-recentScores)?.[0] ?? 0) === 0 ? POLICY.aheadShare : undefined;
}
