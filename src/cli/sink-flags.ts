import type { Options } from 'yargs';
import type { Format, Output } from '../index.js';
import type { Context } from './command.js';
import { toggle, type Values } from './flags.js';
import { checkOutputName, formatNamedBy } from './output-names.js';

const GROUP = 'Files to write in one pass (- is standard output):';

/** A sink flag may be repeated, so unlike other flags it keeps all its values. */
const file = (describe: string): Options & { type: 'string' } => ({
  type: 'string',
  describe,
  group: GROUP,
  requiresArg: true,
});

const FILE_FLAGS = {
  dot: file('the ST-automaton for Graphviz'),
  st: file('the ST-automaton with full labels'),
  csv: file('the statistics table'),
  'cells-csv': file('one row for each cell'),
  'edges-csv': file('one row for each edge'),
  jsonl: file('the cell stream'),
  aut: file('the ST-automaton in Aldebaran format'),
  chomp: file('the chain complex for CHomP'),
};

export const NO_DISTINCT = toggle(
  '--no-distinct skips the distinct conclists and markings, which take longest',
);
export const SINK_FLAGS = { ...FILE_FLAGS, distinct: { ...NO_DISTINCT, group: GROUP } };

export function outputsFrom(values: Values<typeof SINK_FLAGS>, context: Context): Output[] {
  return (Object.keys(FILE_FLAGS) as (keyof typeof FILE_FLAGS)[]).flatMap((format): Output[] => {
    const distinct = format === 'csv' ? (values.distinct ?? true) : undefined;
    const paths = [values[format] ?? []].flat();
    paths.forEach(checkOutputName);
    return paths.map((path) => ({ format, distinct, to: path === '-' ? context.output : path }));
  });
}

/** The formats that `-o` may be named for, where flags name the other files. */
export const NAMED_SINKS = ['jsonl', 'dot', 'svg', 'st', 'csv', 'aut', 'chomp'] as const;

/** Those of the flags, and one for `-o` unless a flag has taken that with `-`. Standard output serves if there is no other. */
export function withMainOutput(files: Output[], { output }: Context): Output[] {
  const isTaken = files.length > 0 && (typeof output !== 'string' || files.some(({ to }) => to === output));
  return isTaken
    ? files
    : [...files, { format: (formatNamedBy(output, NAMED_SINKS) ?? 'jsonl') as Format, to: output }];
}

export const SHORT = toggle('number the cells, and give a legend (default in SVG: where markings are long)');
