import { badUsage, quote, type Warn } from '../base/errors.js';
import type { Model } from '../semantics/model.js';
import { digest, type Digest, type Over } from './formula.js';
import type { Names } from './reading/names.js';

export const [UNFAIR, WEAK, STRONG] = [0, 1, 2];

/** Which paths count. Any fairness includes that an event which can always end does so. */
export interface Fairness {
  key: Digest;
  /** By event. */
  strengths: Uint8Array;
}

/** What a cycle must do to be accepting and fair: meet an until of the formula, start a transition, or end one. */
export interface Duty {
  kind: 'until' | 'weak' | 'strong' | 'ending';
  /** The number of the until, or the event. */
  of: number;
}

const FORMS = /^(?:ending|file|(weak|strong)(?::(.+))?)$/s;

/** Refuses a value of `--fair` that is wrong for any net. */
export function checkFairness(assumptions: readonly string[]): void {
  const wrong = assumptions.find((text) => !FORMS.test(text));
  if (wrong !== undefined)
    throw badUsage(
      `--fair is weak, strong, ending or file, or as in weak:t,u for some transitions; not ${quote(String(wrong))}`,
    );
}

export function fairnessOf(
  assumptions: readonly string[],
  model: Model,
  names: Names,
  warn?: Warn,
): Fairness | undefined {
  if (assumptions.length === 0) return undefined;
  if (model.timing)
    throw badUsage(
      '--time cannot honour --fair. Give the transitions deadlines instead, as in --wait "t=[0,5]"',
    );
  const strengths = new Uint8Array(model.events.length);
  const assume = (event: number, strength: string | undefined): void => {
    strengths[event] = Math.max(strengths[event], strength === 'strong' ? STRONG : strength ? WEAK : UNFAIR);
  };
  for (const text of assumptions) {
    const [, strength, list] = FORMS.exec(text)!;
    for (const event of list ? names.transitionsIn(list, '--fair') : strengths.keys())
      assume(event, strength);
    if (text !== 'file') continue;
    const { transitions } = model.net;
    model.labels.documentIndex.forEach((index, event) => assume(event, transitions[index].fair));
    if (!transitions.some(({ fair }) => fair))
      warn?.('the file calls no transition fair, so --fair file is the same as --fair ending');
  }
  return { key: digest([...strengths]), strengths };
}

/** Nothing runs in a marking, so there `ending` alone rules out no path. */
export const fairnessOver = (over: Over, fairness: Fairness | undefined): Fairness | undefined =>
  over === 'cells' || fairness?.strengths.some(Boolean) ? fairness : undefined;

export function dutiesOf({ strengths }: Fairness, events: readonly number[], over: Over): Duty[] {
  return events.flatMap((of): Duty[] => [
    ...(over === 'cells' ? [{ kind: 'ending' as const, of }] : []),
    ...(strengths[of] === UNFAIR
      ? []
      : [{ kind: strengths[of] === WEAK ? ('weak' as const) : ('strong' as const), of }]),
  ]);
}
