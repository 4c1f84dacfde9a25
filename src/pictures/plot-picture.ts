import { abbreviated, log10, type Count } from '../base/count.js';
import { straight } from './curves.js';
import { clipped, type Part, type Picture, type Point, type Shape } from './picture.js';

const [WIDTH, HEIGHT] = [520, 300];
const FORMS = ['circle', 'box', 'diamond'] as const;
/** With more dimensions than this, the marks would hide the lines. */
const MOST_MARKED = 60;

export const SERIES_COLOURS = [
  '#2466b0',
  '#e07b00',
  '#2a9147',
  '#c62828',
  '#7d4fb3',
  '#7a5230',
  '#d957a8',
  '#5c6877',
  '#9aa000',
  '#12a3b4',
  '#111111',
  '#8db8ea',
  '#f0b94d',
];

/** Round numbers from 0 to at least `most`. */
function ticksTo(most: number): number[] {
  const magnitude = 10 ** Math.max(0, Math.floor(Math.log10(most / 10)));
  const step = [1, 2, 5, 10].map((factor) => factor * magnitude).find((candidate) => most / candidate <= 12)!;
  return Array.from({ length: Math.ceil(most / step) + 1 }, (_, i) => i * step);
}

interface Series {
  name: string;
  cellsByDim: readonly Count[];
  /** Its maximal cells, which only the report shows. */
  maximal?: readonly Count[];
}

/** Such as 1.234×10⁵⁶, for where there can be no markup. */
function withSuperscript(count: Count): string {
  return abbreviated(count).replace(/\^(\d+)/, (_, digits: string) =>
    [...digits].map((digit) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)]).join(''),
  );
}

/** The paper's plot: cells by dimension on a log scale, one line for each net. It goes by exponents, so no count is too large. */
export function plotPicture(nets: readonly Series[]): Picture {
  const series = nets.flatMap(({ name, cellsByDim, maximal }, net) => [
    { name, cellsByDim, net, classes: undefined },
    ...(maximal
      ? [
          {
            name: nets.length > 1 ? `${name}, maximal` : 'maximal cells',
            cellsByDim: maximal,
            net,
            classes: 'maximal',
          },
        ]
      : []),
  ]);
  const exponents = series.map(({ cellsByDim }) => cellsByDim.map(log10));
  const top = series.reduce((most, { cellsByDim }) => Math.max(most, cellsByDim.length - 1), 1);
  const [dimensions, powers] = [ticksTo(top), ticksTo(exponents.flat().reduce((a, b) => Math.max(a, b), 1))];
  const at = (dimension: number, exponent: number): Point => [
    12 + ((WIDTH - 24) * dimension) / dimensions.at(-1)!,
    -8 - ((HEIGHT - 8) * exponent) / powers.at(-1)!,
  ];
  const line = (style: string, ...points: Point[]): Shape => ({
    kind: 'line',
    style,
    curves: points.slice(1).map((point, i) => straight(points[i], point)),
  });
  const axes: Shape[] = [
    ...powers.flatMap((power): Shape[] => {
      const [, y] = at(0, power);
      return [
        line('grid line', [0, y], [WIDTH, y]),
        { kind: 'text', style: 'tick', anchor: 'end', at: [-6, y], text: '10', exponent: String(power) },
      ];
    }),
    ...dimensions.flatMap((dimension): Shape[] => {
      const [x] = at(dimension, 0);
      return [
        line('axis', [x, 0], [x, 4]),
        { kind: 'text', style: 'tick', at: [x, 15], text: String(dimension) },
      ];
    }),
    line('axis', [0, -HEIGHT], [0, 0], [WIDTH, 0]),
    { kind: 'text', style: 'tick', at: [WIDTH / 2, 36], text: 'dimension' },
    { kind: 'text', style: 'tick', at: [-12, -HEIGHT - 20], text: 'cells' },
  ];
  const parts = series.flatMap(({ name, cellsByDim, net, classes }, index): Part[] => {
    const style = `series ${(net % SERIES_COLOURS.length) + 1}`;
    const mark = (point: Point): Shape => ({
      kind: 'node',
      style,
      form: FORMS[net % FORMS.length],
      at: point,
      width: 6,
      height: 6,
    });
    const shown = [...cellsByDim.keys()].filter((dimension) => cellsByDim[dimension] > 0);
    const pointOf = (dimension: number): Point => at(dimension, exponents[index][dimension]);
    const y = -HEIGHT + 8 + 19 * index;
    const key: Shape[] = [
      line(style, [WIDTH + 16, y], [WIDTH + 40, y]),
      mark([WIDTH + 28, y]),
      { kind: 'text', style: 'legend', anchor: 'start', at: [WIDTH + 46, y], text: clipped(name, 50) },
    ];
    // A line does not bridge a dimension that has no cell.
    const runs: number[][] = [];
    for (const dimension of shown) {
      if (cellsByDim[dimension - 1] > 0) runs.at(-1)!.push(dimension);
      else runs.push([dimension]);
    }
    const ends = new Set(runs.flatMap((run) => [run[0], run.at(-1)]));
    const marked = shown.filter((dimension) => top <= MOST_MARKED || ends.has(dimension));
    return [
      {
        classes,
        shapes: [
          ...runs.filter(({ length }) => length > 1).map((run) => line(style, ...run.map(pointOf))),
          ...key,
        ],
      },
      ...marked.map((dimension) => ({
        classes: classes ?? 'count',
        title: `${name}: ${withSuperscript(cellsByDim[dimension])}`,
        shapes: [mark(pointOf(dimension))],
      })),
    ];
  });
  return { what: 'plot', parts: [{ shapes: axes }, ...parts] };
}
