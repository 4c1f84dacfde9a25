import { badUsage } from '../base/errors.js';
import type { RunSource } from '../index.js';
import { checkDestinations, statOf } from '../sinks/files/clashes.js';
import type { Context } from './command.js';
import { toggle } from './flags.js';

export const COMPACT = toggle('first start each event as early as the net allows, with the same last cell');

/** A run as the command line gives it: a file, `-`, or else typed. */
export function runFrom(given: string, netFile: string | undefined, context: Context): RunSource {
  if (given === '-' && (netFile ?? '-') === '-')
    throw badUsage('standard input holds the net or the run, not both. Name a file');
  if (given !== '-' && statOf(given)?.isDirectory() !== false) return given;
  const file = context.sourceOf(given);
  checkDestinations([context.output], { sources: [file] });
  return { file };
}
