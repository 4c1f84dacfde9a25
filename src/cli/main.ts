#!/usr/bin/env node
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { badUsage, quote } from '../base/errors.js';
import { checkDestinations } from '../sinks/files/clashes.js';
import type { Command } from './command.js';
import { COMMANDS } from './commands.js';
import { toggle, type Flags } from './flags.js';
import { impliedBy, OUTPUT_FLAG } from './output-flag.js';
import { withPlainSwitches } from './switches.js';
import { Terminal } from './terminal.js';
import yargs, { type Argv } from 'yargs';

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
  version: string;
};

const COMPLETION = 'print a completion script for bash or zsh: source <(hdaflow completion)';

function parserFor(args: string[], usage: string, help: string): Argv {
  return yargs(args)
    .scriptName('hdaflow')
    .usage(usage)
    .locale('en')
    .version(version)
    .alias('h', 'help')
    .wrap(Math.min(110, process.stdout.columns || 110))
    .exitProcess(false)
    .parserConfiguration({
      'parse-positional-numbers': false,
      'parse-numbers': false,
      'camel-case-expansion': false,
      'dot-notation': false,
    })
    .fail((message: string | null, error: Error | undefined) => {
      const problem = (message ?? error?.message ?? '').replace(/\s*\n\s*/g, ' ');
      throw badUsage(`${problem.charAt(0).toLowerCase()}${problem.slice(1)}. See "${help} --help"`);
    });
}

function flagsOf({ flags, isSilent }: Command): Flags {
  return {
    ...flags,
    ...(!isSilent && OUTPUT_FLAG),
    quiet: { ...toggle('no progress and no warnings'), alias: 'q' },
  };
}

/** The script for a shell, and the answers to its questions. Both come from yargs, which for once gets every command. */
async function complete(args: string[], terminal: Terminal): Promise<void> {
  const parser = parserFor(args, '', 'hdaflow').completion('completion', COMPLETION);
  for (const command of COMMANDS) parser.command(command.name, command.describe, flagsOf(command));
  await parser.parseAsync();
  await terminal.print('');
}

/** Only the chosen command is declared to yargs, which keeps start-up short. Operands are taken as typed, `-` too. */
async function perform(command: Command, args: string[], terminal: Terminal): Promise<void> {
  const { name, operands, describe, flags } = command;
  const usage = `hdaflow ${name} ${operands}`.trim();
  const all = flagsOf(command);
  const values = await parserFor(
    withPlainSwitches(args, all),
    `${usage} [flags]\n\n${describe}`,
    `hdaflow ${name}`,
  )
    .options(all)

    .example(`hdaflow ${command.example}`, '')
    .strictOptions()
    .parseAsync();
  if (values.help || values.version) return terminal.print('');
  const given = values._.map(String);
  const most = operands.includes('...') ? Infinity : (operands.match(/[<[]/g) ?? []).length;
  if (given.length < (operands.match(/</g) ?? []).length)
    throw badUsage(`an operand is missing. The usage is: ${usage}`);
  if (given.length > most)
    throw badUsage(`${quote(given[most])} is one operand too many. The usage is: ${usage}`);
  terminal.quiet = values.quiet === true;
  terminal.file = values.output === '-' ? undefined : (values.output as string | undefined);
  terminal.inputStore =
    given.length === 1 && operands.includes('file') && existsSync(join(given[0], 'store.json'))
      ? given[0]
      : undefined;
  const sources = /file|part|left/.test(operands)
    ? [...given.filter((file) => file !== '-'), process.stdin]
    : [];
  checkDestinations([terminal.output], { sources, store: values.store as string | undefined });
  await command.run(given, { ...impliedBy(terminal.file, flags), ...values }, terminal);
  await terminal.finish();
}

async function main([name, ...args]: string[], terminal: Terminal): Promise<void> {
  const command = COMMANDS.find((candidate) => candidate.name === (name === 'help' ? args[0] : name));
  if (command) return perform(command, name === 'help' ? ['--help'] : args, terminal);
  if (name === 'completion' && !args.includes('--help')) return complete([name], terminal);
  if (name === '--get-yargs-completions') return complete([name, ...args], terminal);
  if (name === '--version') return terminal.print(`${version}\n`);
  if (!['help', '--help', '-h', 'completion'].includes(name)) {
    const misplaced = name?.startsWith('-') ? 'the command comes before its flags' : undefined;
    const problem = name === undefined ? 'no command' : (misplaced ?? `unknown command ${quote(name)}`);
    throw badUsage(`${problem}. Try "hdaflow stats net.pnml", or see "hdaflow --help"`);
  }
  const summary =
    'Turns Petri nets into higher-dimensional automata. A file may be PNML (coloured too), TINA, LoLA, APT,\nGreatSPN, net JSON, a cell stream or a store, gzipped or not; - or no file means standard input.';
  const parser = parserFor([], `hdaflow <command> [flags]\n\n${summary}`, 'hdaflow').epilogue(
    '"hdaflow <command> --help" lists the flags, and gives an example.',
  );
  for (const { name: verb, operands, describe } of COMMANDS)
    parser.command(`${verb} ${operands}`.trim(), describe);
  parser.command('completion', COMPLETION);
  await terminal.print(`${await parser.getHelp()}\n`);
}

const terminal = new Terminal();
main(process.argv.slice(2), terminal)
  .catch((error: unknown) => terminal.fail(error))
  .finally(() => terminal.exit());
