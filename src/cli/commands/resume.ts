import { resume as resumeStore } from '../../index.js';
import { command, resumeCommand } from '../command.js';
import { optionsFrom, RESOURCE_FLAGS } from '../flags.js';
import { outputsFrom, SINK_FLAGS } from '../sink-flags.js';

export const resume = command({
  name: 'resume',
  example: 'resume run --timeout 3600',
  operands: '<dir>',
  describe: 'continue the run in a store, without its limits',
  flags: { ...RESOURCE_FLAGS, ...SINK_FLAGS },
  async run([directory], values, terminal) {
    const outputs = outputsFrom(values, terminal);
    terminal.continuation = resumeCommand(directory);
    const options = {
      ...optionsFrom(RESOURCE_FLAGS, values),
      ...terminal.hooks,
      outputs: outputs.length > 0 ? outputs : undefined,
      to: terminal.file,
    };
    terminal.conclude(await resumeStore(directory, options));
  },
});
