import { grouped } from '../base/count.js';
import type { Tokens } from '../cells/cell.js';
import { word } from '../sinks/st.js';
import { captioned, title } from '../sinks/statistics/stats-text.js';
import type { Analysis } from './analysis.js';
import type { PathStep, Reachability } from './path-search.js';

function tokensText(tokens: Tokens): string {
  const terms = Object.entries(tokens).map(([place, count]) => `${count === 1 ? '' : count}${word(place)}`);
  return terms.join(' + ') || '0';
}

function stepText({ kind, events, marking, conclist, memory }: PathStep): [string, string] {
  const edge = events.map((event) => word(event) + (kind === 'starter' ? '+' : '-')).join(', ');
  const running = conclist.map((event, at) =>
    memory ? `${word(event)}{${tokensText(memory[at].pre)} -> ${tokensText(memory[at].post)}}` : word(event),
  );
  return [`  ${edge}`, `(${tokensText(marking)}, [${running.join(', ')}])`];
}

function pathText(caption: string, result: Reachability, none: string): string {
  if (result.status !== 'reachable')
    return `  ${caption}: ${result.status === 'unknown' ? 'unknown, since the search was cut short' : none}\n`;
  const { length } = result.path;
  if (length === 0) return `  ${caption}: the initial cell\n`;
  return `  ${caption}: a shortest path has ${grouped(length)} starters and terminators\n${captioned(result.path.map(stepText))}`;
}

export function analysisText(analysis: Analysis): string {
  const { cells, cellsByDim, maximalCellsByDim, betti, euler, leftOut, deadlock, reach } = analysis;
  return (
    title(analysis) +
    captioned([
      ['cells', grouped(cells)],
      ['cells by dimension', cellsByDim.join(' ')],
      [
        'maximal cells by dimension',
        maximalCellsByDim?.join(' ') ?? `left out: ${leftOut.maximalCellsByDim}`,
      ],
      ['Betti numbers over GF(2)', betti?.join(' ') ?? `left out: ${leftOut.betti}`],
      ['Euler characteristic', euler?.toString() ?? `left out: ${leftOut.euler}`],
    ]) +
    pathText('deadlock', deadlock, 'none') +
    (reach ? pathText(`marking ${reach.marking}`, reach, 'unreachable') : '')
  );
}
