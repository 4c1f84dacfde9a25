import { vocabularyOf, type Header, type Vocabulary } from '../cells/header.js';
import type { Arc, Net } from '../net/net.js';
import type { Graphviz } from '../sinks/graphviz/graphviz.js';
import { dotString } from '../sinks/text/dot-text.js';
import { mix, type Curve } from './curves.js';
import { LabelPlacer } from './label-placer.js';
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

/** What is used of Graphviz's JSON. Sizes are in inches, and positions in points with y upwards. */
interface Layouted {
  objects?: { pos: string; width: string; height: string }[];
  edges?: { id: string; pos: string; lp?: string }[];
}

interface DrawnArc {
  from: string;
  to: string;
  label: string;
  style: 'arc' | 'inhibitor arc' | 'read arc' | 'reset arc';
}

const pointOf = (text: string): Point =>
  text.split(',').map((value, axis) => (axis === 0 ? 1.1 : -1.1) * Number(value)) as unknown as Point;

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

function arcShapes({ from, to, label, style }: DrawnArc, pos: string, labelPosition?: string): Shape[] {
  const [tip, ...controls] = pos.split(/[ ;]+/).map((point) => pointOf(point.replace('e,', '')));
  const end = style === 'inhibitor arc' ? mix(tip, controls.at(-1)!, 0.5) : tip;
  const through = controls.with(-1, style === 'inhibitor arc' ? controls.at(-1)! : tip);
  const curves = Array.from(
    { length: (through.length - 1) / 3 },
    (_, i) => through.slice(3 * i, 3 * i + 4) as unknown as Curve,
  );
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
    ...(labelPosition
      ? [{ kind: 'text', style: 'weight', at: pointOf(labelPosition), text: label } as const]
      : []),
  ];
}

/** The net, laid out by Graphviz. The report finds places and transitions by class, and adds the tokens itself. */
export async function netPicture(
  graphviz: Graphviz,
  header: Pick<Header, 'net' | 'rules'>,
  withTokens: boolean,
): Promise<Picture> {
  const { net } = header;
  const vocabulary = vocabularyOf(header);
  const places = net.places.map(
    ({ capacity }, place) =>
      clipped(vocabulary.places[place], LONGEST_LABEL) + (capacity === undefined ? '' : ` (≤ ${capacity})`),
  );
  const transitions = vocabulary.transitions.map((label) => clipped(label, LONGEST_LABEL));
  const arcs = arcsIn(net, vocabulary);
  const inches = (text: string): number => (widthOfText(text) + 14) / 79;
  // The name of a place goes between it and its neighbour.
  const gap = Math.min(1.6, Math.max(0.6, ...places.map((text) => inches(text) + 0.15)));
  const dot = [
    `digraph { graph [nodesep=${gap}, ranksep=0.45]; node [fixedsize=true, label=""]; edge [fontsize=13, arrowsize=0.7]`,
    ...places.map((_, place) => `p${place} [shape=circle, width=0.42]`),
    ...transitions.map(
      (text, event) => `t${event} [shape=box, width=${Math.max(0.4, inches(text))}, height=0.3]`,
    ),
    ...arcs.map(
      ({ from, to, label, style }, id) =>
        `${from} -> ${to} [id=${id}, label=${dotString(label && ` ${label} `)}, constraint=${style !== 'inhibitor arc'}]`,
    ),
    '}',
  ].join('\n');
  const { objects = [], edges = [] } = JSON.parse(await graphviz(dot, { format: 'json0' })) as Layouted;
  const nodes = objects.map(({ pos, width, height }, i): NodeShape => {
    const size = {
      kind: 'node',
      at: pointOf(pos),
      width: 79 * Number(width),
      height: 79 * Number(height),
    } as const;
    const event = i - places.length;
    return event < 0
      ? { ...size, style: 'place', form: 'circle', name: `p${i}` }
      : { ...size, style: 'transition', form: 'box', name: `t${event}`, text: transitions[event] };
  });
  const lines = edges.flatMap(({ id, pos, lp }) => arcShapes(arcs[Number(id)], pos, lp));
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
