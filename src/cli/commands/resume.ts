import { badUsage } from '../../base/errors.js';
import { resume as resumeRun, type Output } from '../../index.js';
import { command } from '../command.js';
import { optionsFrom, RESOURCE_FLAGS } from '../flags.js';
import { formatNamedBy } from '../output-names.js';
import { resultOfCheck } from '../results.js';
import { NAMED_SINKS, outputsFrom, SINK_FLAGS, withMainOutput } from '../sink-flags.js';

/** What a file of a sink's format would be named for. */
function plainFormat(format: string): string {
  return { stats: 'text', 'stats-json': 'json' }[format] ?? format.replace(/^(steps|cells|edges)-/, '');
}

export const resume = command({
  name: 'resume',
  example: 'resume run --timeout 3600',
  operands: '<dir>',
  describe: 'continue the run in a store, without its limits',
  writes: [...NAMED_SINKS, 'json'],
  continuedBy: 'resuming',
  flags: { ...RESOURCE_FLAGS, ...SINK_FLAGS },
  run([directory], values, context) {
    const { output } = context;
    const files = outputsFrom(values, context);
    const options = { ...optionsFrom(RESOURCE_FLAGS, values), ...context.hooks, to: output };
    const adjusted = (last: Output[]): Output[] =>
      typeof output === 'string' ? redirected(last, output) : last;
    const resumed = resumeRun(directory, {
      ...options,
      outputs: files.length > 0 ? withMainOutput(files, context) : adjusted,
    });
    return resumed.then(resultOfCheck);
  },
});

/** `-o` takes the place of standard output, or else of the only file. */
function redirected(last: Output[], file: string): Output[] {
  const replaced = last.find(({ to }) => to === undefined) ?? (last.length === 1 ? last[0] : undefined);
  if (replaced === undefined)
    throw badUsage(
      `the run wrote ${last.length} files, so -o is unclear. Name each, as in --dot FILE, or drop -o`,
    );
  formatNamedBy(file, [plainFormat(replaced.format)]);
  return last.map((output) => (output === replaced ? { ...output, to: file } : output));
}
