import type { Actions } from '../net/actions.js';
import { occurrencesIn } from '../paths/ipomset.js';
import type { Move } from '../semantics/moves.js';
import { clipped, polygon, widthOfText, type Part, type Point } from './picture.js';

const LONGEST_LABEL = 32;
const [BAR_HEIGHT, TIP] = [20, 7];
export const LANE = 25;

export interface DrawnRun {
  moves: readonly Move[];
  /** One for each move, if the run is a schedule. */
  times?: readonly number[];
  loop?: number;
  /** Hidden events are drawn too, with these names. */
  actions: Actions;
}

/** An event, or its part in one row. */
export interface Bar {
  text: string;
  title: string;
  isHidden: boolean;
  moves: [number, number];
  lane: number;
  left: number;
  right?: number;
  /** Set if the event goes on beyond the bar. */
  isOpen?: boolean;
}

export function barsOf({ moves, actions }: DrawnRun): Bar[] {
  return occurrencesIn(moves).map(({ event, from, to }) => ({
    text: clipped(actions.names[event], LONGEST_LABEL),
    title: actions.names[event],
    isHidden: actions.isHidden[event],
    moves: [from, to ?? moves.length],
    lane: 0,
    left: 0,
    isOpen: to === undefined,
  }));
}

/** An open end is a point. */
export function barPart(
  { text, title, isHidden, moves, lane, left, right = left, isOpen }: Bar,
  top: number,
): Part {
  const [upper, middle, lower] = [0, 0.5, 1].map((share) => top + LANE * lane + share * BAR_HEIGHT);
  const tip: Point[] = isOpen ? [[right + TIP, middle]] : [];
  const corners: Point[] = [[left, upper], [right, upper], ...tip, [right, lower], [left, lower]];
  const fits = widthOfText(text) < right - left;
  return {
    ...{ title, moves, classes: 'occurrence' },
    shapes: [
      polygon('area', isHidden ? 'hidden bar' : 'bar', corners),
      {
        ...{ kind: 'text', style: isHidden ? 'hidden bar text' : 'bar text', text },
        ...(fits ? { at: [(left + right) / 2, middle] } : { at: [right + TIP + 2, middle], anchor: 'start' }),
      },
    ],
  };
}

export function barLegend(bars: readonly Bar[], hasCycle: boolean): string[] {
  return [
    hasCycle && 'The shaded part repeats for ever.',
    bars.some(({ isOpen }) => isOpen) && 'A pointed bar still runs.',
    bars.some(({ isHidden }) => isHidden) && 'A grey bar is hidden.',
  ].filter((line) => line !== false);
}
