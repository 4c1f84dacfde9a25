import { stopBehind } from '../base/clock.js';
import { grouped } from '../base/count.js';
import { badUsage } from '../base/errors.js';
import type { Stop } from '../base/stop.js';
import { outcomeOf, type Outcome } from '../cells/packet.js';
import type { Source } from '../formats/source/bytes.js';
import { actionsOf, type CaptionOptions } from '../net/actions.js';
import type { LooseNet } from '../net/net.js';
import type { Obstacle } from '../paths/follow.js';
import type { MarkedPath } from '../pictures/marked-path.js';
import { hasStyle, legendUnder, type Picture } from '../pictures/picture.js';
import { MOST_DRAWN_CELLS, MOST_DRAWN_NODES } from '../report/reported-net.js';
import { oneOf } from '../semantics/options.js';
import { withGraphviz } from '../sinks/graphviz/graphviz.js';
import type { Stats } from '../sinks/statistics/stats.js';
import { drawingSink } from './drawn-cells.js';
import { drawnPartOf, hassePicture, markedPathOf } from './drawn-run.js';
import { examine } from './examine.js';
import { modelOf, type Input } from './input/input.js';
import { opened } from './input/open-input.js';
import { wholeNetOf } from './input/stream-input.js';
import { followRun, type ReplayOptions, type RunSource } from './replay.js';
import { gather } from './gather.js';
import { stats, type RunOptions } from './run.js';

const PICTURES = ['hda', 'net', 'plot', 'concurrency', 'run', 'ipomset'] as const;
/** Of a longer run, only the start is drawn. */
const MOST_EVENTS = { run: 2000, ipomset: 500 };
const PICTURE_FORMATS = ['svg', 'tikz'] as const;

type What = (typeof PICTURES)[number];

export interface DrawOptions extends RunOptions, CaptionOptions, Pick<ReplayOptions, 'compact'> {
  /** The default is `hda` for one net, and `plot` for several. */
  what?: What;
  /** The default is `svg`. */
  format?: (typeof PICTURE_FORMATS)[number];
  /** Whether TikZ comes as a whole document. */
  standalone?: boolean;
  /** Whether vertices have numbers and a legend. By default they do where markings are long or many. */
  short?: boolean;
  /** The run that `run` and `ipomset` show, and that is marked in the `hda`. */
  run?: RunSource;
}

/** A picture as text. That of an incomplete run says so, and there is none if the layout was stopped. */
export interface Drawing extends Outcome {
  text?: string;
  /** Set if the run is not possible. The picture then has the moves before this one. */
  obstacle?: Obstacle;
}

type Drawn = { picture?: Picture; stop?: Stop; obstacle?: Obstacle; notes?: string[] };

/** A picture, as SVG or TikZ. Only the plot takes several nets. */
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
  const showsRun = what === 'run' || what === 'ipomset';
  if (given.run === undefined && (showsRun || given.compact))
    throw badUsage(
      `${showsRun ? `--what ${what}` : '--compact'} needs a run. Add --run, as in --run 'a+ b+ a- b-'`,
    );
  if (given.run !== undefined && !showsRun && what !== 'hda')
    throw badUsage(`--what ${what} shows no run. Choose run, ipomset or hda, or drop --run`);
  const {
    picture,
    stop,
    obstacle,
    notes = [],
  } = await (what === 'plot' ? plotOf(sources, given) : pictureOf(sources[0], what, given));
  if (picture === undefined) return outcomeOf(stop);
  if (obstacle) notes.push(`The next move, ${obstacle.move}, is not possible.`);
  if (stop && what !== 'plot') notes.push(`incomplete: ${stop.reason}`);
  for (const note of notes) picture.parts.push(legendUnder(picture.parts, [note]));
  const text =
    format === 'svg'
      ? (await import('../pictures/svg.js')).svgOf(picture, true).text
      : (await import('../pictures/tikz.js')).tikzOf(picture, given.standalone ?? false);
  return { ...outcomeOf(stop), text, ...(obstacle && { obstacle }) };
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

async function pictureOf(
  source: Source | LooseNet,
  what: Exclude<What, 'plot'>,
  given: DrawOptions,
): Promise<Drawn> {
  const [input, options] = await opened(source, given);
  try {
    options.signal.throwIfAborted();
    if (options.run !== undefined) return await withRun(input, options.run, what, options);
    if (options.hide !== undefined) actionsOf([modelOf(input, options)], options.hide);
    return await (what === 'net' ? netOf : what === 'concurrency' ? matrixOf : automatonOf)(input, options);
  } catch (error) {
    return { stop: stopBehind(error, options.signal) };
  }
}

async function withRun(given: Input, source: RunSource, what: What, options: DrawOptions): Promise<Drawn> {
  // Those of a store are in the options already.
  const [input, rules] = given.kind === 'net' ? [given, options] : await wholeNetOf(given, options);
  const run = await followRun(input, source, rules);
  const { obstacle, model } = run;
  if (what !== 'run' && what !== 'ipomset')
    return { ...(await automatonOf(input, { ...options, ...model.rules }, markedPathOf(run))), obstacle };
  const [drawn, notes] = drawnPartOf(run, MOST_EVENTS[what], options.actions);
  const picture =
    what === 'run'
      ? (await import('../pictures/run-picture.js')).runPicture(drawn)
      : await withGraphviz(options.signal, (graphviz) => hassePicture(graphviz, drawn));
  return { picture, obstacle, notes };
}

async function matrixOf(input: Input, options: DrawOptions): Promise<Drawn> {
  const { counted, shape, stop } = await examine(input, undefined, { concurrency: 'required' }, options);
  if (shape.concurrency === undefined) return { stop };
  const { concurrencyPicture } = await import('../pictures/concurrency-picture.js');
  const picture = concurrencyPicture(shape.concurrency, counted.header, options);
  if (picture) return { picture };
  throw badUsage(
    `the net has no ${shape.concurrency.size > 0 ? 'visible ' : ''}transition, so there is no matrix to draw`,
  );
}

async function netOf(input: Input, options: DrawOptions): Promise<Drawn> {
  const model = modelOf(input, options);
  if (model.placeCount + model.events.length > 10 * MOST_DRAWN_NODES)
    throw badUsage(`a picture holds at most ${grouped(10 * MOST_DRAWN_NODES)} places and transitions`);
  const { netPicture } = await import('../pictures/net-picture.js');
  const header = { net: model.net, rules: model.rules };
  return {
    picture: await withGraphviz(options.signal, (graphviz) => netPicture(graphviz, header, true, options)),
  };
}

async function automatonOf(input: Input, options: DrawOptions, path?: MarkedPath): Promise<Drawn> {
  const { signal, maxCells = Infinity } = options;
  if (modelOf(input, options).rules.classes)
    throw badUsage(
      'state classes do not fit together as squares. Use --time for the cells, or "hdaflow dot --classes -o FILE.svg" for their graph',
    );
  const { sink, cells: kept } = drawingSink();
  const gathered = await gather(input, [sink], {
    ...options,
    maxCells: Math.min(maxCells, MOST_DRAWN_CELLS + 1),
  });
  const [{ stop }, cells] = [gathered.stats, kept()];
  if (cells === undefined)
    throw badUsage(
      `a picture holds at most ${MOST_DRAWN_CELLS} cells. Use ${path ? '--what run or --what ipomset' : '--max-dim 2 or --max-cells, or --what plot'}`,
    );
  if (cells.length === 0 && stop) return { stop };
  if (cells.every(({ events }) => events.length > 2))
    throw badUsage('there is no cell up to dimension 2 to draw');
  const { automatonPicture } = await import('../pictures/automaton-picture.js');
  const drawable = { header: gathered.header, cells, isPartOnly: stop !== undefined };
  const picture = await withGraphviz(signal, (graphviz) =>
    automatonPicture(graphviz, drawable, { ...options, path }),
  );
  const notes = [
    path?.loop !== undefined && 'The violet arrows repeat for ever.',
    hasStyle(picture, 'ruled out') && 'Time rules out what is pale red.',
    hasStyle(picture, 'unexplored') && 'Dotted faces are unexplored.',
  ];
  return { stop, picture, notes: notes.filter((note) => typeof note === 'string') };
}
