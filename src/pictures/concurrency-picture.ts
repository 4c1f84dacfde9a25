import { grouped } from '../base/count.js';
import type { Concurrency } from '../cells/concurrency.js';
import type { Labels } from '../net/labels.js';
import { straight } from './curves.js';
import { clipped, type Part, type Picture, type Point, type Shape } from './picture.js';

const SIDE = 640;
const LARGEST_FIELD = 26;
/** With more groups than this, a field stands for several. */
const MOST_FIELDS = 160;
/** The height that a label needs. */
const LINE = 15;
const LONGEST_LABEL = 30;

/** How many of the pairs that a field stands for run together. */
type Share = 'all' | 'some' | 'none';

/** The transitions whose rows are equal, in the order of the file, which mostly follows the structure of the net. */
function equalRows(matrix: Concurrency, { documentIndex }: Labels): number[][] {
  const groups = new Map<string, number[]>();
  for (const event of [...documentIndex.keys()].sort((a, b) => documentIndex[a] - documentIndex[b])) {
    const row = Buffer.from(matrix.row(event)).toString('latin1');
    if (!groups.get(row)?.push(event)) groups.set(row, [event]);
  }
  return [...groups.values()];
}

function rectangle(style: string, left: number, top: number, width: number, height: number): Shape {
  const corners: Point[] = [
    [left, top],
    [left + width, top],
    [left + width, top + height],
    [left, top + height],
    [left, top],
  ];
  return {
    kind: style === 'axis' ? 'line' : 'area',
    style,
    curves: corners.slice(1).map((corner, i) => straight(corners[i], corner)),
  };
}

function shareOf(matrix: Concurrency, rows: number[][], columns: number[][]): Share {
  const first = matrix.has(rows[0][0], columns[0][0]);
  const isEven = rows.every(([one]) => columns.every(([other]) => matrix.has(one, other) === first));
  return isEven ? (first ? 'all' : 'none') : 'some';
}

/** Which transitions run together, as a matrix. Rows are numbered, and the columns go by those numbers. */
export function concurrencyPicture(matrix: Concurrency, labels: Labels): Picture {
  const groups = equalRows(matrix, labels);
  const perField = Math.ceil(groups.length / MOST_FIELDS);
  const fields = Array.from({ length: Math.ceil(groups.length / perField) }, (_, i) =>
    groups.slice(i * perField, (i + 1) * perField),
  );
  const unit = Math.min(
    LARGEST_FIELD,
    Math.max(Math.floor(SIDE / fields.length), fields.length <= 64 ? LINE : 0),
  );
  const side = unit * fields.length;
  const nameOf = (field: number[][], most: number): string => {
    const events = field.flat();
    const shown = events.slice(0, most).map((event) => clipped(labels.transitions[event], LONGEST_LABEL));
    return shown.join(', ') + (events.length > most ? ` and ${grouped(events.length - most)} more` : '');
  };
  const rows = fields.map((row, y): Part => {
    const shares = fields.map((column) => shareOf(matrix, row, column));
    const starts = [...shares.keys()].filter((x) => shares[x] !== shares[x - 1]);
    const shapes = starts.flatMap((x, i) =>
      shares[x] === 'none'
        ? []
        : rectangle(
            `${shares[x]} together`,
            unit * x,
            unit * y,
            unit * ((starts[i + 1] ?? shares.length) - x),
            unit,
          ),
    );
    return { shapes, title: `${y + 1}: ${nameOf(row, 12)}` };
  });
  const every = (room: number): number[] =>
    [...fields.keys()].filter((i) => i % Math.ceil(room / unit) === 0);
  const text = (at: Point, content: string, anchor?: 'start' | 'end'): Shape => ({
    kind: 'text',
    style: 'tick',
    at,
    text: content,
    anchor,
  });
  const grid =
    unit < LINE
      ? []
      : fields
          .slice(1)
          .flatMap((_, i) => [
            straight([0, unit * (i + 1)], [side, unit * (i + 1)]),
            straight([unit * (i + 1), 0], [unit * (i + 1), side]),
          ]);
  const axes: Shape[] = [
    ...grid.map((curve): Shape => ({ kind: 'line', style: 'grid line', curves: [curve] })),
    rectangle('axis', 0, 0, side, side),
    ...every(LINE).flatMap((i) => [
      text([-6, unit * (i + 0.5)], String(i + 1), 'end'),
      text([side + 8, unit * (i + 0.5)], nameOf(fields[i], perField > 1 ? 1 : 2), 'start'),
    ]),
    ...every(9 * String(fields.length).length + 6).map((i) => text([unit * (i + 0.5), -11], String(i + 1))),
  ];
  const keys: [style: string, meaning: string][] = [
    ['all together', perField > 1 ? 'all of these pairs run together' : 'run together in some cell'],
  ];
  if (perField > 1) keys.push(['some together', `some do: each row stands for ${perField} different ones`]);
  const key = keys.flatMap(([style, meaning], i) => [
    rectangle(style, 0, side + 14 + 19 * i, 12, 12),
    text([18, side + 20 + 19 * i], meaning, 'start'),
  ]);
  return { what: 'concurrency', parts: [...rows, { shapes: [...axes, ...key] }] };
}
