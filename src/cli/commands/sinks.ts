import { run, type Format } from '../../index.js';
import { command, runOptions, type Command } from '../command.js';
import { choice, EXPLORE_FLAGS } from '../flags.js';
import { SHORT } from '../sink-flags.js';

/** A command that writes one format to standard output. `formats` maps the values of `--format`, the default first. */
function sink(
  name: string,
  describe: string,
  formats: Record<string, Format> = { [name]: name as Format },
): Command {
  const choices = Object.keys(formats);
  return command({
    name,
    operands: '[file]',
    example: `${name} net.pnml -o net.${name.endsWith('csv') ? 'csv' : choices.at(-1)}`,
    describe,
    writes: choices.map((choice) => choice.replace(/.*-/, '')),
    continuedBy: 'resuming',
    flags: {
      format: { ...choice(choices, `default: ${choices[0]}`), hidden: choices.length === 1 },
      ...(name === 'dot' && { short: SHORT }),
      ...EXPLORE_FLAGS,
    },
    run([file], values, context) {
      const output = {
        format: formats[values.format ?? choices[0]],
        short: (values as { short?: boolean }).short,
        to: context.output,
      };
      return run(context.sourceOf(file), [output], runOptions(values, context));
    },
  });
}

export const sinks = [
  sink('dot', 'draw the ST-automaton, as DOT or SVG', { dot: 'dot', svg: 'svg' }),
  sink('st', 'write the ST-automaton with full labels'),
  sink('cells-csv', 'write one row for each cell'),
  sink('edges-csv', 'write one row for each starter and terminator'),
  sink('jsonl', 'write the cell stream'),
  sink('aut', 'write the ST-automaton in Aldebaran format'),
  sink('chomp', 'write the chain complex for CHomP'),
  sink('flatten', 'write the step graph; with --max-dim 1, the reachability graph', {
    dot: 'steps-dot',
    csv: 'steps-csv',
    aut: 'steps-aut',
  }),
];
