import type { Attempt } from './attempt.js';

/** Attempts are scored when they have done this much work, and each time that has grown by `GROWTH`. */
const FIRST_WORK = 30_000;
const GROWTH = 1.35;
/** So many scores are recent. */
const RECENT = 6;
/** Any later sweep is ahead of any first saturation, whose score is log₂ of its markings. */
const [STAGE, SWEEP] = [2 ** 40, 2 ** 25];
/** The first few bits come easily under any order. */
const EASY_BITS = 10;

export const nextScoreAt = ({ scores }: Attempt): number => FIRST_WORK * GROWTH ** scores.length;

/** Adds the scores that are due. The attempt works on the `stage`-th aim of the run. */
export function score(attempt: Attempt, stage: number): void {
  const { diagram, sheet, scores } = attempt;
  if (diagram.work <= nextScoreAt(attempt)) return;
  const latest = sheet.hasSets ? STAGE * (1 + stage) + SWEEP * sheet.sweepsDone : sheet.logSize;
  while (diagram.work > nextScoreAt(attempt)) scores.push(latest);
}

/** One that has its markings goes first, however slowly it began. Others are compared at the most work that both have done. */
export function byPace(one: Attempt, other: Attempt): number {
  const [a, b] = [one.scores, other.scores];
  const last = Math.min(a.length, b.length) - 1;
  return +other.sheet.hasSets - +one.sheet.hasSets || (last >= 0 && b[last] - a[last]) || b.length - a.length;
}

/**
 * By what share the digits of its markings have grown of late. An order that begins at the loose end of a net finds many
 * at once and may then be stuck for good, while one from the other end is far behind but keeps gaining.
 */
export function gainOf({ scores, sheet }: Attempt): number {
  if (sheet.hasSets || scores.length < 2) return 0;
  const earlier = scores.at(-1 - RECENT) ?? scores[0];
  return (scores.at(-1)! - earlier) / (earlier + EASY_BITS);
}

/** Whether its sweeps have so far taken only a few times the work of its markings. */
export function isNewlyAhead({ scores, sheet }: Attempt): boolean {
  return sheet.hasSets && (scores.at(-RECENT) ?? 0) < STAGE;
}
