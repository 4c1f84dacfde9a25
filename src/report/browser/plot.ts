import { dot, line, plot } from '@observablehq/plot';
import type { PageData } from '../page-data.js';

const COLOURS = [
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

function powerOfTen(exponent: number): string {
  return exponent < 4
    ? String(10 ** exponent)
    : `10${String(exponent).replace(/\d/g, (digit) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[+digit])}`;
}

/** The paper's plot: cells by dimension on a log scale, one line for each net. */
export function plotCells(points: PageData['plot']): Element {
  const nets = [...new Set(points.map(({ net }) => net))];
  const top = points.reduce((most, { dimension }) => Math.max(most, dimension), 1);
  const most = Math.ceil(points.reduce((largest, { exponent }) => Math.max(largest, exponent), 1));
  const channels = { x: 'dimension', y: 'exponent' };
  return plot({
    width: nets.length > 1 ? 1100 : 640,
    height: nets.length > 1 ? 520 : 300,
    marginLeft: 56,
    marginBottom: 44,
    marginTop: 32,
    style: { fontSize: '14px' },
    x: {
      label: 'dimension',
      domain: [0, top],
      inset: 14,
      tickFormat: 'd',
      ticks: Math.min(top, 16),
      labelAnchor: 'center',
      labelArrow: false,
    },
    y: {
      label: 'cells',
      ticks: Math.min(most, 10),
      tickFormat: powerOfTen,
      grid: true,
      domain: [0, most],
      insetBottom: 8,
      labelArrow: false,
    },
    color: { type: 'categorical', domain: nets, range: COLOURS },
    symbol: {
      domain: nets,
      legend: nets.length > 1,
      columns: '230px',
      style: { fontSize: '14px' },
    } as object,
    marks: [
      line(points, { ...channels, stroke: 'net', strokeWidth: 2 }),
      dot(points, {
        ...channels,
        fill: 'net',
        symbol: 'net',
        r: top > 60 ? 1.5 : 4.5,
        title: ({ net, text }: PageData['plot'][number]) => `${net}: ${text}`,
      }),
    ],
  });
}
