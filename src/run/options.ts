import { usableMemory } from '../base/budget.js';
import { timed, type TimeOptions } from '../base/clock.js';
import { badUsage, quote, type Warn } from '../base/errors.js';
import { collectSooner } from '../base/garbage.js';
import type { ExploreOptions } from '../engines/options.js';
import { RULE_NAMES } from '../semantics/options.js';
import type { Output } from '../sinks/files/outputs.js';

/** One list for all functions, since a program may well give the same options to several. */
const KNOWN = [
  ...RULE_NAMES,
  ...[
    'net',
    'inhibitorWeight',
    'marking',
    'param',
    'name',
    'signal',
    'onWarning',
    'onProgress',
    'onDiagnosis',
  ],
  ...['engine', 'expander', 'store', 'memory', 'workers', 'maxCells', 'timeout', 'checkpointEvery'],
  ...['truncate', 'symmetrize', 'distinct', 'outputs', 'reach', 'together', 'maximal', 'listMaximal'],
  ...[
    'concurrent',
    'sample',
    'count',
    'seed',
    'dim',
    'where',
    'properties',
    'over',
    'witness',
    'onAnswer',
    'output',
  ],
  ...['fair', 'final', 'timing'],
  ...['by', 'hide', 'traces', 'filter', 'to', 'what', 'format', 'standalone', 'short'],
  ...['run', 'compact', 'actions', 'maxEvents', 'accept', 'mostConcurrent', 'rightSemantics', 'formulas'],
  ...['wait', 'duration', 'times'],
  ...['redis', 'queue', 'shards', 'patience', 'parts', 'onNews'],
];
const SWITCHES = [
  'autoconcurrency',
  'symmetrize',
  'distinct',
  'maximal',
  'parts',
  'traces',
  'concurrent',
  'witness',
  'timing',
  'time',
  'classes',
  'compact',
  'actions',
  'mostConcurrent',
];
const TIGHT_MEMORY = 2 ** 31;
const OUTPUT_FIELDS = ['format', 'to', 'distinct', 'histogram', 'short'];

function warnOfUnknown(given: object, known: readonly string[], what: string, warn: Warn): void {
  const plain = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');
  for (const name of Object.keys(given).filter((key) => !known.includes(key))) {
    const meant = known.find((candidate) => plain(candidate) === plain(name));
    warn(`ignoring the unknown ${what} ${quote(name)}${meant ? `. Did you mean ${meant}?` : ''}`);
  }
}

/** The options of a call from outside, checked, and with their clock running. */
export function accepted<O extends TimeOptions & Pick<ExploreOptions, 'onWarning' | 'memory'>>(
  options: O,
  outputs: readonly Output[] = [],
): O & { signal: AbortSignal } {
  const warn =
    options.onWarning ?? ((message: string): void => process.emitWarning(message, 'HdaflowWarning'));
  warnOfUnknown(options, KNOWN, 'option', warn);
  for (const output of outputs) warnOfUnknown(output, OUTPUT_FIELDS, 'output field', warn);
  for (const [name, value] of Object.entries(options)) {
    if (SWITCHES.includes(name) && typeof (value ?? true) !== 'boolean')
      throw badUsage(`the option ${name} is true or false, not ${quote(String(value))}`);
  }
  if (usableMemory(options.memory, warn) < TIGHT_MEMORY) collectSooner();
  return timed(withImpliedTime(options));
}

function withImpliedTime<O extends object>(options: O): O {
  const given = options as Record<string, unknown>;
  const implying = ['classes', 'wait', 'duration', 'times'].find((name) => (given[name] ?? false) !== false);
  if (implying && given.time === false) throw badUsage(`--${implying} implies --time. Drop --no-time`);
  return implying ? { ...options, time: true } : options;
}

export function definedIn<T extends object>(options: T): T {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as T;
}
