import { grouped } from '../../base/count.js';
import { abridge } from '../../base/errors.js';
import { word } from '../../base/word.js';
import type { Tokens } from '../../cells/cell.js';
import type { PathStep } from '../../cells/paths.js';
import { isFiring, PAUSE_EVERY, stretchAt, type Stretch } from './path-stretches.js';

/** A path with more edges is condensed, and only then do the other bounds apply. */
const MOST_EDGES = 40;
const MOST_LINES = 200;
const MOST_ON_A_LINE = 5;
const MOST_CHANGES = 12;
const MOST_TERMS = 40;
/** One long line should not push all others to the right. */
const WIDEST_COLUMN = 50;

const FOR_EVER = '  and then for ever:\n';

/** What a condensed path does up to the edge `to`. */
interface Line {
  text: string;
  to: number;
}

function tokensText(tokens: Tokens, most = Infinity): string {
  const all = Object.entries(tokens);
  const terms = all.slice(0, most).map(([place, count]) => `${count === 1 ? '' : count}${word(place)}`);
  return (terms.join(' + ') || '0') + (all.length > most ? ` and ${all.length - most} more` : '');
}

function edgeText({ kind, events }: PathStep): string {
  return events.map((event) => word(event) + (kind === 'starter' ? '+' : '-')).join(', ');
}

const timeText = ({ time }: PathStep): string => (time === undefined ? '' : `@${time}`);

function cellText({ marking, conclist, memory }: PathStep, most = Infinity): string {
  const running = conclist.map((event, at) =>
    memory
      ? `${word(event)}{${tokensText(memory[at].pre, most)} -> ${tokensText(memory[at].post, most)}}`
      : word(event),
  );
  return `(${tokensText(marking, most)}, [${abridge(running, most)}])`;
}

function changeText(before: Tokens, after: Tokens): string {
  const changes = new Map(Object.entries(before).map(([place, count]) => [place, -count]));
  for (const [place, count] of Object.entries(after)) changes.set(place, (changes.get(place) ?? 0) + count);
  const terms = [...changes]
    .filter(([, change]) => change !== 0)
    .map(([place, change]) => `${word(place)} ${change > 0 ? '+' : ''}${change}`);
  return abridge(terms, MOST_CHANGES) || 'no change';
}

function stretchText(path: readonly PathStep[], { from, to, period }: Stretch): string {
  const parts: string[] = [];
  for (let at = from; at < from + period; at++)
    parts.push(isFiring(path, at, from + period) ? word(path[at++].events[0]) : edgeText(path[at]));
  const block = parts.join(' ');
  if (to - from === period) return block;
  return `${parts.length > 1 || path[from].events.length > 1 ? `(${block})` : block} ×${(to - from) / period}`;
}

/** About `most` lines for the edges `from` up to `end`. Only the stretches that may be shown are kept. */
function* linesOf(
  path: readonly PathStep[],
  from: number,
  end: number,
  most: number,
): Generator<string, Line[]> {
  const half = (most * MOST_ON_A_LINE) / 2;
  const [head, ring]: Stretch[][] = [[], []];
  let count = 0;
  for (let at = from; at < end; count++) {
    const stretch = yield* stretchAt(path, at, end);
    if (count < half) head.push(stretch);
    else ring[count % half] = stretch;
    if (Math.floor(stretch.to / PAUSE_EVERY) > Math.floor(at / PAUSE_EVERY)) yield '';
    at = stretch.to;
  }
  const tail = ring.sort((a, b) => a.from - b.from);
  const onALine = Math.min(Math.ceil(count / most), MOST_ON_A_LINE);
  const packed = (stretches: Stretch[]): Line[] =>
    Array.from({ length: Math.ceil(stretches.length / onALine) }, (_, line) => {
      const some = stretches.slice(line * onALine, (line + 1) * onALine);
      return { text: some.map((stretch) => stretchText(path, stretch)).join(' '), to: some.at(-1)!.to };
    });
  if (count <= 2 * half) return packed([...head, ...tail]);
  const leftOut = grouped(tail[0].from - head.at(-1)!.to);
  const gap = { text: `… ${leftOut} edges left out; --json has all`, to: tail[0].from };
  return [...packed(head), gap, ...packed(tail)];
}

function* condensed(path: readonly PathStep[], loop?: number, marking?: Tokens): Generator<string, void> {
  const lines = loop
    ? [
        ...(yield* linesOf(path, 0, loop, MOST_LINES / 2)),
        ...(yield* linesOf(path, loop, path.length, MOST_LINES / 2)),
      ]
    : yield* linesOf(path, 0, path.length, MOST_LINES);
  const width = Math.max(0, ...lines.map(({ text }) => text.length).filter((size) => size <= WIDEST_COLUMN));
  let at = 0;
  for (const { text, to } of lines) {
    if (at === loop) yield FOR_EVER;
    // Reading a cell replays all edges since the last one read, so a long way is gone in parts.
    for (at += PAUSE_EVERY; at < to; at += PAUSE_EVERY) {
      void path[at].conclist;
      yield '';
    }
    at = to;
    const [before, step] = [marking, path[to - 1]];
    marking = step.marking;
    yield `    ${text.padEnd(width)}  ${before ? changeText(before, marking) : cellText(step, MOST_TERMS)}${step.time === undefined ? '' : `, by time ${step.time}`}\n`;
  }
  yield `  ending in ${cellText(path.at(-1)!, MOST_TERMS)}\n`;
}

/**
 * For people: a line for each edge, with the cell that it leads to. Its first `loop` edges lead to a cycle.
 * A long path has firings, repeats and changes instead. Its first line has a change only if `start`, the state
 * before the first edge, is given. Some pieces are empty.
 */
export function* pathLines(
  path: readonly PathStep[],
  loop?: number,
  start?: Pick<PathStep, 'marking'>,
): Generator<string> {
  if (path.length > MOST_EDGES) return yield* condensed(path, loop, start?.marking);
  const width = path.reduce((most, step) => Math.max(most, (edgeText(step) + timeText(step)).length), 0);
  for (const [at, step] of path.entries()) {
    if (at === loop) yield FOR_EVER;
    yield `    ${(edgeText(step) + timeText(step)).padEnd(width)}  ${cellText(step)}\n`;
  }
}
