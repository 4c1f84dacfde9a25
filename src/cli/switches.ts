import { badUsage, quote } from '../base/errors.js';
import type { Flags } from './flags.js';

const WORDS = new Map([
  ...['true', 'yes', 'on', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'off', '0'].map((word) => [word, false] as const),
]);

/** yargs takes any value but "true" for false, and lets every flag be negated. This settles both before it sees them. */
export function withPlainSwitches(args: readonly string[], flags: Flags): string[] {
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  return args.map((arg, index) => {
    const [, negation, name, value] = (index < end && /^--?(no-)?([^=]+)(?:=(.*))?$/s.exec(arg)) || [];
    const [flag, definition] =
      Object.entries(flags).find(([key, { alias }]) => key === name || alias === name) ?? [];
    if (definition === undefined) return arg;
    if (definition.type !== 'boolean') {
      if (negation)
        throw badUsage(`--${flag} takes a value, so there is no --no-${flag}. Leave the flag out`);
      return arg;
    }
    if (value === undefined) return arg;
    const isOn = negation ? undefined : WORDS.get(value.toLowerCase());
    if (isOn === undefined) throw badUsage(`${quote(arg)} is unclear. Write --${flag} or --no-${flag}`);
    return `--${flag}=${isOn}`;
  });
}

/** The flag that an argument names, with nothing joined to it. */
export function flagOf(arg: string | undefined, flags: Flags): Flags[string] | undefined {
  return Object.entries(flags).find(
    ([key, { alias }]) => arg === `--${key}` || arg === `-${String(alias)}`,
  )?.[1];
}

/** Short flags, the last of which may have a value; or a negative number. */
const SHORT_FLAGS = /^-([a-zA-Z]+|[a-zA-Z]+=.*|[qh]*o[/.~\d].*|[\d._]+(e\d+)?)?$/s;

/** Refuses what yargs would take for a flag or its value, though it may be an operand. `isOperand` says so of a word. */
export function checkOperands(
  args: readonly string[],
  flags: Flags,
  isOperand: (word: string) => boolean,
): void {
  args.slice(0, args.includes('--') ? args.indexOf('--') : undefined).forEach((arg, index) => {
    const before = args[index - 1];
    if (/^-(?!-)/.test(arg) && !SHORT_FLAGS.test(arg))
      throw badUsage(
        flagOf(before, flags)?.requiresArg
          ? `${quote(arg)} begins like a flag. Join it to ${before} with "="`
          : `${quote(arg)} is no flag, but begins like one. Put it last, after "--"`,
      );
    if (flagOf(before, flags)?.type === 'boolean' && ['true', 'false'].includes(arg) && isOperand(arg))
      throw badUsage(
        `${quote(arg)} may be the value of ${before} or an operand. Write ${before}=${arg}, or put it before the flag`,
      );
  });
}
