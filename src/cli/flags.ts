import type { InferredOptionTypes, Options } from 'yargs';
import { badUsage, quote } from '../base/errors.js';
import { ENGINES } from '../engines/engine.js';
import { EXPANDERS } from '../engines/encoding/state-space.js';
import { LABELLINGS, ORDERS } from '../net/labels.js';
import { SEMANTICS } from '../semantics/four-semantics.js';

export type Flags = Record<string, Options>;
export type Values<F extends Flags> = InferredOptionTypes<F>;

export function parseNumber(name: string, text: string): number {
  if (!/^-?(\d+(_\d+)*\.?\d*|\.\d+)(e\d+)?$/i.test(text))
    throw badUsage(`${name} needs a number, not ${quote(text)}`);
  return Number(text.replaceAll('_', ''));
}

/** Of a flag that is given twice, the later value counts. */
const last = (value: string | string[]): string => [value].flat().at(-1)!;

export function text(describe: string, group?: string): Options & { coerce: (value: string) => string } {
  return { describe, group, requiresArg: true, string: true, coerce: last };
}

export function number(
  flag: string,
  describe: string,
  group?: string,
): Options & { coerce: (value: string) => number } {
  // It is a string to the parser, which would turn a misspelt number into NaN, and a number to the help text.
  return {
    ...text(describe, group),
    number: true,
    coerce: (value: string) => parseNumber(`--${flag}`, last(value)),
  };
}

export function choice<T extends string>(
  choices: readonly T[],
  describe: string,
  group?: string,
): Options & { coerce: (value: string) => T } {
  return { ...text(describe, group), choices, coerce: (value: string) => last(value) as T };
}

/** A list with commas, to which a repeated flag adds. */
export function list(describe: string): Options & { coerce: (value: string) => string[] } {
  return { ...text(describe), coerce: (value: string | string[]) => [value].flat() };
}

export function toggle(
  describe: string,
  group?: string,
): { type: 'boolean'; describe: string; group?: string } {
  return { type: 'boolean', describe, group };
}

export const HIDE = list("actions to take for internal, as in 'a,b'");
export const FINAL = list("a final marking, such as 'done=1', in place of the file's; may be repeated");

export const ACTION_FLAGS = {
  actions: toggle('name transitions by their actions, which several may share'),
  hide: HIDE,
};

const [READING, AUTOMATON, TIME, RUNNING] = ['Reading a net:', 'The automaton:', 'Time:', 'Running:'];

const repeated = (describe: string): ReturnType<typeof list> => ({ ...list(describe), group: TIME });

export const TIME_FLAGS = {
  time: toggle('heed the intervals of the transitions', TIME),
  wait: repeated("the time from being enabled to starting, as in 't=[1,2]' or '*=0'; may be repeated"),
  duration: repeated("the time from starting to terminating, as in 't=[2,5]'; may be repeated"),
  times: text('a CSV table with the columns transition, wait and duration', TIME),
};

export const READ_FLAGS = {
  net: text('the id of the net to read, if the file has several', READING),
  'inhibitor-weight': number(
    'inhibitor-weight',
    'read input arcs of this weight as inhibitor arcs (pn2HDA: 999)',
    READING,
  ),
  param: {
    type: 'string',
    describe: 'set a template of a GreatSPN project, as in N=3; may be repeated',
    group: READING,
    requiresArg: true,
  } as const,
  marking: text("replace the initial marking, as in 'p1=2,p3=1'", READING),
};

export const RULE_FLAGS = {
  semantics: choice(SEMANTICS, 'default: st for marking-dependent weights, else a-posteriori', AUTOMATON),
  'max-dim': number('max-dim', 'run at most this many events at once', AUTOMATON),
  autoconcurrency: toggle('--no-autoconcurrency never starts a running transition again', AUTOMATON),
  order: choice(ORDERS, 'the order of events in a conclist (default: shortlex)', AUTOMATON),
  labels: choice(LABELLINGS, 'label nodes by name or by id (default: auto, the name if unique)', AUTOMATON),
};

export const RESOURCE_FLAGS = {
  engine: choice(ENGINES, 'how to count (default: auto, both at once; the result is the same)', RUNNING),
  memory: text('bound on memory, such as 256M or 2G (default: half the machine)', RUNNING),
  'checkpoint-every': number('checkpoint-every', 'seconds between checkpoints (default: 60)', RUNNING),
  workers: number('workers', 'threads (default: all cores once a counting run is large)', RUNNING),
  'max-cells': number('max-cells', 'stop after this many cells', RUNNING),
  timeout: number('timeout', 'stop after this many seconds', RUNNING),
};

export const EXPLORE_FLAGS = {
  ...RULE_FLAGS,
  ...TIME_FLAGS,
  classes: toggle('take state classes for the states, in place of cells', TIME),
  expander: choice(EXPANDERS, 'general stores every cell; the result is the same', RUNNING),
  store: text('a directory from which the run can be resumed', RUNNING),
  ...RESOURCE_FLAGS,
  ...READ_FLAGS,
};

type CamelCase<S> = S extends `${infer Head}-${infer Tail}` ? `${Head}${Capitalize<CamelCase<Tail>>}` : S;

/** The values of some flags, under the names of the library's options. */
export function optionsFrom<F extends Flags>(
  flags: F,
  values: Values<F>,
): { [K in keyof F as CamelCase<K>]: Values<F>[K] } {
  const entries = Object.keys(flags).map((flag) => [
    flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()),
    values[flag],
  ]);
  return Object.fromEntries(entries) as never;
}
