import { grouped } from '../base/count.js';
import { visiblePart, type Concurrency } from '../cells/concurrency.js';
import { vocabularyOf, type Header } from '../cells/header.js';
import { actionsOf, captionsOf, type CaptionOptions } from '../net/actions.js';
import { straight } from './curves.js';
import { clipped, rectangle, type Part, type Picture, type Point, type Shape } from './picture.js';

const SIDE = 640;
const LARGEST_FIELD = 26;
/** With more groups than this, a field stands for several. */
const MOST_FIELDS = 160;
/** The height that a label needs. */
const LINE = 15;
const MOST_NAMED_FIELDS = 64;
/** In characters. */
const [LONGEST_LABEL, LONGEST_LINE] = [36, 48];

/** How many of the pairs that a field stands for run together. */
type Share = 'all' | 'some' | 'none';

/** The rows that are equal. `ranks` are positions in the file, which mostly follows the structure of the net. */
function equalRows(matrix: Concurrency, ranks: readonly number[]): number[][] {
  const groups = new Map<string, number[]>();
  for (const event of [...ranks.keys()].sort((a, b) => ranks[a] - ranks[b])) {
    const row = Buffer.from(matrix.row(event)).toString('latin1');
    if (!groups.get(row)?.push(event)) groups.set(row, [event]);
  }
  return [...groups.values()];
}

/** A group in parts whose names each fit on a line. */
function inLines(group: readonly number[], names: readonly string[]): number[][] {
  const lines: number[][] = [];
  let length = Infinity;
  for (const event of group) {
    length += names[event].length + 2;
    if (length <= LONGEST_LINE + 2) lines.at(-1)!.push(event);
    else [lines[lines.length], length] = [[event], names[event].length + 2];
  }
  return lines;
}

function shareOf(matrix: Concurrency, rows: number[][], columns: number[][]): Share {
  const first = matrix.has(rows[0][0], columns[0][0]);
  const isEven = rows.every(([one]) => columns.every(([other]) => matrix.has(one, other) === first));
  return isEven ? (first ? 'all' : 'none') : 'some';
}

/**
 * Which visible transitions run together, as a matrix; or nothing if there are none. Rows are numbered, and the columns go by
 * those numbers.
 */
export function concurrencyPicture(
  whole: Concurrency,
  header: Pick<Header, 'net' | 'rules'>,
  options: CaptionOptions,
): Picture | undefined {
  const net = { ...header, labels: vocabularyOf(header) };
  const [captions, [actions]] = [captionsOf(net, options), actionsOf([net])];
  const { matrix, events } = visiblePart(whole, captions);
  if (events.length === 0) return undefined;
  // Transitions that share a name are labelled by their ids, which tell a reader nothing.
  const names = events.map((event) => {
    const [action, caption] = [actions, captions].map((each) => clipped(each.names[event], LONGEST_LABEL));
    return action === caption ? action : `${action} (${caption})`;
  });
  const equal = equalRows(
    matrix,
    events.map((event) => net.labels.documentIndex[event]),
  );
  const named = equal.flatMap((group) => inLines(group, names));
  const groups = named.length <= MOST_NAMED_FIELDS ? named : equal;
  const perField = Math.ceil(groups.length / MOST_FIELDS);
  const fields = Array.from({ length: Math.ceil(groups.length / perField) }, (_, i) =>
    groups.slice(i * perField, (i + 1) * perField),
  );
  const unit = Math.min(
    LARGEST_FIELD,
    Math.max(Math.floor(SIDE / fields.length), fields.length <= MOST_NAMED_FIELDS ? LINE : 0),
  );
  const side = unit * fields.length;
  const nameOf = (field: number[][], most = inLines(field.flat(), names)[0].length): string => {
    const all = field.flat();
    const shown = all.slice(0, most).map((row) => names[row]);
    return shown.join(', ') + (all.length > most ? ` and ${grouped(all.length - most)} more` : '');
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
      text([side + 8, unit * (i + 0.5)], nameOf(fields[i], perField > 1 ? 1 : undefined), 'start'),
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
  const hidden = captions.isHidden.filter(Boolean).length;
  if (hidden > 0)
    key.push(
      text(
        [0, side + 20 + 19 * keys.length],
        `hidden, and left out: ${grouped(hidden)} of the transitions`,
        'start',
      ),
    );
  return { what: 'concurrency', parts: [...rows, { shapes: [...axes, ...key] }] };
}
