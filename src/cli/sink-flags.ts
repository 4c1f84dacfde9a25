import type { Options } from 'yargs';
import type { Output } from '../index.js';
import { toggle, type Values } from './flags.js';
import type { Terminal } from './terminal.js';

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

export function outputsFrom(values: Values<typeof SINK_FLAGS>, terminal: Terminal): Output[] {
  return (Object.keys(FILE_FLAGS) as (keyof typeof FILE_FLAGS)[]).flatMap((format): Output[] => {
    const distinct = format === 'csv' ? (values.distinct ?? true) : undefined;
    return [values[format] ?? []]
      .flat()
      .map((path) => ({ format, distinct, to: path === '-' ? terminal.output : path }));
  });
}

export const SHORT = toggle('number the cells, and give a legend (default in SVG: where markings are long)');
