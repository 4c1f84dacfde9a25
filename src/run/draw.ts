import { stopBehind } from '../base/clock.js';
import { grouped } from '../base/count.js';
import { badUsage } from '../base/errors.js';
import type { Stop } from '../base/stop.js';
import { vocabularyOf } from '../cells/header.js';
import { outcomeOf, type Outcome } from '../cells/packet.js';
import type { Source } from '../formats/source/bytes.js';
import type { LooseNet } from '../net/net.js';
import type { Picture } from '../pictures/picture.js';
import { MOST_DRAWN_CELLS, MOST_DRAWN_NODES } from '../report/reported-net.js';
import { oneOf, resolveRules } from '../semantics/options.js';
import { withGraphviz } from '../sinks/graphviz/graphviz.js';
import type { Stats } from '../sinks/statistics/stats.js';
import { drawingSink } from './drawn-cells.js';
import { examine } from './examine.js';
import { opened } from './input/open-input.js';
import { gather } from './gather.js';
import { stats, type RunOptions } from './run.js';

const PICTURES = ['hda', 'net', 'plot', 'concurrency'] as const;
const PICTURE_FORMATS = ['svg', 'tikz'] as const;

export interface DrawOptions extends RunOptions {
  /** The default is `hda` for one net, and `plot` for several. */
  what?: (typeof PICTURES)[number];
  /** The default is `svg`. */
  format?: (typeof PICTURE_FORMATS)[number];
  /** Whether TikZ comes as a whole document. */
  standalone?: boolean;
  /** Whether vertices have numbers and a legend. By default they do where markings are long or many. */
  short?: boolean;
}

/** A picture as text. That of an incomplete run says so, and there is none if the layout was stopped. */
export interface Drawing extends Outcome {
  text?: string;
}

type Drawn = { picture?: Picture; stop?: Stop };

/** One of the report's pictures, as SVG or TikZ. Only the plot takes several nets. */
export async function draw(
  sources: readonly (Source | LooseNet)[],
  given: DrawOptions = {},
): Promise<Drawing> {
  const what = oneOf('--what', given.what ?? (sources.length > 1 ? 'plot' : 'hda'), PICTURES);
  const format = oneOf('--format', given.format ?? (given.standalone ? 'tikz' : 'svg'), PICTURE_FORMATS);
  if (sources.length === 0 || (sources.length > 1 && what !== 'plot'))
    throw badUsage(`--what ${what} draws one net at a time`);
  if (given.standalone && format !== 'tikz')
    throw badUsage('--standalone makes a LaTeX document. Add --format tikz');
  const { picture, stop } = await (what === 'plot'
    ? plotOf(sources, given)
    : what === 'concurrency'
      ? matrixOf(sources[0], given)
      : drawingOf(sources[0], what, given));
  if (picture === undefined) return outcomeOf(stop);
  const { legendUnder } = await import('../pictures/picture.js');
  if (stop && what !== 'plot') picture.parts.push(legendUnder(picture.parts, [`incomplete: ${stop.reason}`]));
  const text =
    format === 'svg'
      ? (await import('../pictures/svg.js')).svgOf(picture, true).text
      : (await import('../pictures/tikz.js')).tikzOf(picture, given.standalone ?? false);
  return { ...outcomeOf(stop), text };
}

/** Each net has the time limit to itself. */
async function plotOf(sources: readonly (Source | LooseNet)[], options: DrawOptions): Promise<Drawn> {
  const all: Stats[] = [];
  for (const source of sources) all.push(await stats(source, options));
  const series = all.map(({ net, complete, cellsByDim }) => ({
    name: complete ? net : `${net} (incomplete)`,
    cellsByDim,
  }));
  return {
    picture: (await import('../pictures/plot-picture.js')).plotPicture(series),
    stop: all.find(({ stop }) => stop)?.stop,
  };
}

async function matrixOf(source: Source | LooseNet, given: DrawOptions): Promise<Drawn> {
  const [input, options] = await opened(source, given);
  const { counted, shape, stop } = await examine(input, undefined, { concurrency: 'required' }, options);
  if (shape.concurrency === undefined) return { stop };
  if (shape.concurrency.size === 0)
    throw badUsage('the net has no transition, so there is no matrix to draw');
  const { concurrencyPicture } = await import('../pictures/concurrency-picture.js');
  return { picture: concurrencyPicture(shape.concurrency, vocabularyOf(counted.header)) };
}

async function drawingOf(source: Source | LooseNet, what: 'hda' | 'net', given: DrawOptions): Promise<Drawn> {
  const [input, options] = await opened(source, given);
  const { signal, short, maxCells = Infinity } = options;
  try {
    signal.throwIfAborted();
    if (what === 'net') {
      const header =
        input.kind === 'net' ? { net: input.net, rules: resolveRules(input.net, options) } : input.header;
      if (header.net.places.length + header.net.transitions.length > 10 * MOST_DRAWN_NODES)
        throw badUsage(`a picture holds at most ${grouped(10 * MOST_DRAWN_NODES)} places and transitions`);
      const { netPicture } = await import('../pictures/net-picture.js');
      return { picture: await withGraphviz(signal, (graphviz) => netPicture(graphviz, header, true)) };
    }
    const { sink, cells: kept } = drawingSink();
    const {
      header,
      stats: { stop },
    } = await gather(input, [sink], { ...options, maxCells: Math.min(maxCells, MOST_DRAWN_CELLS + 1) });
    const cells = kept();
    if (cells === undefined)
      throw badUsage(
        `a picture holds at most ${MOST_DRAWN_CELLS} cells. Use --max-dim 2 or --max-cells, or --what plot`,
      );
    if (cells.length === 0 && stop) return { stop };
    if (cells.every(({ events }) => events.length > 2))
      throw badUsage('there is no cell up to dimension 2 to draw');
    const { automatonPicture } = await import('../pictures/automaton-picture.js');
    return {
      stop,
      picture: await withGraphviz(signal, (graphviz) =>
        automatonPicture(graphviz, { header, cells }, { short, signal }),
      ),
    };
  } catch (error) {
    return { stop: stopBehind(error, signal) };
  }
}
