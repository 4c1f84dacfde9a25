import { coveringPairs, type IntervalOrder } from '../paths/ipomset.js';
import type { Graphviz } from '../sinks/graphviz/graphviz.js';
import { inchesFor, layOut, splineThrough } from './layout.js';
import {
  clipped,
  legendUnder,
  rectangle,
  type NodeShape,
  type Part,
  type Picture,
  type Shape,
} from './picture.js';

const LONGEST_LABEL = 32;
/** A longer chain is drawn from the top down, so that it fits a page. */
const LONGEST_FROM_THE_LEFT = 8;
/** With more arrows than this for each event, they are joined. */
const MOST_ARROWS = 3;

type Pair = [from: number, to: number];

/** The same order with a junction for each moment at which events start after others have ended. Junctions are numbered after the events. */
function throughJunctions({ firstAfter }: IntervalOrder): { junctions: number; pairs: Pair[] } {
  const { length } = firstAfter;
  const firsts = [...new Set(firstAfter.filter((first) => first < length))].sort((a, b) => a - b);
  const junctionAt = (position: number): number =>
    length + firsts.findLastIndex((first) => first <= position);
  const pairs = [
    ...firstAfter.flatMap((first, x): Pair[] => (first < length ? [[x, junctionAt(first)]] : [])),
    ...firstAfter.flatMap((_, y): Pair[] => (y >= firsts[0] ? [[junctionAt(y), y]] : [])),
    ...firsts.slice(1).map((_, index): Pair => [length + index, length + index + 1]),
  ];
  return { junctions: firsts.length, pairs };
}

function longestChain({ firstAfter }: IntervalOrder): number {
  const from = new Array<number>(firstAfter.length + 1).fill(0);
  for (let x = firstAfter.length - 1; x >= 0; x--) from[x] = Math.max(from[x + 1], 1 + from[firstAfter[x]]);
  return from[0];
}

/** The Hasse diagram. The events from `firstRepeated` on are those of a cycle. */
export async function ipomsetPicture(
  graphviz: Graphviz,
  order: IntervalOrder,
  firstRepeated = Infinity,
): Promise<Picture> {
  const { events, isRunning } = order;
  const covers = [...coveringPairs(order)];
  const { junctions, pairs } =
    covers.length > MOST_ARROWS * events.length ? throughJunctions(order) : { junctions: 0, pairs: covers };
  const texts = events.map((action, x) => clipped(action, LONGEST_LABEL) + (isRunning[x] ? ' •' : ''));
  const direction = longestChain(order) > LONGEST_FROM_THE_LEFT ? 'TB' : 'LR';
  const dot = [
    `digraph { graph [rankdir=${direction}, nodesep=0.15, ranksep=${direction === 'LR' ? 0.5 : 0.25}, pack=8, nslimit=4, mclimit=0.5]`,
    'node [fixedsize=true, label="", shape=box, height=0.28]; edge [arrowsize=0.7]',
    ...texts.map((text, x) => `e${x} [width=${Math.max(0.3, inchesFor(text))}]`),
    ...Array.from(
      { length: junctions },
      (_, index) => `e${events.length + index} [shape=circle, width=0.09, height=0.09]`,
    ),
    ...pairs.map(
      ([from, to], id) =>
        `e${from} -> e${to} [id=${id}, weight=${Math.min(from, to) < events.length ? 1 : 20}]`,
    ),
    '}',
  ].join('\n');
  const { nodes, edges } = await layOut(graphviz, dot);
  const nodePart = (size: (typeof nodes)[number], x: number): Part => {
    if (x >= events.length) return { shapes: [{ ...size, style: 'token', form: 'circle', name: `e${x}` }] };
    const { at, width, height } = size;
    const node: NodeShape = {
      ...size,
      style: isRunning[x] ? 'running event' : 'ended event',
      form: 'box',
      name: `e${x}`,
      text: texts[x],
    };
    const shade = rectangle(
      'repeated part',
      at[0] - width / 2 - 5,
      at[1] - height / 2 - 5,
      width + 10,
      height + 10,
    );
    return { title: events[x], shapes: x >= firstRepeated ? [shade, node] : [node] };
  };
  const arrows = edges.map(({ controls, tip }): Shape => ({
    kind: 'arrow',
    style: 'before',
    curves: splineThrough(controls.with(-1, tip)),
  }));
  const parts = [{ shapes: arrows }, ...nodes.map(nodePart)];
  const legend = [
    events.length === 0 && 'ε, the empty ipomset',
    isRunning.includes(true) && '• still runs',
    junctions > 0 && 'What leads to a dot is before all that follows it.',
    firstRepeated < events.length && 'The shaded events repeat for ever.',
  ].filter((line) => line !== false);
  return { what: 'ipomset', parts: legend.length > 0 ? [...parts, legendUnder(parts, legend)] : parts };
}
