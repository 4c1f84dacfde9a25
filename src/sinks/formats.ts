import { AutSink, stAutomaton } from './aut.js';
import { CellsCsvSink } from './cells-csv.js';
import { checkChomp, ChompSink } from './chomp.js';
import { DotSink } from './dot.js';
import { edgesCsv } from './edges-csv.js';
import { JsonlSink } from './jsonl.js';
import type { SinkContext, SinkKind } from './sink.js';
import { StSink } from './st.js';
import { type Stats, StatsSink } from './statistics/stats.js';
import { statsCsv } from './statistics/stats-csv.js';
import { resultJson, statsText } from './statistics/stats-text.js';
import { checkFlattening, stepsAut, stepsCsv, stepsDot } from './step-graph.js';
import { SvgSink } from './svg.js';

export interface FormatOptions {
  /** Whether statistics include the two distinct counts. The default is true for `csv` only. */
  distinct?: boolean;
  /** Whether `stats` draws a histogram. */
  histogram?: boolean;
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
  dot: () => ({ create: (context) => new DotSink(context), marksUnexplored: true }),
  svg: () => ({ create: (context) => new SvgSink(context), forgets: true }),
  st: () => ({ create: (context) => new StSink(context), quotesLabels: true, marksUnexplored: true }),
  'cells-csv': () => ({
    create: (context) => new CellsCsvSink(context),
    marksUnexplored: true,
    openEnded: true,
  }),
  'edges-csv': () => ({ create: edgesCsv, openEnded: true }),
  aut: () => ({
    create: (context) => new AutSink(context, context.header.initial, stAutomaton(context)),
    remembers: true,
  }),
  chomp: () => ({
    create: (context) => new ChompSink(context),
    quotesLabels: true,
    remembers: true,
    check: checkChomp,
  }),
  csv: ({ distinct = true }) => printed(distinct, (stats) => statsCsv([stats])),
  stats: ({ distinct = false, histogram = false }) =>
    printed(distinct, (stats) => statsText(stats, histogram)),
  'stats-json': ({ distinct = false }) => printed(distinct, resultJson),
  'steps-dot': () => ({ create: stepsDot, check: checkFlattening }),
  'steps-csv': () => ({ create: stepsCsv, check: checkFlattening, openEnded: true }),
  'steps-aut': () => ({ create: stepsAut, check: checkFlattening, remembers: true }),
} satisfies Record<string, (options: FormatOptions) => SinkKind>;

export type Format = keyof typeof SINKS;
export const FORMATS = Object.keys(SINKS) as Format[];

export function sinkKind(format: Format, options: FormatOptions): SinkKind {
  return SINKS[format](options);
}
