import { isStraight } from './curves.js';
import { boundsOf, type Part, type Picture, type Point, type Shape } from './picture.js';
import { SERIES_COLOURS } from './plot-picture.js';
import { texText } from './tex-text.js';

/** Text of 13 pixels is about as large as 9 points. */
const CM_PER_PIXEL = 0.0235;
/** TeX has no length beyond 575 cm, and to put an arrow on a curve, TikZ takes up to four times a coordinate. */
const FARTHEST_CM = 140;

const rgb = (hex: string): string =>
  `{rgb,255:red,${parseInt(hex.slice(1, 3), 16)};green,${parseInt(hex.slice(3, 5), 16)};blue,${parseInt(hex.slice(5), 16)}}`;

/** A picture defines those that it uses. None needs a library. */
const STYLES: Record<string, string> = {
  vertex: 'draw, fill=white, rounded corners=2.4mm, minimum size=5mm, inner xsep=1.2mm, inner ysep=0',
  'initial vertex': 'vertex, very thick',
  'edge cell': '-stealth',
  'square cell': 'black, opacity=0.12',
  'faint square cell': 'black, opacity=0.035',
  'joint terminator': '-stealth, very thick',
  'missing face': 'red!80!black, dashed',
  'missing corner': 'circle, draw=red!80!black, fill=white, minimum size=2mm',
  'unexplored face': 'black!40, dotted',
  'unexplored corner': 'circle, draw=black!40, fill=white, minimum size=2mm',
  'hidden edge cell': '-stealth, black!45, dashed',
  'hidden event': 'font=\\small\\itshape, black!60',
  'path step': '-stealth, orange!90!black, very thick',
  'cycle step': '-stealth, violet, very thick',
  bar: 'draw=black, fill=black!10',
  'hidden bar': 'draw=black!45, dashed, fill=white',
  'bar text': '',
  'hidden bar text': 'black!60',
  'repeated part': 'violet, opacity=0.15',
  'ruled out vertex':
    'draw=red!50, text=red!60, dashed, fill=white, rounded corners=2.4mm, minimum size=5mm, inner xsep=1.2mm',
  'ruled out edge': '-stealth, red!50, dashed',
  'ruled out square': 'red, opacity=0.07',
  'time line': '-stealth',
  'ended event': 'draw, fill=white, minimum size=5mm, inner xsep=1.2mm',
  'running event': 'draw, very thick, fill=white, minimum size=5mm, inner xsep=1.2mm',
  before: '-stealth',
  'hidden transition':
    'draw, dashed, fill=black!30, minimum width=7.4mm, minimum height=5.5mm, inner xsep=1mm',
  event: 'font=\\small\\itshape',
  conclist: 'black!70',
  legend: 'font=\\footnotesize',
  place: 'circle, draw, minimum size=7.8mm',
  'place name': '',
  token: 'circle, fill, minimum size=1.6mm',
  tokens: '',
  transition: 'draw, fill=black!8, minimum width=7.4mm, minimum height=5.5mm, inner xsep=1mm',
  arc: '-stealth',
  'read arc': 'dashed',
  'reset arc': '-stealth, very thick',
  'inhibitor arc': '',
  'inhibitor tip': 'circle, draw, fill=white, minimum size=1.9mm',
  weight: '',
  axis: '',
  'grid line': 'black!15',
  'all together': 'black!75',
  'some together': 'black!25',
  tick: '',
  ...Object.fromEntries(
    SERIES_COLOURS.map((colour, i) => [`series ${i + 1}`, `color=${rgb(colour)}, thick`]),
  ),
};

const MARKS = {
  circle: 'circle, fill, minimum size=1.5mm',
  box: 'fill, minimum size=1.3mm',
  diamond: 'fill, rotate=45, minimum size=1.3mm',
  pill: '',
};

/** A picture that reaches too far is centred on the origin, and if that is not enough, scaled down. */
function frameOf(parts: readonly Part[]): { origin: Point; scale: number } {
  const bounds = boundsOf(parts);
  const [left, top, right, bottom] = bounds;
  if (bounds.every((pixels) => CM_PER_PIXEL * Math.abs(pixels) <= FARTHEST_CM))
    return { origin: [0, 0], scale: 1 };
  const reach = (CM_PER_PIXEL * Math.max(right - left, bottom - top)) / 2;
  return {
    origin: [(left + right) / 2, (top + bottom) / 2],
    scale: Math.min(1, Math.floor((1e4 * FARTHEST_CM) / reach) / 1e4),
  };
}

function statement(shape: Shape, origin: Point, scale: number): string {
  const cm = (pixels: number): number => +(scale * CM_PER_PIXEL * pixels).toFixed(scale < 1 ? 3 : 2);
  const xy = ([x, y]: Point): string => `(${cm(x - origin[0])},${cm(origin[1] - y)})`;
  if (shape.kind === 'node') {
    const mark = shape.style.startsWith('series') ? `, ${shape.form} mark` : '';
    return `\\node[${shape.style}${mark}]${shape.name ? ` (${shape.name})` : ''} at ${xy(shape.at)} {${texText(shape.text ?? '')}};`;
  }
  if (shape.kind === 'text') {
    const anchor = shape.anchor ? `, anchor=${shape.anchor === 'start' ? 'west' : 'east'}` : '';
    return `\\node[${shape.style}${anchor}${shape.isOnLine ? ', fill=white, inner sep=0.4mm' : ''}] at ${xy(shape.at)} {${shape.exponent === undefined ? texText(shape.text) : `$${shape.text}^{${shape.exponent}}$`}};`;
  }
  const { kind, style, curves, between } = shape;
  const steps = curves.map((curve, i) => {
    const end = between ? `(${between[1]})` : xy(curve[3]);
    // Long lines are broken, since TeX reads only so much at once.
    return (
      (i % 6 === 5 ? '\n    ' : ' ') +
      (isStraight(curve) ? `-- ${end}` : `.. controls ${xy(curve[1])} and ${xy(curve[2])} .. ${end}`)
    );
  });
  return `\\${kind === 'area' ? 'fill' : 'draw'}[${style}] ${between ? `(${between[0]})` : xy(curves[0][0])}${steps.join('')}${kind === 'area' ? ' -- cycle' : ''};`;
}

/** A plain `tikzpicture`, or a document whose page is just as large. */
export function tikzOf({ what, parts }: Picture, isStandalone: boolean): string {
  const shapes = parts.flatMap((part) => part.shapes);
  // Lines end at named nodes, so those come before them, and areas lie under both.
  const layer = (shape: Shape): number =>
    shape.kind === 'area' ? 0 : 'name' in shape ? 1 : 'curves' in shape ? 2 : 3;
  const used = new Set(
    shapes.flatMap(({ style }) => (style === 'initial vertex' ? ['vertex', style] : style)),
  );
  const styles = [
    ...Object.entries(STYLES).filter(([style]) => used.has(style)),
    ...(what === 'plot'
      ? Object.entries(MARKS)
          .map(([form, options]) => [`${form} mark`, options])
          .filter(([, options]) => options)
      : []),
  ];
  const { origin, scale } = frameOf(parts);
  const picture = [
    '\\begin{tikzpicture}[',
    '    font=\\small, inner sep=0,',
    ...(scale < 1
      ? [`    every node/.style={scale=${scale}}, line width=${(0.4 * scale).toFixed(3)}pt,`]
      : []),
    ...styles.map(([style, options]) => `    ${style}/.style={${options}},`),
    '  ]',
    ...shapes.toSorted((a, b) => layer(a) - layer(b)).map((shape) => `  ${statement(shape, origin, scale)}`),
    '\\end{tikzpicture}',
  ].join('\n');
  if (!isStandalone) return `${picture}\n`;
  return `\\documentclass{article}
\\usepackage{tikz}
\\begin{document}
\\setbox0=\\hbox{%
${picture}}
\\ifdefined\\pdfpagewidth\\else\\let\\pdfpagewidth\\pagewidth\\let\\pdfpageheight\\pageheight\\fi
\\pdfpagewidth=\\dimexpr\\wd0+4mm\\relax \\pdfpageheight=\\dimexpr\\ht0+\\dp0+4mm\\relax
\\hoffset=\\dimexpr2mm-1in\\relax \\voffset=\\hoffset
\\shipout\\box0
\\end{document}
`;
}
