import { vocabularyOf, type Header, type Vocabulary } from '../cells/header.js';
import { captionsOf, type CaptionOptions } from '../net/actions.js';
import type { Arc, Net } from '../net/net.js';
import type { Graphviz } from '../sinks/graphviz/graphviz.js';
import { dotString } from '../sinks/text/dot-text.js';
import { mix } from './curves.js';
import { LabelPlacer } from './label-placer.js';
import { inchesFor, layOut, splineThrough, type LaidOutEdge } from './layout.js';
import {
  boxOf,
  clipped,
  widthOfText,
  type NodeShape,
  type Picture,
  type Point,
  type Shape,
} from './picture.js';

const LONGEST_LABEL = 40;
const MOST_DOTS = 5;

interface DrawnArc {
  from: string;
  to: string;
  label: string;
  style: 'arc' | 'inhibitor arc' | 'read arc' | 'reset arc';
}

function arcsIn(net: Net, { documentIndex }: Vocabulary): DrawnArc[] {
  const numbers = new Map(net.places.map(({ id }, place) => [id, `p${place}`]));
  return documentIndex.flatMap((index, event) => {
    const {
      inputs,
      outputs,
      inhibitors = [],
      reads = [],
      resets = [],
      transfers = [],
    } = net.transitions[index];
    const into =
      (style: DrawnArc['style']) =>
      ({ place, weight }: Arc): DrawnArc => ({
        from: numbers.get(place)!,
        to: `t${event}`,
        label: weight === 1 ? '' : clipped(String(weight), LONGEST_LABEL),
        style,
      });
    const emptied = [...resets, ...transfers.map(({ from }) => from)].map((place) => ({
      place,
      weight: 'all',
    }));
    const filled = [...outputs, ...transfers.map(({ from, to }) => ({ place: to, weight: `#(${from})` }))];
    return [
      ...inputs.map(into('arc')),
      ...filled.map(into('arc')).map((arc) => ({ ...arc, from: arc.to, to: arc.from })),
      ...inhibitors.map(into('inhibitor arc')),
      ...reads.map(into('read arc')),
      ...emptied.map(into('reset arc')),
    ];
  });
}

/** Dots, or for many tokens their number. */
function tokenShapes([x, y]: Point, count: number): Shape[] {
  if (count > MOST_DOTS) return [{ kind: 'text', style: 'tokens', at: [x, y], text: String(count) }];
  return Array.from({ length: count }, (_, token) => {
    const [angle, radius] = [(2 * Math.PI * token) / count, count === 1 ? 0 : 4 + count];
    return {
      kind: 'node',
      style: 'token',
      form: 'circle',
      at: [x + radius * Math.cos(angle), y + radius * Math.sin(angle)],
      width: 7,
      height: 7,
    };
  });
}

function arcShapes({ from, to, label, style }: DrawnArc, { controls, tip, label: at }: LaidOutEdge): Shape[] {
  const end = style === 'inhibitor arc' ? mix(tip, controls.at(-1)!, 0.5) : tip;
  const curves = splineThrough(style === 'inhibitor arc' ? controls : controls.with(-1, tip));
  const isPlain = style === 'arc' || style === 'reset arc';
  return [
    {
      kind: isPlain ? 'arrow' : 'line',
      style,
      curves,
      between: isPlain && curves.length === 1 ? [from, to] : undefined,
    },
    ...(style === 'inhibitor arc'
      ? [{ kind: 'node', style: 'inhibitor tip', form: 'circle', at: end, width: 8, height: 8 } as const]
      : []),
    ...(at ? [{ kind: 'text', style: 'weight', at, text: label } as const] : []),
  ];
}

/** The net, laid out by Graphviz. The report finds places and transitions by class, and adds the tokens itself. */
export async function netPicture(
  graphviz: Graphviz,
  header: Pick<Header, 'net' | 'rules'>,
  withTokens: boolean,
  options: CaptionOptions,
): Promise<Picture> {
  const { net } = header;
  const vocabulary = vocabularyOf(header);
  const places = net.places.map(
    ({ capacity }, place) =>
      clipped(vocabulary.places[place], LONGEST_LABEL) + (capacity === undefined ? '' : ` (≤ ${capacity})`),
  );
  const { names, isHidden } = captionsOf({ ...header, labels: vocabulary }, options);
  const transitions = names.map((label) => clipped(label, LONGEST_LABEL));
  const arcs = arcsIn(net, vocabulary);
  // The name of a place goes between it and its neighbour.
  const gap = Math.min(1.6, Math.max(0.6, ...places.map((text) => inchesFor(text) + 0.15)));
  const dot = [
    `digraph { graph [nodesep=${gap}, ranksep=0.45]; node [fixedsize=true, label=""]; edge [fontsize=13, arrowsize=0.7]`,
    ...places.map((_, place) => `p${place} [shape=circle, width=0.42]`),
    ...transitions.map(
      (text, event) => `t${event} [shape=box, width=${Math.max(0.4, inchesFor(text))}, height=0.3]`,
    ),
    ...arcs.map(
      ({ from, to, label, style }, id) =>
        `${from} -> ${to} [id=${id}, label=${dotString(label && ` ${label} `)}, constraint=${style !== 'inhibitor arc'}]`,
    ),
    '}',
  ].join('\n');
  const { nodes: sizes, edges } = await layOut(graphviz, dot);
  const nodes = sizes.map((size, i): NodeShape => {
    const event = i - places.length;
    return event < 0
      ? { ...size, style: 'place', form: 'circle', name: `p${i}` }
      : {
          ...size,
          style: isHidden[event] ? 'hidden transition' : 'transition',
          form: 'box',
          name: `t${event}`,
          text: transitions[event],
        };
  });
  const lines = edges.flatMap((edge) => arcShapes(arcs[edge.id], edge));
  const placer = new LabelPlacer(
    [...nodes, ...lines.filter(({ kind }) => kind === 'text')].map(boxOf),
    lines.flatMap((shape) => ('curves' in shape ? shape.curves : [])),
  );
  const nameShape = (text: string, place: number): Shape => {
    const [[x, y], half] = [nodes[place].at, widthOfText(text) / 2];
    const spots = [1, 1.6, 2.4].flatMap((far) =>
      [
        [-20 - half, 0],
        [20 + half, 0],
        [-10 - half, -25],
        [10 + half, -25],
        [-10 - half, 25],
        [10 + half, 25],
        [0, -27],
        [0, 27],
      ].map(([dx, dy]): Point => [x + dx, y + far * dy]),
    );
    return placer.at(spots, text, 'place name') ?? { kind: 'text', style: 'place name', at: spots[0], text };
  };
  const tokens = withTokens
    ? net.places.flatMap(({ tokens: count }, place) => tokenShapes(nodes[place].at, count))
    : [];
  return {
    what: 'net',
    parts: [
      { shapes: lines },
      ...nodes.map((node) => ({ classes: node.name, shapes: [node] })),
      { shapes: [...tokens, ...places.map(nameShape)] },
    ],
  };
}
