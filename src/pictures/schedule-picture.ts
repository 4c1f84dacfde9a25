import {
  legendUnder,
  polygon,
  rectangle,
  widthOfText,
  type Part,
  type Picture,
  type Shape,
} from './picture.js';
import { barLegend, barPart, barsOf, LANE, type Bar, type DrawnRun } from './bars.js';

const [LEAST_WIDTH, MOST_WIDTH] = [640, 5000];
/** The width for each distinct moment of a run. */
const MOMENT = 28;
/** An event that takes no time is a stroke. */
const LEAST_BAR = 3;
const TICK_GAP = 56;
const LABEL_GAP = 16;

/** 1, 2 or 5 times a power of ten. */
function roundStepAbove(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= least)!;
}

/** Each bar takes the first lane that is free. A label that does not fit into its bar takes room behind it. */
function placeInLanes(bars: readonly Bar[]): number {
  const ends: number[] = [];
  for (const bar of bars) {
    const [width, right] = [widthOfText(bar.text), bar.right!];
    bar.lane = [...ends, 0].findIndex((end) => end <= bar.left);
    ends[bar.lane] = width < right - bar.left ? right : right + width + LABEL_GAP;
  }
  return Math.max(1, ends.length);
}

/** A run with times, as bars over a time axis. */
export function schedulePicture(run: DrawnRun, times: readonly number[]): Picture {
  const last = times.at(-1) || 1;
  const width = Math.min(MOST_WIDTH, Math.max(LEAST_WIDTH, MOMENT * new Set(times).size));
  const xOf = (time: number): number => (width * time) / last;
  const bars = barsOf(run);
  for (const bar of bars) {
    const [from, to] = [times[bar.moves[0]], times.at(bar.moves[1])];
    bar.left = xOf(from);
    bar.right = Math.max(xOf(to ?? times.at(-1)!), bar.left + LEAST_BAR);
    bar.title += to === undefined ? `, from ${from}` : to > from ? `, from ${from} to ${to}` : `, at ${from}`;
  }
  const axis = LANE * placeInLanes(bars) + 2;
  const step = roundStepAbove((last * Math.max(TICK_GAP, widthOfText(String(last)) + LABEL_GAP)) / width);
  const ticks = Array.from({ length: Math.floor(last / step + 1e-9) + 1 }, (_, index) =>
    Number((index * step).toPrecision(12)),
  );
  const cycle = run.loop === undefined ? undefined : xOf(times[run.loop]) - LEAST_BAR;
  const shapes: Shape[] = [
    ...(cycle === undefined
      ? []
      : [rectangle('repeated part', cycle, -6, width + LABEL_GAP - cycle, axis + 6)]),
    ...ticks.flatMap((time): Shape[] => [
      polygon('line', 'grid line', [
        [xOf(time), -6],
        [xOf(time), axis + 4],
      ]),
      { kind: 'text', style: 'tick', at: [xOf(time), axis + 14], text: String(time) },
    ]),
    polygon('arrow', 'time line', [
      [0, axis],
      [width + 2 * LABEL_GAP, axis],
    ]),
    { kind: 'text', style: 'tick', at: [width + 2 * LABEL_GAP + 6, axis], text: 'time', anchor: 'start' },
  ];
  const parts: Part[] = [{ shapes }, ...bars.map((bar) => barPart(bar, 0))];
  const legend = barLegend(bars, cycle !== undefined);
  return { what: 'run', parts: legend.length > 0 ? [...parts, legendUnder(parts, legend)] : parts };
}
