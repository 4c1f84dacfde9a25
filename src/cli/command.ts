import { badUsage } from '../base/errors.js';
import type { RunOptions, Source } from '../index.js';
import { EXPLORE_FLAGS, type Flags, optionsFrom, type Values } from './flags.js';
import { shellWord, type Terminal } from './terminal.js';

export interface Command<F extends Flags = Flags> {
  name: string;
  /** As in the usage line: `<required>`, `[optional]`, and `...` for any number. */
  operands: string;
  describe: string;
  /** Its arguments in a typical use. */
  example: string;
  /** Set if it has no output for `-o` to take. */
  isSilent?: true;
  flags: F;
  run(operands: string[], values: Values<F>, terminal: Terminal): Promise<void>;
}

export function command<F extends Flags>(definition: Command<F>): Command {
  return definition;
}

export function sourceOf(file = '-'): Source {
  if (file !== '-') return file;
  if (process.stdin.isTTY) throw badUsage('no input. Name a file, or pipe one in; --help shows how');
  return process.stdin;
}

export const STANDARD_INPUT = 'standard input';

export function resumeCommand(store: string): string {
  return `hdaflow resume ${shellWord(store.startsWith('-') ? `./${store}` : store)}`;
}

export function sameCommand(): string {
  return ['hdaflow', ...process.argv.slice(2)].map(shellWord).join(' ');
}

/** `continuation` is the command that continues a stopped run, if `resume` cannot write its output. */
export function runOptions(
  values: Values<typeof EXPLORE_FLAGS>,
  terminal: Terminal,
  continuation?: string,
): RunOptions {
  const store = values.store ?? terminal.inputStore;
  if (store !== undefined) terminal.continuation = continuation ?? resumeCommand(store);
  return { ...optionsFrom(EXPLORE_FLAGS, values), ...terminal.hooks, name: STANDARD_INPUT };
}

/** The inputs of a command that takes many. */
export function manyFiles(files: string[], { store }: { store?: string }): string[] {
  if (files.length > 1 && store !== undefined)
    throw badUsage('a store holds one net. Drop --store, or run each net with a store of its own');
  return files.length > 0 ? files : ['-'];
}
