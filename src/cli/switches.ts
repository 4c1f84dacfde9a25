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
