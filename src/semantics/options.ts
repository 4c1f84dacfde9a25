import { badUsage, quote } from '../base/errors.js';
import { type Labelling, LABELLINGS, type Order, ORDERS } from '../net/labels.js';
import { dependsOnMarking, type Net } from '../net/net.js';
import { DEFINITIONS, type Semantics, SEMANTICS } from './four-semantics.js';

/** Everything besides the net that decides which automaton is built, and how it is labelled. */
export interface Rules {
  /** The default is `st` for a net with marking-dependent weights, and `a-posteriori` otherwise. */
  semantics: Semantics;
  /** The most events that may run at once. */
  maxDim?: number;
  /** Whether a running transition may start again. The default is true. */
  autoconcurrency: boolean;
  order: Order;
  labels: Labelling;
  /** Set if the intervals of the transitions count. The semantics is then `st`. */
  time?: boolean;
  /** Set if, moreover, the states are classes in place of cells. */
  classes?: boolean;
}

const DEFAULTS = {
  maxDim: undefined,
  autoconcurrency: true,
  order: 'shortlex',
  labels: 'auto',
  time: false,
  classes: false,
} as const;
const OPTIONAL = Object.keys(DEFAULTS) as (keyof typeof DEFAULTS)[];

export function oneOf<T extends string>(flag: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  throw badUsage(`${flag} cannot be ${quote(String(value))}. Choose from ${choices.join(', ')}`);
}

export function resolveRules(net: Net, options: Partial<Rules>): Rules {
  const selfModifying = net.transitions.find(dependsOnMarking);
  const { time, classes } = options;
  const fitting = selfModifying || time ? 'st' : 'a-posteriori';
  const semantics = oneOf('--semantics', options.semantics ?? fitting, SEMANTICS);
  if (time) checkTimeable(net, semantics);
  if (selfModifying && !DEFINITIONS[semantics].memory) {
    throw badUsage(
      `the ${semantics} semantics does not fit net ${quote(net.id)}: transition ${quote(selfModifying.id)} has a ` +
        'marking-dependent weight (a polynomial, reset or transfer arc). Use --semantics st',
    );
  }
  const { maxDim } = options;
  if (maxDim !== undefined && !(Number.isSafeInteger(maxDim) && maxDim >= 1)) {
    throw badUsage('--max-dim needs a whole number of at least 1');
  }
  return {
    semantics,
    ...(maxDim !== undefined && { maxDim }),
    autoconcurrency: options.autoconcurrency ?? DEFAULTS.autoconcurrency,
    order: oneOf('--order', options.order ?? DEFAULTS.order, ORDERS),
    labels: oneOf('--labels', options.labels ?? DEFAULTS.labels, LABELLINGS),
    ...(time && { time }),
    ...(time && classes && { classes }),
  };
}

function checkTimeable({ id, transitions, ignored = [] }: Net, semantics: Semantics): void {
  if (DEFINITIONS[semantics].lastingTests !== 'none')
    throw badUsage(`--time is defined for the st semantics, and not for ${semantics}. Drop --semantics`);
  const selfModifying = transitions.find(dependsOnMarking);
  if (selfModifying)
    throw badUsage(
      `--time cannot honour marking-dependent weights (polynomial, reset or transfer arcs), as of transition ${quote(selfModifying.id)}. Remove them, or drop the flag`,
    );
  const lost = ignored.find((what) => what !== 'guards');
  if (lost)
    throw badUsage(
      `--time cannot honour the ${lost === 'time' ? 'token ages or stochastic delays' : lost} that the file of net ${quote(id)} had. Remove them from the file, or drop the flag`,
    );
}

/** How a rule is asked for on the command line. */
function flagFor(rules: Partial<Rules>, rule: keyof Rules): string {
  if (rule === 'autoconcurrency') return rules[rule] ? 'autoconcurrency' : '--no-autoconcurrency';
  if (rule === 'time' || rule === 'classes') return `${rules[rule] ? '' : 'no '}--${rule}`;
  if (rule === 'maxDim') return rules[rule] === undefined ? 'no --max-dim' : `--max-dim ${rules[rule]}`;
  return `--${rule} ${rules[rule]}`;
}

/** The rules that differ from their defaults, apart from the semantics. */
export function unusualRules(rules: Partial<Rules>): Partial<Rules> {
  const unusual = OPTIONAL.filter((rule) => (rules[rule] ?? DEFAULTS[rule]) !== DEFAULTS[rule]);
  return Object.fromEntries(unusual.map((rule) => [rule, rules[rule]]));
}

export function flagsFor(rules: Partial<Rules>): string[] {
  const isImplied = (rule: string): unknown => rule === 'time' && rules.classes;
  return Object.keys(unusualRules(rules))
    .filter((rule) => !isImplied(rule))
    .map((rule) => flagFor(rules, rule as keyof Rules));
}

/** The first of these rules on which two sets differ, such as "--max-dim 2, not --max-dim 3". */
export function ruleConflict(
  made: Rules,
  wanted: Partial<Rules>,
  rules: readonly (keyof Rules)[],
): string | undefined {
  const rule = rules.find((name) => (made[name] ?? false) !== (wanted[name] ?? false));
  return rule && `${flagFor(made, rule)}, not ${flagFor(wanted, rule)}`;
}

export const RULE_NAMES = [
  'time',
  'classes',
  'semantics',
  'maxDim',
  'autoconcurrency',
  'order',
  'labels',
] as const;

/** What someone who follows a path must know besides the net, where it is not the default. */
export function rulesOfPaths({
  net,
  rules,
}: {
  net: Net;
  rules: Rules;
}): Partial<Pick<Rules, 'semantics' | 'labels'>> {
  const [{ semantics, labels }, usual] = [rules, resolveRules(net, {})];
  return { ...(semantics !== usual.semantics && { semantics }), ...(labels !== usual.labels && { labels }) };
}
