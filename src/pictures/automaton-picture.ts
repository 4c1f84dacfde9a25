import { pause, withPauses } from '../base/pauses.js';
import { vocabularyOf, type Header, type Vocabulary } from '../cells/header.js';
import type { CellRecord } from '../cells/record.js';
import { captionsOf, type Actions, type CaptionOptions } from '../net/actions.js';
import { printMultiset } from '../net/multiset.js';
import type { Graphviz } from '../sinks/graphviz/graphviz.js';
import { printCell, printConclist } from '../sinks/text/notation.js';
import { clutterOf } from './clutter.js';
import {
  bent,
  bulge,
  isStraight,
  mean,
  mix,
  pointOn,
  samples,
  section,
  straight,
  type Curve,
} from './curves.js';
import { Geometry, type Side, type Square } from './geometry.js';
import { LabelPlacer } from './label-placer.js';
import { pathPart, type MarkedPath } from './marked-path.js';
import { parallelClasses, parallelLayout } from './parallels.js';
import {
  boxAround,
  boxOf,
  clipped,
  legendUnder,
  overlap,
  widthOfText,
  type Box,
  type NodeShape,
  type Part,
  type Picture,
  type Point,
  type Shape,
  type TextShape,
} from './picture.js';
import { withRuledOut } from './ruled-out.js';
import { springLayout } from './springs.js';

const LONGEST_LABEL = 26;
/** In a larger picture, sides that are parallel share one label, and vertices have numbers. */
const MOST_LABELLED = 24;
/** With more squares than this, they lie on one another so often that each must be faint. */
const MOST_OPAQUE = 8;
/** How much clutter parallel sides are worth. */
const PARALLEL_BONUS = 1.8;

export interface Drawable {
  header: Header;
  cells: readonly CellRecord[];
  /** Set if a limit has left some cells unexplored. */
  isPartOnly: boolean;
}

const absence = (isUnexplored?: boolean): string => (isUnexplored ? 'unexplored' : 'missing');

/** The automaton as the paper draws it: 0-cells are vertices, 1-cells arrows, and 2-cells filled squares. */
class AutomatonDrawing {
  /** Whether each class of parallel sides has found room for its label. */
  isLabelled = true;
  private readonly curves: Curve[];
  private readonly placer: LabelPlacer;

  constructor(
    private readonly geometry: Geometry,
    private readonly vocabulary: Vocabulary,
    private readonly cells: readonly CellRecord[],
    private readonly nodes: NodeShape[],
    private readonly captions: Actions,
  ) {
    this.curves = geometry.sides.map((side) => this.curveOf(side));
    this.placer = new LabelPlacer(nodes.map(boxOf), this.curves);
  }

  parts(path?: MarkedPath): Part[] {
    const { vertices, squares } = this.geometry;
    const sides = this.geometry.sides.map((side, index) => this.side(side, index));
    const labels = this.sideLabels();
    const vertex = (shape: NodeShape, index: number): Part =>
      this.part(vertices[index].cell, 'vertex', [shape]);
    return [
      ...squares.map((square) => this.square(square)),
      ...squares.flatMap((square) => this.joint(square)),
      ...sides,
      ...(path
        ? [pathPart(this.cells, this.middles(), path, (curve) => this.outside(curve, this.nodes.keys(), 2))]
        : []),
      ...this.nodes.map(vertex),
      { shapes: labels },
    ];
  }

  private middles(): Map<number, Point> {
    const { vertices, sides, squares } = this.geometry;
    const along = this.curves.map((curve) => pointOn(curve, 0.5));
    const all = [
      ...vertices.map(({ cell }, index) => [cell, this.nodes[index].at] as const),
      ...sides.map(({ cell }, index) => [cell, along[index]] as const),
      ...squares.map(({ cell, sides: own }) => [cell, mean(own.map((side) => along[side]))] as const),
    ];
    return new Map(all.flatMap(([cell, point]) => (cell === undefined ? [] : [[cell, point]])));
  }

  private isHidden(side: number): boolean {
    return this.captions.isHidden[this.cells[side].events[0].event];
  }

  private part(cell: number | undefined, kind: string, shapes: Shape[]): Part {
    return cell === undefined
      ? { shapes, title: shapes[0].style }
      : { shapes, cell, classes: `cell ${kind}`, title: printCell(this.cells[cell], this.vocabulary) };
  }

  /** Sides between the same two vertices fan out, and a loop points away from the middle of the picture. */
  private curveOf(side: Side): Curve {
    const [a, b] = [this.nodes[side.from].at, this.nodes[side.to].at];
    const alike = this.geometry.sides.filter(
      ({ from, to }) => (from === side.from && to === side.to) || (from === side.to && to === side.from),
    );
    const rank = alike.indexOf(side);
    if (side.from !== side.to)
      return bent(a, b, 0.3 * (rank - (alike.length - 1) / 2) * (side.from < side.to ? 1 : -1));
    const centre = mean(this.nodes.map(({ at }) => at));
    const angle = Math.atan2(a[1] - centre[1] - 1, a[0] - centre[0]) + 1.3 * rank;
    const reach = (turn: number): Point => [
      a[0] + 100 * Math.cos(angle + turn),
      a[1] + 100 * Math.sin(angle + turn),
    ];
    return [a, reach(-0.5), reach(0.5), b];
  }

  /** A curve without the ends that lie in these vertices, or within their gaps. The last gap serves all further ones. */
  private outside(curve: Curve, vertices: Iterable<number>, ...gaps: number[]): Curve {
    const boxes = Array.from(vertices, (vertex) => boxOf(this.nodes[vertex]));
    const isClear = (point: Point, box: Box, gap = gaps.at(-1)!): boolean =>
      !overlap(boxAround(point, 2 * gap, 2 * gap), box);
    const clear = samples(curve).map((point) =>
      boxes.every((box, index) => isClear(point, box, gaps[index])),
    );
    const [first, last] = [clear.indexOf(true), clear.lastIndexOf(true)];
    return first < last ? section(curve, first / (clear.length - 1), last / (clear.length - 1)) : curve;
  }

  private side({ cell, from, to, openStart, openEnd, isUnexplored }: Side, index: number): Part {
    const isOpen = [
      [openStart, from],
      [openEnd, to],
    ].map(([open, vertex]) => open && this.geometry.vertices[vertex as number].cell !== undefined);
    const curve = this.outside(this.curves[index], [from, to], isOpen[0] ? 14 : 0.1, isOpen[1] ? 14 : 0.1);
    const between =
      isOpen.includes(true) || from === to
        ? undefined
        : ([this.nodes[from].name!, this.nodes[to].name!] as [string, string]);
    const ends = [curve[0], curve[3]]
      .filter((_, end) => isOpen[end])
      .map((at): Shape => ({
        kind: 'node',
        style: `${absence(isUnexplored)} corner`,
        form: 'circle',
        at,
        width: 8,
        height: 8,
      }));
    return this.part(cell, 'side', [
      {
        kind: cell === undefined ? 'line' : 'arrow',
        style:
          cell === undefined
            ? `${absence(isUnexplored)} face`
            : this.isHidden(cell)
              ? 'hidden edge cell'
              : 'edge cell',
        curves: [curve],
        between,
      },
      ...ends,
    ]);
  }

  private sideLabels(): TextShape[] {
    const { sides } = this.geometry;
    const classOf = parallelClasses(this.geometry);
    const drawn = [...sides.keys()].filter((side) => sides[side].cell !== undefined);
    const done = new Set<number>();
    const label = (group: number[]): TextShape[] => {
      const cell = sides[group[0]].cell!;
      const text = clipped(this.captions.names[this.cells[cell].events[0].event], LONGEST_LABEL);
      const [index, shape] =
        this.placer.along(
          group.map((side) => this.curves[side]),
          text,
          this.isHidden(cell) ? 'hidden event' : 'event',
        ) ?? [];
      if (shape) done.add(group[index!]);
      return shape ? [shape] : [];
    };
    const groups = [...new Set(drawn.map((side) => classOf[side]))].map((own) =>
      drawn.filter((side) => classOf[side] === own),
    );
    const first = groups.sort((a, b) => a.length - b.length).flatMap(label);
    this.isLabelled = first.length === groups.length;
    // Of sides that fan out, the eye cannot tell which is parallel to which, so each gets a label.
    const wantsOwn = (side: number): boolean =>
      sides.length <= MOST_LABELLED || !isStraight(this.curves[side]);
    return [
      ...first,
      ...drawn.filter((side) => !done.has(side) && wantsOwn(side)).flatMap((side) => label([side])),
    ];
  }

  private square({ cell, sides }: Square): Part {
    const [a, b, c, d] = sides.map((side) => this.curves[side]);
    // With two copies of one event the sides coincide in pairs, so a bulge stands for the folded half.
    const curves = (
      a === c && b === d ? [a, b, bulge(b[3], a[0], a[3])] : [a, b, d.toReversed(), c.toReversed()]
    ) as Curve[];
    const text = clipped(
      printConclist(
        this.cells[cell].events.map(({ event }) => ({ event })),
        { ...this.vocabulary, transitions: this.captions.names },
      ),
      LONGEST_LABEL,
    );
    const [x, y] = mean(curves.map((curve) => pointOn(curve, 0.5)));
    const label =
      this.geometry.squares.length <= 4
        ? this.placer.at(
            [
              [x, y],
              [x, y + 18],
              [x, y - 18],
            ],
            text,
            'conclist',
          )
        : undefined;
    return this.part(cell, 'square', [
      {
        kind: 'area',
        style: this.geometry.squares.length > MOST_OPAQUE ? 'faint square cell' : 'square cell',
        curves,
      },
      ...(label ? [label] : []),
    ]);
  }

  private joint({ sides, joint }: Square): Part[] {
    const [{ from }, { to }] = sides.map((side) => this.geometry.sides[side]);
    const end = this.nodes[to].at;
    const curve = straight(mix(mean(sides.map((side) => pointOn(this.curves[side], 0.5))), end, 0.25), end);
    return joint !== undefined
      ? [
          {
            title: 'joint terminator',
            classes: 'joint',
            cell: joint,
            shapes: [
              { kind: 'arrow', style: 'joint terminator', curves: [this.outside(curve, [from, to], 0.1, 2)] },
            ],
          },
        ]
      : [];
  }
}

function ruledOut({ shapes, title }: Part): Part {
  const styles: Record<string, string> = {
    node: 'ruled out vertex',
    arrow: 'ruled out edge',
    area: 'ruled out square',
  };
  return {
    title: `${title}, which time rules out`,
    classes: 'ruled-out',
    shapes: shapes.map((shape) => ({ ...shape, style: styles[shape.kind] ?? shape.style })),
  };
}

export interface AutomatonOptions extends CaptionOptions {
  /** Whether vertices have numbers, and a legend has their markings. By default that is so where markings are long or many. */
  short?: boolean;
  hasLegend?: boolean;
  path?: MarkedPath;
  signal?: AbortSignal;
}

export async function automatonPicture(
  graphviz: Graphviz,
  { header, cells: given, isPartOnly }: Drawable,
  options: AutomatonOptions,
): Promise<Picture> {
  const { short, hasLegend = true, path, signal } = options;
  const vocabulary = vocabularyOf(header);
  const captions = captionsOf({ ...header, labels: vocabulary }, options);
  // Of a part, no one knows yet what time rules out.
  const { cells, isWhole } =
    header.rules.time && !isPartOnly ? withRuledOut(header, given) : { cells: given, isWhole: !isPartOnly };
  const geometry = new Geometry(cells, !isWhole);
  const { vertices } = geometry;
  const initial = vertices.findIndex(({ cell }) => cell !== undefined && cells[cell].id === header.initial);
  const origin = Math.max(initial, 0);
  const clutter = (points: Point[]): number => clutterOf(points, geometry, origin);
  const [parallel, springs] = await Promise.all([
    withPauses(parallelLayout(geometry, origin), signal),
    springLayout(graphviz, geometry, origin),
  ]);
  const points =
    clutter(parallel) <= (geometry.squares.length > 0 ? PARALLEL_BONUS : 0.7) * clutter(springs)
      ? parallel
      : springs;

  const markings = vertices.map(
    ({ cell }) => cell !== undefined && printMultiset(cells[cell].marking, vocabulary.places),
  );
  const isShort =
    short ?? (vertices.length > MOST_LABELLED || markings.some((text) => text && text.length > 18));
  const nodeAt = (unit: number, vertex: number): NodeShape => {
    const [name, at, marking] = [`v${vertex}`, mix([0, 0], points[vertex], unit), markings[vertex]];
    if (marking === false)
      return {
        kind: 'node',
        style: `${absence(vertices[vertex].isUnexplored)} corner`,
        form: 'circle',
        name,
        at,
        width: 9,
        height: 9,
      };
    const text = isShort ? String(vertex) : clipped(marking, 4 * LONGEST_LABEL);
    return {
      kind: 'node',
      style: vertex === initial ? 'initial vertex' : 'vertex',
      form: 'pill',
      name,
      at,
      width: Math.max(22, widthOfText(text) + (isShort ? 6 : 14)),
      height: 22,
      text,
    };
  };
  const crowds = (nodes: NodeShape[]): boolean =>
    nodes.some(({ at, width }, i) =>
      nodes
        .slice(0, i)
        .some((other) => overlap(boxAround(at, width + (isShort ? 30 : 90), 52), boxOf(other))),
    );
  for (let unit = geometry.sides.length > MOST_LABELLED ? 130 : 90, tries = 12; ; unit *= 1.12, tries--) {
    await pause(signal);
    const nodes = vertices.map((_, vertex) => nodeAt(unit, vertex));
    if (crowds(nodes) && tries > 0) continue;
    const drawing = new AutomatonDrawing(geometry, vocabulary, cells, nodes, captions);
    const parts = drawing
      .parts(path)
      .map((part) => ((part.cell ?? 0) < given.length ? part : ruledOut(part)));
    if (!drawing.isLabelled && tries > 0) continue;
    const legend = markings.flatMap((marking, vertex) =>
      marking === false ? [] : `${vertex}: ${clipped(marking, 150)}`,
    );
    return {
      what: 'automaton',
      parts: isShort && hasLegend ? [...parts, legendUnder(parts, legend)] : parts,
    };
  }
}
