import type { Actions } from '../net/actions.js';
import { occurrencesIn } from '../paths/ipomset.js';
import type { Move } from '../semantics/moves.js';
import {
  clipped,
  legendUnder,
  polygon,
  rectangle,
  widthOfText,
  type Part,
  type Picture,
  type Point,
  type Shape,
} from './picture.js';

const LONGEST_LABEL = 32;
export const [BAR_HEIGHT, LANE] = [20, 25];
const PADDING = 14;
/** From an end to the next start, and the least that two events overlap. */
const [GAP, OVERLAP] = [7, 16];
/** A row ends after this width once nothing runs. If that does not come, it ends after a third more. */
const ROW_WIDTH = 760;

export interface DrawnRun {
  moves: readonly Move[];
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

interface Row {
  bars: Bar[];
  right: number;
  /** Where the cycle begins, if the row has any of it. */
  cycle?: number;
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
  const tip: Point[] = isOpen ? [[right + GAP, middle]] : [];
  const corners: Point[] = [[left, upper], [right, upper], ...tip, [right, lower], [left, lower]];
  const fits = widthOfText(text) < right - left;
  return {
    ...{ title, moves, classes: 'occurrence' },
    shapes: [
      polygon('area', isHidden ? 'hidden bar' : 'bar', corners),
      {
        ...{ kind: 'text', style: isHidden ? 'hidden bar text' : 'bar text', text },
        ...(fits ? { at: [(left + right) / 2, middle] } : { at: [right + GAP + 2, middle], anchor: 'start' }),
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

const roomFor = ({ left, text }: Bar): number => left + widthOfText(text) + PADDING;

/** Each move lies to the right of the one before, and far enough for the label of the bar that it ends. */
function rowsOf({ moves, loop }: DrawnRun, bars: readonly Bar[]): Row[] {
  const starts = new Map(bars.map((bar) => [bar.moves[0], bar]));
  const stagger = Math.max(1.5, Math.min(12, 600 / moves.length));
  const rows: Row[] = [{ bars: [], right: 0 }];
  let [x, lanes] = [0, [] as (Bar | undefined)[]];
  const running = (): Bar[] => lanes.filter((bar) => bar !== undefined);
  const endRow = (): void => {
    const row = rows.at(-1)!;
    row.right = Math.max(x, ...running().map((bar) => roomFor(bar)), ...running().map(() => x + OVERLAP));
    for (const bar of running()) [bar.right, bar.isOpen] = [row.right, true];
  };
  const beginRow = (isInCycle: boolean): void => {
    const going = running().map((bar, lane) => ({
      ...bar,
      text: `… ${bar.text.replace(/^… /, '')}`,
      lane,
      left: 0,
    }));
    endRow();
    rows.push({ bars: going, right: 0, cycle: isInCycle ? 0 : undefined });
    [x, lanes] = [0, [...going]];
  };
  moves.forEach(({ kind }, at) => {
    const turns = moves[at - 1]?.kind !== kind;
    const width = running().length === 0 ? ROW_WIDTH : Math.max((4 / 3) * ROW_WIDTH, 12 * running().length);
    if (kind === 'starter' && turns && x > width) beginRow(at > (loop ?? Infinity));
    if (at === loop) rows.at(-1)!.cycle = x += x > 0 ? GAP : 0;
    // Where many events run, the moves are many too, and must come closer.
    x += !turns ? stagger : Math.max(3, Math.min(kind === 'starter' ? GAP : OVERLAP, 150 / running().length));
    const started = starts.get(at);
    if (started) {
      [started.lane, started.left] = [[...lanes, undefined].indexOf(undefined), x];
      rows.at(-1)!.bars.push((lanes[started.lane] = started));
    }
    const ended = running().filter((bar) => bar.moves[1] === at);
    x = Math.max(x, ...ended.map(roomFor));
    for (const bar of ended) [bar.right, lanes[bar.lane]] = [x, undefined];
  });
  endRow();
  return rows;
}

/** A run as bars on a time line, which is broken into rows like text. Only the order of starts and ends has a meaning. */
export function runPicture(run: DrawnRun): Picture {
  const bars = barsOf(run);
  const legend = bars.length === 0 ? ['The run is empty.'] : barLegend(bars, run.loop !== undefined);
  let top = 0;
  const parts = rowsOf(run, bars).flatMap(({ bars: own, right, cycle }): Part[] => {
    const [upper, end] = [top, Math.max(right, 60) + 2 * GAP];
    const axis = upper + LANE * own.reduce((most, { lane }) => Math.max(most, lane + 1), 1) + 2;
    top = axis + 22;
    const shade: Shape[] =
      cycle === undefined
        ? []
        : [rectangle('repeated part', cycle, upper - 6, end - cycle, axis - upper + 6)];
    const line = polygon('arrow', 'time line', [
      [0, axis],
      [end + 12, axis],
    ]);
    return [{ shapes: [...shade, line] }, ...own.map((bar) => barPart(bar, upper))];
  });
  return { what: 'run', parts: legend.length > 0 ? [...parts, legendUnder(parts, legend)] : parts };
}
