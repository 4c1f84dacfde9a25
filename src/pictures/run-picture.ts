import { barLegend, barPart, barsOf, LANE, type Bar, type DrawnRun } from './bars.js';
import {
  legendUnder,
  polygon,
  rectangle,
  widthOfText,
  type Part,
  type Picture,
  type Shape,
} from './picture.js';
import { schedulePicture } from './schedule-picture.js';

const PADDING = 14;
/** From an end to the next start, and the least that two events overlap. */
const [GAP, OVERLAP] = [7, 16];
/** A row ends after this width once nothing runs. If that does not come, it ends after a third more. */
const ROW_WIDTH = 760;

interface Row {
  bars: Bar[];
  right: number;
  /** Where the cycle begins, if the row has any of it. */
  cycle?: number;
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

/** A run as bars on a time line, which is broken into rows like text. Without times, only the order of starts and ends has a meaning. */
export function runPicture(run: DrawnRun): Picture {
  if (run.times?.length) return schedulePicture(run, run.times);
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
