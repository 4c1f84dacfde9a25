import type { PathStep } from '../../cells/paths.js';

/** The edges `from` up to `to` of a path, which repeat the first `period` of them. */
export interface Stretch {
  from: number;
  to: number;
  period: number;
}

/** In edges, so eight firings. */
const LONGEST_PERIOD = 16;

/** The edges between two empty pieces of text, at which the writer can attend to a limit or a signal. */
export const PAUSE_EVERY = 4096;

const haveSameEvents = ({ events: a }: PathStep, { events: b }: PathStep): boolean =>
  a.length === b.length && a.every((event, at) => event === b[at]);

/** Whether a starter is followed at once by its terminator, before `end`. */
export function isFiring(path: readonly PathStep[], at: number, end: number): boolean {
  return (
    at + 1 < end &&
    path[at].kind === 'starter' &&
    path[at + 1].kind === 'terminator' &&
    haveSameEvents(path[at], path[at + 1])
  );
}

/** The longest repetition that begins at `from`, or else one firing or edge. It reads no cell. */
export function* stretchAt(path: readonly PathStep[], from: number, end: number): Generator<string, Stretch> {
  const after = (at: number): number => at + (isFiring(path, at, end) ? 2 : 1);
  let best: Stretch = { from, to: after(from), period: after(from) - from };
  for (let next = best.to; next < end && next - from <= LONGEST_PERIOD; next = after(next)) {
    const period = next - from;
    let at = next;
    while (
      at < end &&
      path[at].kind === path[at - period].kind &&
      haveSameEvents(path[at], path[at - period])
    )
      if ((++at - from) % PAUSE_EVERY === 0) yield '';
    const to = at - ((at - from) % period);
    if (to > next && to > best.to) best = { from, to, period };
    // By the theorem of Fine and Wilf, a longer period can get no further.
    if (best.to - from >= 2 * LONGEST_PERIOD) break;
  }
  return best;
}
