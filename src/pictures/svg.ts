import { markup, Markup } from './markup.js';
import { isStraight, pointOn } from './curves.js';
import {
  boundsOf,
  boxOf,
  FONT_SIZE,
  type NodeShape,
  type Part,
  type Picture,
  type Point,
  type Shape,
} from './picture.js';
import { SERIES_COLOURS } from './plot-picture.js';

const MARGIN = 12;
/** In the report, text stays at least 10 pixels high. A picture that does not fit then is scrolled. */
const LEAST_SCALE = 0.8;
/** From the middle of a line of text to its baseline. `dominant-baseline` would do, but librsvg ignores it. */
const TO_BASELINE = 0.35 * FONT_SIZE;

/** A style is one class. */
export const PICTURE_STYLE = `
.picture { font: ${FONT_SIZE}px Helvetica, Arial, sans-serif; }
.picture text { fill: #1d2733; stroke: none; pointer-events: none; }
.picture path { fill: none; stroke: #39424e; stroke-width: 1.3; }
.picture .head { fill: #39424e; stroke: none; }
.picture .hit { stroke: transparent !important; stroke-width: 12 !important; }
.picture rect, .picture ellipse { fill: #fff; stroke: #39424e; stroke-width: 1.2; }
.picture .gap { stroke: none; }
.picture .initial-vertex { stroke-width: 2.8; }
.picture .square-cell { fill: #2466b0; fill-opacity: 0.13; stroke: none; }
.picture .faint-square-cell { fill: #2466b0; fill-opacity: 0.05; stroke: none; }
.picture .conclist { fill: #2466b0; }
.picture .event, .picture .hidden-event { font-style: italic; }
.picture .event, .picture .hidden-event, .picture .place-name { paint-order: stroke; stroke: #fff; stroke-width: 3; stroke-linejoin: round; }
.picture path.joint-terminator { stroke-width: 2.8; }
.picture .missing-face { stroke-dasharray: 3 5; }
.picture .missing-face, .picture .missing-corner { stroke: #c62828; stroke-width: 1.6; }
.picture .unexplored-face { stroke-dasharray: 1 4; }
.picture .unexplored-face, .picture .unexplored-corner { stroke: #9aa4b0; }
.picture .hidden-edge-cell { stroke: #9aa4b0; stroke-dasharray: 7 3; }
.picture .hidden-event, .picture .hidden-bar-text { fill: #6b7683; }
.picture .path-step, .picture .path-step + .head { stroke: #d96d00; stroke-width: 2.4; }
.picture .cycle-step, .picture .cycle-step + .head { stroke: #7b3fb0; stroke-width: 2.4; }
.picture .bar, .picture .ended-event, .picture .running-event { fill: #dce9f8; stroke: #2466b0; stroke-width: 1; }
.picture .running-event { stroke-width: 2.6; }
.picture .hidden-bar { fill: #f1f3f5; stroke: #9aa4b0; stroke-width: 1; stroke-dasharray: 4 2; }
.picture .repeated-part { fill: #7b3fb0; fill-opacity: 0.15; stroke: none; }
.picture .ruled-out-vertex, .picture .ruled-out-edge { stroke: #d98880; stroke-dasharray: 4 3; }
.picture .ruled-out-square { fill: #c62828; fill-opacity: 0.07; stroke: none; }
.picture .ruled-out .head, .picture .ruled-out text { fill: #c9756c; }
.picture .time-line { stroke-width: 1; }
.picture .transition { fill: #eceff3; }
.picture .hidden-transition { fill: #b4bcc6; stroke-dasharray: 4 2; }
.picture .token { fill: #1d2733; stroke: none; }
.picture .read-arc { stroke-dasharray: 5 3; }
.picture .reset-arc { stroke-width: 2.4; }
.picture .all-together { fill: #2466b0; stroke: none; shape-rendering: crispEdges; }
.picture .some-together { fill: #a9c6e8; stroke: none; shape-rendering: crispEdges; }
.picture .maximal path { stroke-dasharray: 5 3; }
.picture .maximal :not(path):not(text) { fill: #fff !important; }
.picture .grid-line { stroke: #d8dee6; stroke-width: 1; }
${SERIES_COLOURS.map((colour, i) => `.picture .series-${i + 1} { stroke: ${colour}; stroke-width: 1.6; } .picture .series-${i + 1}:not(path) { fill: ${colour}; }`).join('\n')}
`;

/** The rules that name no class, or one that some parts have. */
function styleFor(parts: readonly Part[]): Markup {
  const used = new Set(
    parts.flatMap(({ shapes, classes = '' }) => [...classes.split(' '), ...shapes.map(classOf)]),
  );
  const isUsed = (rule: string): boolean => {
    const classes = [...rule.matchAll(/\.picture \w*\.([\w-]+)/g)].map(([, name]) => name);
    return (
      classes.length === 0 || classes.some((name) => used.has(name) || name === 'head' || name === 'gap')
    );
  };
  return new Markup(PICTURE_STYLE.split('\n').filter(isUsed).join('\n'));
}

const classOf = ({ style }: Shape): string => style.replaceAll(' ', '-');
const xy = ([x, y]: Point): Markup => markup`${x},${y} `;
/** XML cannot hold these at all. */
const legible = (text = ''): string => text.replace(/[\p{Cc}\ufffe\uffff]/gu, ' ');

function nodeMarkup({ at: [x, y], form, width, height, text }: NodeShape, style: string): Markup {
  const [w, h] = [width / 2, height / 2];
  const outline =
    form === 'circle'
      ? markup`<ellipse class="${style}" cx="${x}" cy="${y}" rx="${w}" ry="${h}"/>`
      : markup`<rect class="${style}" x="${x - w}" y="${y - h}" width="${width}" height="${height}" rx="${form === 'pill' ? h : 0}"${form === 'diamond' && markup` transform="rotate(45 ${x} ${y})"`}/>`;
  return markup`${outline}${text !== undefined && markup`<text x="${x}" y="${y + TO_BASELINE}" text-anchor="middle">${legible(text)}</text>`}`;
}

function shapeMarkup(shape: Shape, isClickable: boolean): Markup {
  const style = classOf(shape);
  if (shape.kind === 'node') return nodeMarkup(shape, style);
  if (shape.kind === 'text') {
    const exponent =
      shape.exponent !== undefined && markup`<tspan dy="-5" font-size="10">${shape.exponent}</tspan>`;
    const [left, top, right, bottom] = boxOf(shape);
    const gap =
      shape.isOnLine &&
      markup`<rect class="gap" x="${left - 1}" y="${top + 1}" width="${right - left + 2}" height="${bottom - top - 2}" rx="4"/>`;
    return markup`${gap}<text class="${style}" x="${shape.at[0]}" y="${shape.at[1] + TO_BASELINE}" text-anchor="${shape.anchor ?? 'middle'}">${legible(shape.text)}${exponent}</text>`;
  }
  const { kind, curves } = shape;
  const path = markup`M${xy(curves[0][0])}${curves.map((curve) => (isStraight(curve) ? markup`L${xy(curve[3])}` : markup`C${curve.slice(1).map(xy)}`))}${kind === 'area' && 'Z'}`;
  const [[x, y], [u, v]] = [curves.at(-1)![3], pointOn(curves.at(-1)!, 0.9)];
  const head =
    kind === 'arrow' &&
    markup`<path class="head" d="M1,0L-8,3.5L-6,0L-8,-3.5Z" transform="translate(${x},${y}) rotate(${(180 * Math.atan2(y - v, x - u)) / Math.PI})"/>`;
  return markup`${isClickable && kind === 'arrow' && markup`<path class="hit" d="${path}"/>`}<path class="${style}" d="${path}"/>${head}`;
}

/** As a file, it has its own style. Otherwise it is for the report, whose cells can be clicked. */
export function svgOf({ what, parts }: Picture, isFile: boolean): Markup {
  const [left, top, right, bottom] = boundsOf(parts);
  const [width, height] = [right - left + 2 * MARGIN, bottom - top + 2 * MARGIN];
  const group = ({ shapes, classes, cell, moves, title }: Part): Markup =>
    markup`<g${classes && markup` class="${classes}"`}${cell !== undefined && markup` data-cell="${cell}"`}${moves && !isFile && markup` data-moves="${moves.join()}"`}>${title && markup`<title>${legible(title)}</title>`}${shapes.map((shape) => shapeMarkup(shape, !isFile && cell !== undefined))}</g>\n`;
  const size = isFile
    ? markup`xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}"`
    : markup`style="min-width:${LEAST_SCALE * width}px;max-width:${1.25 * width}px"`;
  return markup`<svg ${size} class="picture ${what}" viewBox="${left - MARGIN} ${top - MARGIN} ${width} ${height}" role="img" aria-label="the ${what}">${isFile && markup`<style>${styleFor(parts)}</style>`}\n${parts.map(group)}</svg>\n`;
}
