import { readFileSync } from 'node:fs';
import { add, grouped, scientific, type Count } from '../base/count.js';
import { withGraphviz, type Graphviz } from '../sinks/graphviz/graphviz.js';
import { qualifiers } from '../sinks/statistics/stats-text.js';
import { explorerData } from './explorer-data.js';
import { markup, Markup } from '../pictures/markup.js';
import { figureOf } from './figure.js';
import { findingsMarkup } from './findings.js';
import type { ExplorerData, PageData } from './page-data.js';
import { automatonPicture } from '../pictures/automaton-picture.js';
import { netPicture } from '../pictures/net-picture.js';
import { hasStyle } from '../pictures/picture.js';
import { plotPicture } from '../pictures/plot-picture.js';
import {
  MOST_DISTINCT,
  MOST_DRAWN_CELLS,
  MOST_DRAWN_NODES,
  type DrawnNet,
  type ReportedNet,
} from './reported-net.js';
import { STYLE } from './style.js';
import { verdictsMarkup } from './verdicts.js';

const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";
/** A net with more nodes gets a row of its own. */
const NARROW_NET = 16;

/** A longer count is rounded, and has all its digits as its title. */
const MOST_DIGITS = 12;

const COLUMNS: [string, (reported: ReportedNet) => Count | undefined][] = [
  ['Cells', ({ stats }) => stats.cells],
  ['Markings', ({ stats }) => stats.cellsByDim[0]],
  ['Maximal cells', ({ maximal }) => maximal?.reduce(add, 0)],
  ['Dimension', ({ stats }) => stats.dimension],
  [
    'Edges',
    ({ stats: { starters, terminators } }) =>
      terminators === undefined ? undefined : add(starters, terminators),
  ],
  ['Distinct conclists', ({ stats }) => stats.distinctConclists],
  ['Distinct markings', ({ stats }) => stats.distinctMarkings],
  ['Missing upper faces', ({ stats }) => stats.missingUpperFaces],
  ['Deadlocks', ({ stats }) => stats.deadlocks],
];

function countMarkup(count: Count | undefined): Markup {
  if (count === undefined || count < 10 ** MOST_DIGITS)
    return markup`${count === undefined ? '–' : grouped(count)}`;
  const [mantissa, exponent] = scientific(count);
  return markup`<span title="${grouped(count)}">${mantissa}×10<sup>${exponent}</sup></span>`;
}

/** One net gets a list, which wraps on any screen. Several get a table, which a narrow one turns into lists. */
function summary(nets: readonly ReportedNet[], names: string[]): Markup {
  const rulesOf = ({ stats }: ReportedNet): string => [stats.semantics, ...qualifiers(stats)].join(' ');
  if (nets.length === 1) {
    const entry = (caption: string, value: Markup | string): Markup =>
      markup`<div><dt>${caption}</dt><dd>${value}</dd></div>`;
    return markup`<dl class="summary">${entry('Semantics', rulesOf(nets[0]))}${COLUMNS.map(([caption, read]) => entry(caption, countMarkup(read(nets[0]))))}</dl>`;
  }
  const row = (reported: ReportedNet, index: number): Markup =>
    markup`<tr><td>${names[index]}${!reported.stats.complete && markup` <b class="incomplete">incomplete</b>`}<small>${rulesOf(reported)}</small></td>${COLUMNS.map(([caption, read]) => markup`<td data-caption="${caption}">${countMarkup(read(reported))}</td>`)}</tr>\n`;
  return markup`<div class="scroll"><table><tr class="captions"><th>Net and semantics</th>${COLUMNS.map(([caption]) => markup`<th>${caption}</th>`)}</tr>\n${nets.map(row)}</table></div>`;
}

function omissions(nets: readonly ReportedNet[], names: string[]): Markup[] {
  const note = (what: string, applies: (reported: ReportedNet) => boolean): Markup[] => {
    const affected = names.filter((_, index) => applies(nets[index]));
    return affected.length === 0
      ? []
      : [markup`<p class="note">Left out: ${what}, for ${affected.join(', ')}.</p>`];
  };
  return [
    ...nets.flatMap(({ stats: { stop } }, index) =>
      stop ? [markup`<p class="incomplete">${names[index]} is incomplete: ${stop.message}.</p>`] : [],
    ),
    ...note(
      `the drawings, which take at most ${MOST_DRAWN_CELLS} cells${nets.some(({ stats }) => stats.classes) ? ' and no classes' : ''}`,
      (reported) => !isDrawn(reported),
    ),
    ...note(
      `the distinct counts, which take a small decision diagram or at most ${grouped(MOST_DISTINCT)} cells`,
      ({ stats }) => stats.distinctMarkings === undefined,
    ),
    ...note(
      'the maximal cells, which no decision diagram has found soon',
      ({ deadlock, maximal }) => !!deadlock && !maximal,
    ),
    ...note(
      'the edges, whose joint terminators are too hard to count',
      ({ stats }) => stats.terminators === undefined,
    ),
  ];
}

function isDrawn(reported: ReportedNet): reported is DrawnNet {
  return (
    !reported.header.rules.classes && (reported.cells?.some(({ events }) => events.length === 0) ?? false)
  );
}

async function explorer(graphviz: Graphviz, reported: DrawnNet, name: string): Promise<Markup> {
  const { header, cells, captions, stats } = reported;
  const nodes = header.net.places.length + header.net.transitions.length;
  const net =
    nodes > MOST_DRAWN_NODES
      ? markup`<figure class="net wide"><p class="note">Left out: the net, which has more than ${MOST_DRAWN_NODES} nodes.</p></figure>`
      : figureOf(
          await netPicture(graphviz, header, false, captions),
          nodes > NARROW_NET ? 'net wide' : 'net',
        );
  const drawable = { header, cells, isPartOnly: !stats.complete };
  const automaton = await automatonPicture(graphviz, drawable, { ...captions, hasLegend: false });
  const has = (start: string): boolean => hasStyle(automaton, start);
  const legend = [
    'Click a cell, and again for one that lies under it. Filled squares are 2-cells, and the bold vertex is initial. Opposite sides of a square have the same event.',
    has('missing') && ' Red marks a missing face.',
    has('unexplored') && ' Dotted faces are unexplored.',
    has('ruled out') && ' Time rules out what is pale red.',
    has('hidden') && ' Grey, dashed arrows are hidden transitions.',
    has('joint') && ' A thick arrow is a joint terminator.',
    cells.some(({ events }) => events.length > 2) &&
      ' Higher cells are reached by stepping, and light up their faces.',
  ];
  return markup`<section><h2>${name} <small>${header.rules.semantics}</small></h2><div class="explorer">
${net}${figureOf(automaton, 'drawing', markup`${legend}`)}<aside class="panel"></aside></div></section>\n`;
}

/** Nets that share an id are told apart by a number. */
export function namesOf(nets: readonly ReportedNet[]): string[] {
  const ids = nets.map(({ stats }) => stats.net);
  return ids.map((id, index) =>
    ids.indexOf(id) === ids.lastIndexOf(id)
      ? id
      : `${id} (${ids.slice(0, index + 1).filter((other) => other === id).length})`,
  );
}

export async function renderPage(nets: readonly ReportedNet[]): Promise<string> {
  const names = namesOf(nets);
  const explorers: ExplorerData[] = [];
  const sections: Markup[] = [];
  await withGraphviz(undefined, async (graphviz) => {
    for (const [index, reported] of nets.entries()) {
      if (!isDrawn(reported)) continue;
      explorers.push(explorerData(reported));
      sections.push(await explorer(graphviz, reported, names[index]));
    }
  });
  const plot = plotPicture(
    nets.map(({ stats: { cellsByDim }, maximal }, index) => ({ name: names[index], cellsByDim, maximal })),
  );
  const nameOf = (index: number): string | undefined => (nets.length > 1 ? names[index] : undefined);
  const verdicts = nets.map((reported, index) =>
    verdictsMarkup(
      reported,
      nameOf(index),
      isDrawn(reported) ? nets.filter(isDrawn).indexOf(reported) : undefined,
    ),
  );
  const data: PageData = { explorers };
  const title = nets.length === 1 ? `The automaton of ${names[0]}` : `The automata of ${nets.length} nets`;
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1"><meta name="generator" content="hdaflow"><link rel="icon" href="data:,">
<title>${title}</title><style>${new Markup(STYLE)}</style></head>
<body><h1>${title}</h1>${summary(nets, names)}${omissions(nets, names)}
${verdicts}${nets.length === 1 && sections}<h2>Cells by dimension</h2><div id="plot">${figureOf(plot, 'plot')}</div>${nets.length > 1 && sections}
${nets.map((reported, index) => findingsMarkup(reported, nameOf(index)))}
<script type="application/json" id="data">${new Markup(JSON.stringify(data).replaceAll('<', '\\u003c'))}</script>
<script>${new Markup(readFileSync(new URL('../page.js', import.meta.url), 'utf8'))}</script></body></html>
`.text;
}
