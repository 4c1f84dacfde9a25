import type { Viz } from '@viz-js/viz';
import type { Header, Vocabulary } from '../cells/header.js';
import type { CellRecord } from '../cells/record.js';
import { printMultiset } from '../net/multiset.js';
import { printCell } from '../sinks/text/notation.js';
import { bent, bulge, type Curve, mean, mix, pointOn, samples } from './curves.js';
import { Geometry, type Side, type Square } from './geometry.js';
import { type Markup, markup } from './html.js';
import { place, type Point } from './placement.js';

const CHARACTER = 7.2;
const LONGEST_LABEL = 26;
const MOST_LABELLED = 40;

const xy = ([x, y]: Point): Markup => markup`${x},${y}`;
const clipped = (text: string): string =>
  text.length > LONGEST_LABEL ? `${[...text].slice(0, LONGEST_LABEL - 1).join('')}…` : text;

/** The automaton as the paper draws it: 0-cells are vertices, 1-cells arrows, and 2-cells filled squares. */
class Picture {
  private readonly geometry: Geometry;
  private readonly labels: string[];
  private readonly points: Point[];
  private readonly curves: Curve[];

  constructor(
    viz: Viz,
    private readonly header: Header,
    private readonly vocabulary: Vocabulary,
    private readonly cells: readonly CellRecord[],
  ) {
    const geometry = (this.geometry = new Geometry(cells));
    const { vertices, sides } = geometry;
    const texts = vertices.map(({ cell }) =>
      cell === undefined ? '' : printMultiset(cells[cell].marking, vocabulary.places),
    );
    const labelled = vertices.length <= MOST_LABELLED && texts.every((text) => text.length <= LONGEST_LABEL);
    this.labels = labelled ? texts : texts.map(() => '');
    const unit = Math.max(
      labelled ? 150 : 110,
      ...(Math.max(cells.length, vocabulary.transitions.length) <= MOST_LABELLED
        ? vocabulary.transitions.map((label) => CHARACTER * clipped(label).length + 110)
        : []),
      1.3 * CHARACTER * Math.max(...this.labels.map(({ length }) => length)) + 70,
    );
    const initial = vertices.findIndex(({ cell }) => cell !== undefined && cells[cell].id === header.initial);
    this.points = place(viz, geometry, initial).map(([x, y]) => [unit * x, unit * y]);
    this.curves = sides.map((side) => this.curveOf(side));
  }

  render(): Markup {
    const { vertices, sides, squares } = this.geometry;
    const all = [
      ...this.curves.flatMap(samples),
      ...this.points.flatMap(([x, y], i): Point[] => [
        [x - this.halfWidth(i), y],
        [x + this.halfWidth(i), y],
      ]),
    ];
    const [left, top] = [0, 1].map(
      (axis) => all.reduce((least, point) => Math.min(least, point[axis]), Infinity) - 36,
    );
    const [right, bottom] = [0, 1].map(
      (axis) => all.reduce((most, point) => Math.max(most, point[axis]), -Infinity) + 36,
    );
    const [width, height] = [right - left, bottom - top];
    return markup`<svg class="automaton" viewBox="${left} ${top} ${width} ${height}" style="max-width:${1.35 * width}px" role="img" aria-label="the automaton">
${squares.map((square) => this.square(square))}${squares.map((square) => this.joint(square))}${sides.map((side, i) => this.side(side, i))}${vertices.map((_, i) => this.vertex(i))}</svg>`;
  }

  /** Sides between the same two vertices fan out, and a loop points away from the middle of the picture. */
  private curveOf(side: Side): Curve {
    const [a, b] = [this.points[side.from], this.points[side.to]];
    const parallel = this.geometry.sides.filter(
      ({ from, to }) => (from === side.from && to === side.to) || (from === side.to && to === side.from),
    );
    const rank = parallel.indexOf(side);
    if (side.from === side.to) {
      const centre = mean(this.points);
      const angle = Math.atan2(a[1] - centre[1] - 1, a[0] - centre[0]) + 1.3 * rank;
      const reach = (turn: number): Point => [
        a[0] + 110 * Math.cos(angle + turn),
        a[1] + 110 * Math.sin(angle + turn),
      ];
      return [a, reach(-0.5), reach(0.5), b];
    }
    const bend = 0.3 * (rank - (parallel.length - 1) / 2) * (side.from < side.to ? 1 : -1);
    return bent(a, b, bend);
  }

  private halfWidth(vertex: number): number {
    return this.labels[vertex] === '' ? 7 : 10 + (CHARACTER * this.labels[vertex].length) / 2;
  }

  private cell(cell: number, kind: string, content: Markup): Markup {
    return markup`<g class="cell ${kind}" data-cell="${cell}"><title>${printCell(this.cells[cell], this.vocabulary)}</title>${content}</g>\n`;
  }

  private vertex(vertex: number): Markup {
    const { cell } = this.geometry.vertices[vertex];
    const [[x, y], label, half] = [this.points[vertex], this.labels[vertex], this.halfWidth(vertex)];
    if (cell === undefined)
      return markup`<circle class="missing" cx="${x}" cy="${y}" r="5"><title>missing corner</title></circle>\n`;
    const height = label === '' ? 14 : 24;
    const shape = markup`<rect x="${x - half}" y="${y - height / 2}" width="${2 * half}" height="${height}" rx="${height / 2}"/>`;
    return this.cell(
      cell,
      this.cells[cell].id === this.header.initial ? 'vertex initial' : 'vertex',
      markup`${shape}<text x="${x}" y="${y}">${label}</text>`,
    );
  }

  /** The part of a curve outside its two vertices. */
  private between(curve: Curve, from: number, to: number, gaps: Point): Point[] {
    const clear = ([x, y]: Point, vertex: number, gap: number): boolean =>
      Math.abs(x - this.points[vertex][0]) > this.halfWidth(vertex) + gap ||
      Math.abs(y - this.points[vertex][1]) > (this.labels[vertex] === '' ? 7 : 12) + gap;
    const outside = samples(curve).filter(
      (point) => clear(point, from, gaps[0]) && clear(point, to, gaps[1]),
    );
    return outside.length > 1 ? outside : samples(curve);
  }

  private arrow(points: Point[]): Markup {
    const [[x, y], [u, v]] = [points.at(-1)!, points.at(-2)!];
    const degrees = (180 * Math.atan2(y - v, x - u)) / Math.PI;
    const line = points
      .filter((_, i) => i % 3 === 0 || i === points.length - 1)
      .map((point) => markup`${xy(point)} `);
    return markup`<polyline class="hit" points="${line}"/><polyline points="${line}"/><path class="head" d="M1,0L-9,4L-9,-4Z" transform="translate(${x},${y}) rotate(${degrees})"/>`;
  }

  private side({ cell, from, to, openStart, openEnd }: Side, index: number): Markup {
    const points = this.between(this.curves[index], from, to, [openStart ? 14 : 1, openEnd ? 14 : 2]);
    if (cell === undefined)
      return markup`<polyline class="missing" points="${points.map((point) => markup`${xy(point)} `)}"><title>missing face</title></polyline>\n`;
    const open = (point: Point, vertex: number): Markup | false =>
      this.geometry.vertices[vertex].cell !== undefined &&
      markup`<circle class="missing" cx="${point[0]}" cy="${point[1]}" r="4.5"/>`;
    const [x, y] = points[Math.floor(0.46 * points.length)];
    const label =
      this.cells.length <= 4 * MOST_LABELLED
        ? clipped(this.vocabulary.transitions[this.cells[cell].events[0].event])
        : '';
    return this.cell(
      cell,
      'side',
      markup`${this.arrow(points)}${openStart && open(points[0], from)}${openEnd && open(points.at(-1)!, to)}<text x="${x}" y="${y}">${label}</text>`,
    );
  }

  private square({ cell, sides }: Square): Markup {
    const [a, b, c, d] = sides.map((side) => this.curves[side]);
    // With two copies of one event the sides coincide in pairs, so a bulge stands for the folded half.
    const border =
      a === c && b === d ? [a, b, bulge(b[3], a[0], a[3])] : [a, b, d.toReversed(), c.toReversed()];
    const outline = border.map(
      ([start, ...rest]) => markup`L${xy(start)}C${rest.map((point) => markup`${xy(point)} `)}`,
    );
    const [x, y] = mean(border.map((curve) => pointOn(curve as Curve, 0.5)));
    const label =
      this.geometry.squares.length <= 4
        ? clipped(
            `[${this.cells[cell].events.map(({ event }) => this.vocabulary.transitions[event]).join(', ')}]`,
          )
        : '';
    return this.cell(
      cell,
      'square',
      markup`<path d="M${xy(a[0])}${outline}Z"/><text x="${x}" y="${y}">${label}</text>`,
    );
  }

  private joint({ sides, joint }: Square): Markup | false {
    const [{ from }, { to }] = sides.map((side) => this.geometry.sides[side]);
    const centre = mean(sides.map((side) => pointOn(this.curves[side], 0.5)));
    const [start, end] = [mix(centre, this.points[to], 0.2), this.points[to]];
    return (
      joint &&
      markup`<g class="joint"><title>joint terminator</title>${this.arrow(this.between([start, start, end, end], from, to, [0, 2]))}</g>\n`
    );
  }
}

export function automatonPicture(
  viz: Viz,
  header: Header,
  vocabulary: Vocabulary,
  cells: readonly CellRecord[],
): Markup {
  return new Picture(viz, header, vocabulary, cells).render();
}
