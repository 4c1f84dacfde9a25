import type { Attempt } from './attempt.js';

/** Attempts are scored when they have done this much work, and each time that has grown by `GROWTH`. */
const FIRST_WORK = 30_000;
const GROWTH = 1.35;
/** A gain is taken over so many scores. */
const RECENT = 6;

export const nextScoreAt = ({ scores }: Attempt): number => FIRST_WORK * GROWTH ** scores.length;

/** Adds the scores that are due. The attempt works on the `stage`-th aim of the run. */
export function score(attempt: Attempt, stage: number): void {
  const { diagram, sheet, scores } = attempt;
  if (diagram.work <= nextScoreAt(attempt)) return;
  // Any later sweep is ahead of any first saturation.
  const latest = sheet.hasSets ? 2 ** 40 * (1 + stage) + 2 ** 25 * sheet.sweepsDone : sheet.logSize;
  while (diagram.work > nextScoreAt(attempt)) scores.push(latest);
}

/** One that has its markings goes first, however slowly it began. Others are compared at the most work that both have done. */
export function byPace(one: Attempt, other: Attempt): number {
  const [a, b] = [one.scores, other.scores];
  const last = Math.min(a.length, b.length) - 1;
  return +other.sheet.hasSets - +one.sheet.hasSets || (last >= 0 && b[last] - a[last]) || b.length - a.length;
}

/**
 * By how many bits its markings have grown of late. An order that begins at the loose end of a net finds many at once and
 * may then be stuck for good, while one from the other end is far behind but keeps gaining.
 */
export function gainOf({ scores, sheet }: Attempt): number {
  return sheet.hasSets || scores.length < 2 ? 0 : scores.at(-1)! - (scores.at(-1 - RECENT) ?? scores[0]);
}
