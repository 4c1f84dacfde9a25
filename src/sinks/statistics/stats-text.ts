import { abbreviated, exactJson, jsonPieces, larger, type Count } from '../../base/count.js';
import { word } from '../../base/word.js';
import { flagsFor } from '../../semantics/options.js';
import type { Ignored } from '../../net/net.js';
import type { Stats } from './stats.js';

const BAR_WIDTH = 30;
const EIGHTHS = ' ▏▎▍▌▋▊▉';
const MOST_BARS = 40;

const CAPTIONS = {
  cells: 'cells',
  dimension: 'dimension',
  starters: 'starters',
  terminators: 'terminators',
  missingUpperFaces: 'missing upper faces',
  deadlocks: 'deadlocks',
  maxTokensInPlace: 'most tokens in a place',
  maxTokensPerMarking: 'most tokens in a marking',
  distinctConclists: 'distinct conclists',
  distinctMarkings: 'distinct markings',
} as const;

/** A JSON line. In place of `stop` it has the reason, and the message, as the end of a cell stream does. */
export function resultJson<T extends Pick<Stats, 'stop'>>({ stop, ...fields }: T): string {
  return `${exactJson({ ...fields, ...stop })}\n`;
}

/** The same in pieces, for a result with long paths. */
export function* resultPieces<T extends Pick<Stats, 'stop'>>({ stop, ...fields }: T): Generator<string> {
  yield* jsonPieces({ ...fields, ...stop });
  yield '\n';
}

export function netName(id: string): string {
  return /^[\w.-]+$/.test(id) ? id : word(id);
}

/** What the numbers are of, where that is not the whole automaton under the default rules. */
export function qualifiers(stats: Stats): string[] {
  return [
    ...flagsFor(stats),
    ...(stats.exactToDim ? ['but with all markings, firings and deadlocks'] : []),
    ...(stats.symmetric ? ['symmetrized'] : []),
    ...(stats.sample ? ['a sample'] : stats.filtered ? ['filtered'] : []),
  ];
}

/** The words that go with a verdict on a net whose file had more to say. */
export function ignoredText(ignored: readonly Ignored[] | undefined): string {
  return ignored ? `, ignoring ${ignored.join(' and ')}` : '';
}

export function title(stats: Stats & { ignored?: Ignored[] }): string {
  const { net, semantics, stop } = stats;
  const state = stop ? `INCOMPLETE (${stop.reason})` : 'complete';
  return `${netName(net)} (${semantics}): ${[state, ...qualifiers(stats)].join(', ')}${ignoredText(stats.ignored)}\n`;
}

export function captioned(rows: readonly (readonly [string, string])[]): string {
  const width = rows.reduce((most, [caption]) => Math.max(most, caption.length), 0);
  return rows.map(([caption, text]) => `  ${caption.padEnd(width)}  ${text}\n`).join('');
}

export function listed(counts: readonly Count[]): string {
  return counts.map((count) => abbreviated(count, String)).join(' ');
}

export function statsText(stats: Stats, withHistogram: boolean): string {
  const rows = Object.entries(CAPTIONS).flatMap(([field, caption]): [string, string][] => {
    const count = stats[field as keyof typeof CAPTIONS];
    if (field === 'terminators' && count === undefined)
      return [[caption, `left out: ${stats.leftOut?.terminators}`]];
    return count === undefined ? [] : [[caption, abbreviated(count)]];
  });
  const bars = withHistogram && stats.cellsByDim.length <= MOST_BARS;
  if (!bars) rows.splice(1, 0, ['cells by dimension', listed(stats.cellsByDim)]);
  return title(stats) + captioned(rows) + (bars ? histogram(stats.cellsByDim) : '');
}

function histogram(cellsByDim: readonly Count[]): string {
  const most = BigInt(cellsByDim.reduce(larger, 1));
  const width = Math.max(...cellsByDim.map((count) => abbreviated(count).length));
  const lines = cellsByDim.map((count, dimension) => {
    const eighths = Number((BigInt(8 * BAR_WIDTH) * BigInt(count) + most - 1n) / most);
    const bar = '█'.repeat(eighths >>> 3) + EIGHTHS[eighths & 7];
    return `  ${String(dimension).padStart(3)}  ${abbreviated(count).padStart(width)}  ${bar.trimEnd()}\n`;
  });
  return `  cells by dimension\n${lines.join('')}`;
}
