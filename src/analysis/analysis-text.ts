import { abbreviated, grouped } from '../base/count.js';
import { abridge } from '../base/errors.js';
import { word } from '../base/word.js';
import type { Reachability } from '../cells/paths.js';
import { captioned, listed, title } from '../sinks/statistics/stats-text.js';
import { pathLines } from '../sinks/text/path-text.js';
import type { Analysis } from './analysis.js';
import { verdictsText } from './net-verdicts.js';

const MOST_PAIRS = 40;

function* pathText(caption: string, result: Reachability, none: string): Generator<string> {
  if (result.status !== 'reachable') {
    yield `  ${caption}: ${result.status === 'unknown' ? 'unknown, since the search was cut short' : none}\n`;
    return;
  }
  const { length } = result.path;
  const which = result.shortest === false ? 'a path, perhaps not the shortest,' : 'a shortest path';
  yield `  ${caption}: ${length === 0 ? 'the initial cell' : `${which} has ${grouped(length)} starters and terminators`}\n`;
  yield* pathLines(result.path);
}

function concurrentRows({ concurrent, invisible, leftOut }: Analysis): [string, string][] {
  if (concurrent === undefined)
    return leftOut.concurrent ? [['concurrent', `left out: ${leftOut.concurrent}`]] : [];
  const unseen = new Set(invisible);
  const visible = concurrent.filter((pair) => !pair.some((label) => unseen.has(label)));
  const shown = visible.slice(0, MOST_PAIRS).map((pair) => `[${pair.map(word).join(', ')}]`);
  const [rest, others] = [visible.length - shown.length, concurrent.length - visible.length];
  return [
    [
      'concurrent',
      (shown.join(' ') || 'none') + (rest > 0 ? ` and ${grouped(rest)} more, which --json lists` : ''),
    ],
    ...(others > 0 ? [['pairs with invisible ones', grouped(others)] satisfies [string, string]] : []),
  ];
}

export function* analysisText(analysis: Analysis): Generator<string> {
  const {
    cells,
    cellsByDim,
    maximalCellsByDim,
    betti,
    euler,
    leftOut,
    deadlock,
    reach,
    together,
    deadTransitions,
  } = analysis;
  yield title(analysis);
  yield captioned([
    ['cells', abbreviated(cells)],
    ['cells by dimension', listed(cellsByDim)],
    [
      'maximal cells by dimension',
      maximalCellsByDim ? listed(maximalCellsByDim) : `left out: ${leftOut.maximalCellsByDim}`,
    ],
    ['Betti numbers over GF(2)', betti?.join(' ') ?? `left out: ${leftOut.betti}`],
    ['Euler characteristic', euler === undefined ? `left out: ${leftOut.euler}` : abbreviated(euler, String)],
    [
      'dead transitions',
      deadTransitions
        ? abridge(deadTransitions.map(word), 40) || 'none'
        : `left out: ${leftOut.deadTransitions}`,
    ],
    ...concurrentRows(analysis),
    ['the whole net', verdictsText(analysis)],
  ]);
  yield* pathText('deadlock', deadlock, 'none');
  if (analysis.properEnd) yield* pathText('proper end', analysis.properEnd, 'no final marking is reachable');
  if (analysis.stuck && deadlock.status !== 'unreachable')
    yield* pathText('stuck', analysis.stuck, 'never; each deadlock is a final marking');
  if (reach) yield* pathText(`marking ${reach.marking}`, reach, 'unreachable');
  if (together) yield* pathText(`${together.events.map(word).join(', ')} together`, together, 'never');
}
