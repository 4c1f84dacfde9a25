import { isStraight, samples, straight, type Curve, type Point } from './curves.js';

export type { Point };

/** The size of text, in the pixels that all coordinates are in. y grows downwards. */
export const FONT_SIZE = 13;

/** A node with a name that lines can end at. */
export interface NodeShape {
  kind: 'node';
  style: string;
  name?: string;
  at: Point;
  form: 'box' | 'pill' | 'circle' | 'diamond';
  width: number;
  height: number;
  text?: string;
}

export interface TextShape {
  kind: 'text';
  style: string;
  at: Point;
  text: string;
  /** A superscript. */
  exponent?: string;
  anchor?: 'start' | 'end';
  /** Whether it stands on a line, which it then interrupts. */
  isOnLine?: boolean;
}

/** Cubic curves end to end. `between` names the nodes whose centres a line of one curve would otherwise join. */
export interface LineShape {
  kind: 'line' | 'arrow' | 'area';
  style: string;
  curves: Curve[];
  between?: [string, string];
}

export type Shape = NodeShape | TextShape | LineShape;

/** Shapes that belong together, such as those of one cell. */
export interface Part {
  shapes: Shape[];
  classes?: string;
  cell?: number;
  /** For an event of a run, the positions of its starter and its terminator. */
  moves?: [number, number];
  title?: string;
}

/** A drawing in no format. The report, SVG files and TikZ are all made from this. Later parts lie on top. */
export interface Picture {
  what: 'automaton' | 'net' | 'plot' | 'concurrency' | 'run' | 'ipomset';
  parts: Part[];
}

export type Box = readonly [left: number, top: number, right: number, bottom: number];

export function widthOfText(text: string): number {
  const widthOfCharacter = (character: string): number =>
    character > '⹿'
      ? 1.05
      : /[A-Zmw@%&+#=<>]/.test(character)
        ? 0.8
        : /[ il.,:;()[\]|']/.test(character)
          ? 0.36
          : 0.62;
  return FONT_SIZE * [...text].reduce((sum, character) => sum + widthOfCharacter(character), 0);
}

export function clipped(text: string, most: number): string {
  const characters = [...text.replace(/\s/g, ' ')];
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : characters.join('');
}

export function boxAround([x, y]: Point, width: number, height: number): Box {
  return [x - width / 2, y - height / 2, x + width / 2, y + height / 2];
}

/** An `area` closes itself. */
export function polygon(kind: LineShape['kind'], style: string, corners: readonly Point[]): LineShape {
  return { kind, style, curves: corners.slice(1).map((corner, i) => straight(corners[i], corner)) };
}

export function rectangle(
  style: string,
  left: number,
  top: number,
  width: number,
  height: number,
): LineShape {
  const [right, bottom] = [left + width, top + height];
  const corners: Point[] = [
    [left, top],
    [right, top],
    [right, bottom],
    [left, bottom],
    [left, top],
  ];
  return polygon(style === 'axis' ? 'line' : 'area', style, corners);
}

export function boxOf(shape: Shape): Box {
  if (shape.kind === 'node') return boxAround(shape.at, shape.width, shape.height);
  if (shape.kind !== 'text')
    return unionOf(
      shape.curves
        .flatMap((curve) => (isStraight(curve) ? curve : samples(curve)))
        .map((point) => boxAround(point, 0, 0)),
    );
  const width = widthOfText(shape.text + (shape.exponent ?? ''));
  const shift = shape.anchor === 'start' ? width / 2 : shape.anchor === 'end' ? -width / 2 : 0;
  return boxAround([shape.at[0] + shift, shape.at[1]], width, FONT_SIZE + 3);
}

function unionOf(boxes: readonly Box[]): Box {
  return boxes.reduce(
    (a, b) => [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[2], b[2]), Math.max(a[3], b[3])],
    boxes[0] ?? [0, 0, 0, 0],
  );
}

export function overlap(a: Box, b: Box): boolean {
  return a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
}

export const hasStyle = ({ parts }: Picture, start: string): boolean =>
  parts.some(({ shapes }) => shapes.some(({ style }) => style.startsWith(start)));

export const boundsOf = (parts: readonly Part[]): Box =>
  unionOf(parts.flatMap(({ shapes }) => shapes.map(boxOf)));

/** Lines of text under some parts, in as many columns as fit. */
export function legendUnder(parts: readonly Part[], lines: readonly string[]): Part {
  const [left, , right, bottom] = boundsOf(parts);
  const width = 24 + lines.reduce((most, line) => Math.max(most, widthOfText(line)), 0);
  const rows = Math.ceil(lines.length / Math.max(1, Math.floor((right - left) / width)));
  return {
    shapes: lines.map((text, i) => ({
      kind: 'text',
      style: 'legend',
      anchor: 'start',
      text,
      at: [left + width * Math.floor(i / rows), bottom + 26 + 17 * (i % rows)],
    })),
  };
}
