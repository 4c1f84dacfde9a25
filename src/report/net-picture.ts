import type { Viz } from '@viz-js/viz';
import type { Header, Vocabulary } from '../cells/header.js';
import type { Arc } from '../net/net.js';
import { dotString } from '../sinks/text/dot-text.js';
import { Markup } from './html.js';

const LONGEST_LABEL = 40;

const shown = (text: string): string =>
  dotString([...text].length > LONGEST_LABEL ? `${[...text].slice(0, LONGEST_LABEL - 1).join('')}…` : text);

/** The net, drawn by Graphviz. The page finds places and transitions by class, and adds the tokens itself. */
export function netPicture(
  viz: Viz,
  { net }: Header,
  { places, transitions, documentIndex }: Vocabulary,
  prefix: string,
): Markup {
  const numbers = new Map(net.places.map(({ id }, place) => [id, place]));
  const node = (id: string): string => `p${numbers.get(id)}`;
  const lines = net.places.map(({ capacity }, place) => {
    const label = places[place] + (capacity === undefined ? '' : ` (≤ ${capacity})`);
    return `p${place} [shape=circle, width=0.46, fixedsize=true, label="", xlabel=${shown(label)}, class="place p${place}"]`;
  });
  documentIndex.forEach((index, event) => {
    const {
      inputs,
      outputs,
      inhibitors = [],
      reads = [],
      resets = [],
      transfers = [],
    } = net.transitions[index];
    const arc = (from: string, to: string, label: string, style = ''): number =>
      lines.push(`${from} -> ${to} [label=${shown(label && ` ${label}`)}, ${style}]`);
    const weight = ({ weight: value }: Arc): string => (value === 1 ? '' : String(value));
    const self = `t${event}`;
    lines.push(
      `${self} [shape=box, width=0.4, height=0.32, style=filled, fillcolor="#eceff3", label=${shown(transitions[event])}, class="transition ${self}"]`,
    );
    for (const input of inputs) arc(node(input.place), self, weight(input));
    for (const output of outputs) arc(self, node(output.place), weight(output));
    for (const test of inhibitors)
      arc(node(test.place), self, weight(test), 'arrowhead=odot, arrowsize=1.1, constraint=false');
    for (const test of reads) arc(node(test.place), self, weight(test), 'arrowhead=none, style=dashed');
    for (const place of [...resets, ...transfers.map(({ from }) => from)])
      arc(node(place), self, 'all', 'arrowhead=normalnormal');
    for (const { from, to } of transfers) arc(self, node(to), `#(${from})`);
  });
  const defaults = 'fontname="Helvetica", fontsize=12, color="#39424e"';
  const dot = `digraph net { graph [id="${prefix}", outputorder=edgesfirst, nodesep=0.55, ranksep=0.42, pad=0.15, bgcolor=transparent]; node [${defaults}]; edge [${defaults}, arrowsize=0.7];\n${lines.join('\n')} }`;
  const svg = viz.renderString(dot, { format: 'svg' });
  return new Markup(svg.slice(svg.indexOf('<svg')).replace(/<!--.*?-->|<title>.*?<\/title>/gs, ''));
}
