import { AutSink } from './aut.js';
import { CellsCsvSink } from './cells-csv.js';
import { checkChomp, ChompSink } from './chomp.js';
import { DotSink } from './dot.js';
import { EdgesCsvSink } from './edges-csv.js';
import { checkFlattening } from './flattening/corners.js';
import { StepsAutSink } from './flattening/steps-aut.js';
import { StepsCsvSink } from './flattening/steps-csv.js';
import { StepsDotSink } from './flattening/steps-dot.js';
import { JsonlSink } from './jsonl.js';
import { hasSpools } from './numbering/numbered-sink.js';
import type { SinkContext, SinkKind } from './sink.js';
import { StSink } from './st.js';
import { statsCsv } from './statistics/stats-csv.js';
import { resultJson, statsText } from './statistics/stats-text.js';
import { StatsSink, type Stats } from './statistics/stats.js';
import { SvgSink } from './svg.js';

export interface FormatOptions {
  /** Whether statistics include the two distinct counts. The default is true for `csv` only. */
  distinct?: boolean;
  /** Whether `stats` draws a histogram. */
  histogram?: boolean;
  /** Whether `dot` and `svg` number the cells and have a legend. By default `svg` does where markings are long. */
  short?: boolean;
}

export function statistics(
  distinct: boolean,
  deliver: (stats: Stats, context: SinkContext) => void,
): SinkKind {
  return {
    create: (context) => new StatsSink(context, distinct, (stats) => deliver(stats, context)),
    quotesLabels: true,
    needs: distinct ? 'distinct counts' : 'counts',
    remembers: distinct,
    advice: distinct ? '--no-distinct skips the distinct counts, which need them' : undefined,
  };
}

function printed(distinct: boolean, print: (stats: Stats) => string): SinkKind {
  return statistics(distinct, (stats, { out }) => out.text(print(stats)));
}

/** Every sink, by the name of its format. */
const SINKS = {
  jsonl: () => ({ create: (context) => new JsonlSink(context), quotesLabels: true, marksUnexplored: true }),
  dot: ({ short }) => ({
    create: (context) => new DotSink(context, short),
    forgets: short,
    marksUnexplored: true,
  }),
  svg: ({ short }) => ({ create: (context) => new SvgSink(context, short), forgets: true }),
  st: () => ({ create: (context) => new StSink(context), quotesLabels: true, marksUnexplored: true }),
  'cells-csv': () => ({
    create: (context) => new CellsCsvSink(context),
    marksUnexplored: true,
    openEnded: true,
  }),
  'edges-csv': () => ({ create: (context) => new EdgesCsvSink(context), openEnded: true }),
  aut: () => ({
    create: (context) => new AutSink(context),
    canRestore: hasSpools,
    remembers: true,
  }),
  chomp: () => ({
    create: (context) => new ChompSink(context),
    canRestore: hasSpools,
    quotesLabels: true,
    remembers: true,
    check: checkChomp,
  }),
  csv: ({ distinct = true }) => printed(distinct, (stats) => statsCsv([stats])),
  stats: ({ distinct = false, histogram = false }) =>
    printed(distinct, (stats) => statsText(stats, histogram)),
  'stats-json': ({ distinct = false }) => printed(distinct, resultJson),
  'steps-dot': () => ({ create: (context) => new StepsDotSink(context), check: checkFlattening }),
  'steps-csv': () => ({
    create: (context) => new StepsCsvSink(context),
    check: checkFlattening,
    openEnded: true,
  }),
  'steps-aut': () => ({
    create: (context) => new StepsAutSink(context),
    canRestore: hasSpools,
    check: checkFlattening,
    remembers: true,
  }),
} satisfies Record<string, (options: FormatOptions) => SinkKind>;

export type Format = keyof typeof SINKS;
export const FORMATS = Object.keys(SINKS) as Format[];

export function sinkKind(format: Format, options: FormatOptions): SinkKind {
  return SINKS[format](options);
}
