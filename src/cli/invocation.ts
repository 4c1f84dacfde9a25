import { existsSync, readFileSync } from 'node:fs';
import yargs, { type Argv } from 'yargs';
import { join } from '../base/paths.js';
import { badUsage, HdaflowError, quote } from '../base/errors.js';
import { checkDestinations } from '../sinks/files/clashes.js';
import { usesCluster } from './cluster-flags.js';
import type { Command, Context, Results } from './command.js';
import { COMMANDS } from './commands.js';
import { toggle, type Flags } from './flags.js';
import { flagsImpliedBy, OUTPUT_FLAG } from './output-names.js';
import type { Continuation } from './results.js';
import { checkOperands, flagOf, withPlainSwitches } from './switches.js';

/** A command line, understood. */
export interface Invocation {
  /** What `-o` names. */
  file?: string;
  /** The files that it reads, with `-` for standard input. */
  inputs: string[];
  store?: string;
  timeout?: number;
  isQuiet: boolean;
  isVerbose?: boolean;
  continuation?: Continuation;
  run(context: Context): Results;
}

/** The flags that mean the same to every command that has them. */
interface CommonValues {
  output?: string;
  store?: string;
  times?: string;
  timeout?: number;
  quiet?: boolean;
  verbose?: boolean;
}

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
  version: string;
};

const WIDTH = 110;
const COMPLETION = 'print a completion script for bash or zsh: source <(hdaflow completion)';
const SUMMARY =
  'Turns Petri nets into higher-dimensional automata. A file may be PNML (coloured too), TINA, Roméo, LoLA,\nAPT, GreatSPN, net JSON, a cell stream or a store, gzipped or not; - or no file means standard input.';

const printing = (text: string): Invocation => ({
  inputs: [],
  isQuiet: false,
  run: () => Promise.resolve({ text: text && `${text}\n` }),
});

export async function parseArguments(all: readonly string[], columns?: number): Promise<Invocation> {
  const [name, ...args] = all;
  const width = Math.min(WIDTH, columns || WIDTH);
  const command = COMMANDS.find((candidate) => candidate.name === (name === 'help' ? args[0] : name));
  if (command) return invocationOf(command, name === 'help' ? ['--help'] : args, width);
  if (name === 'completion' && !args.includes('--help')) return printing(await completion([name]));
  if (name === '--get-yargs-completions') return printing(await completion(all));
  if (name === '--version') return printing(version);
  if (['help', '--help', '-h', 'completion'].includes(name)) return printing(await overview(width));
  const misplaced = name?.startsWith('-') ? 'the command comes before its flags' : undefined;
  const problem = name === undefined ? 'no command' : (misplaced ?? `unknown command ${quote(name)}`);
  throw badUsage(`${problem}. Try "hdaflow stats net.pnml", or see "hdaflow --help"`);
}

function parserFor(usage: string, help: string, width = WIDTH): Argv {
  return yargs()
    .scriptName('hdaflow')
    .usage(usage)
    .locale('en')
    .version(version)
    .alias('h', 'help')
    .wrap(width)
    .exitProcess(false)
    .parserConfiguration({
      'parse-positional-numbers': false,
      'parse-numbers': false,
      'camel-case-expansion': false,
      'dot-notation': false,
    })
    .fail((message: string | null, error: Error | undefined) => {
      const problem =
        error instanceof HdaflowError
          ? error.withFlags
          : (message ?? error?.message ?? '').replace(/\s*\n\s*/g, ' ');
      throw badUsage(`${problem.charAt(0).toLowerCase()}${problem.slice(1)}. See "${help} --help"`);
    });
}

/** The values, and what yargs would have printed. */
async function parsed(parser: Argv, args: readonly string[]): Promise<[Awaited<Argv['argv']>, string]> {
  let printed = '';
  const values = await parser.parseAsync(args, {}, (_, __, output) => void (printed = output));
  return [values, printed];
}

function flagsOf({ flags, writes }: Command): Flags {
  return {
    ...flags,
    ...(writes && OUTPUT_FLAG),
    quiet: { ...toggle('no progress and no warnings'), alias: 'q' },
    ...(flags.engine && {
      verbose: toggle('tell where the time went, the order of places and the size of the diagram'),
    }),
  };
}

function overview(width: number): Promise<string> {
  const parser = parserFor(`hdaflow <command> [flags]\n\n${SUMMARY}`, 'hdaflow', width).epilogue(
    '"hdaflow <command> --help" lists the flags, and gives an example.',
  );
  for (const { name, operands, describe } of COMMANDS) parser.command(`${name} ${operands}`.trim(), describe);
  return parser.command('completion', COMPLETION).getHelp();
}

/** The script for a shell, and the answers to its questions. Both come from yargs, which for once gets every command. */
async function completion(args: readonly string[]): Promise<string> {
  const parser = parserFor('', 'hdaflow').completion('completion', COMPLETION);
  for (const command of COMMANDS) parser.command(command.name, command.describe, flagsOf(command));
  return (await parsed(parser, args))[1];
}

/** No argument can hold this character. */
const HIDDEN = '\0';

/** Only the chosen command is declared to yargs, which keeps start-up short. Operands are taken as typed, `-` too. */
async function invocationOf(command: Command, args: string[], width: number): Promise<Invocation> {
  const usage = `hdaflow ${command.name} ${command.operands}`.trim();
  const flags = flagsOf(command);
  const parser = parserFor(`${usage} [flags]\n\n${command.describe}`, `hdaflow ${command.name}`, width);
  checkOperands(args, flags, (word) => command.operands.includes('formula') || existsSync(word));
  // yargs drops a last operand "help".
  const hidden = (arg: string, at: number): string =>
    arg === 'help' && !flagOf(args[at - 1], flags)?.requiresArg ? HIDDEN + arg : arg;
  const [values, help] = await parsed(
    parser.options(flags).example(`hdaflow ${command.example}`, '').strictOptions(),
    withPlainSwitches(args.map(hidden), flags),
  );
  if (values.help || values.version) return printing(help);
  const operands = values._.map((operand) => String(operand).replace(HIDDEN, ''));
  const inputs = command.inputsAmong?.(operands) ?? inputsAmong(operands, command.operands, usage);
  const { output, store, times, timeout, quiet = false, verbose } = values as CommonValues;
  const file = output === '-' ? undefined : output;
  checkDestinations([file], { sources: times === undefined ? [] : [times] });
  const resumed = command.name === 'resume' ? operands[0] : (store ?? storeAmong(inputs));
  return {
    ...{ file, inputs, store, timeout, isQuiet: quiet, isVerbose: verbose },
    continuation: continuationOf(command, args, resumed, usesCluster(values)),
    run: (context) => command.run(operands, { ...flagsImpliedBy(file, command, values), ...values }, context),
  };
}

/** Checks the operands against those of the usage line, and picks the files to read. */
function inputsAmong(given: string[], declared: string, usage: string): string[] {
  const kinds = declared.split(' ').filter(Boolean);
  if (given.length < kinds.filter((kind) => kind.startsWith('<')).length)
    throw badUsage(`an operand is missing. The usage is: ${usage}`);
  if (given.length > kinds.length && !declared.includes('...'))
    throw badUsage(`${quote(given[kinds.length])} is one operand too many. The usage is: ${usage}`);
  const first = kinds.findIndex((kind) => /file|part|left/.test(kind));
  return first < 0 ? [] : given.length > first ? given.slice(first) : ['-'];
}

const isStore = (path: string): boolean => existsSync(join(path, 'store.json'));

function storeAmong(inputs: string[]): string | undefined {
  return inputs.length === 1 && isStore(inputs[0]) ? inputs[0] : undefined;
}

function continuationOf(
  { name, continuedBy }: Command,
  args: string[],
  store: string | undefined,
  isOnCluster: boolean,
): Continuation | undefined {
  if (continuedBy === undefined) return undefined;
  // The command is not spelled out, since it may hold a password.
  if (isOnCluster) return { command: 'the same command', keepsLimits: true, isStored: () => true };
  if (store === undefined) return undefined;
  const keepsLimits = continuedBy === 'repeating';
  const words = keepsLimits ? [name, ...args] : ['resume', store.startsWith('-') ? `./${store}` : store];
  return {
    command: ['hdaflow', ...words].map(shellWord).join(' '),
    keepsLimits,
    isStored: () => isStore(store),
  };
}

function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
