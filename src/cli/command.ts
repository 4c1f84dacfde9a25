import type { Writable } from 'node:stream';
import { badUsage } from '../base/errors.js';
import type { ExploreOptions, RunOptions, Source } from '../index.js';
import { EXPLORE_FLAGS, type Flags, optionsFrom, type Values } from './flags.js';
import { isRefusal, type Result } from './results.js';

/** What a command is given besides its operands and flags. */
export interface Context {
  /** The file of `-o`, or standard output. */
  readonly output: string | Writable;
  readonly isOnTerminal: boolean;
  /** The options that tie a run of the library to this process. */
  readonly hooks: Required<Pick<ExploreOptions, 'signal' | 'onWarning' | 'onProgress'>> &
    Pick<ExploreOptions, 'onDiagnosis'> & { name: string };
  /** No file, or `-`, is standard input. */
  readonly sourceOf: (file?: string) => Source;
  readonly inform: (message: string) => void;
}

/** One result, or one after another. */
export type Results = Promise<Result> | AsyncIterable<Result>;

export interface Command<F extends Flags = Flags> {
  name: string;
  /** As in the usage line: `<required>`, `[optional]`, and `...` for any number. */
  operands: string;
  describe: string;
  /** Its arguments in a typical use. */
  example: string;
  /** The formats that the name of its output may ask for. A command without any has no `-o`. */
  writes?: readonly string[];
  /** How a run that has stopped goes on from its store: `resume` can write only the outputs of sinks. */
  continuedBy?: 'resuming' | 'repeating';
  /** Which operands are files to read, if the usage line does not tell. */
  inputsAmong?(operands: string[]): string[];
  flags: F;
  run(operands: string[], values: Values<F>, context: Context): Results;
}

export function command<F extends Flags>(definition: Command<F>): Command {
  return definition;
}

export function runOptions(values: Values<typeof EXPLORE_FLAGS>, { hooks }: Context): RunOptions {
  return { ...optionsFrom(EXPLORE_FLAGS, values), ...hooks };
}

/** The inputs of a command that takes many. */
export function manyFiles(files: string[], { store }: { store?: string }): string[] {
  if (files.length > 1 && store !== undefined)
    throw badUsage('a store holds one net. Drop --store, or run each net with a store of its own');
  return files.length > 0 ? files : ['-'];
}

/** The result for each file in turn. One that is refused does not keep the others from theirs. */
export async function* forEachFile(
  files: readonly string[],
  { hooks }: Context,
  action: (file: string) => Promise<Result>,
): AsyncGenerator<Result> {
  for (const file of files) {
    if (hooks.signal.aborted) return;
    const result = await action(file).catch((error: unknown) => {
      if (isRefusal(error)) return { error };
      throw error;
    });
    yield { ...result, input: files.length > 1 ? file : undefined };
  }
}
