import { badInput, badUsage, quote, type Warn } from '../../base/errors.js';
import type { Source } from '../../formats/source/bytes.js';
import { readText } from '../../formats/source/whole-text.js';
import type { Setting } from '../../formats/times-table.js';
import { Names } from '../../logic/reading/names.js';
import { canonicalInterval, INTERVAL_KINDS, type IntervalKind } from '../../net/intervals.js';
import { unquote } from '../../net/marking-text.js';
import type { Net } from '../../net/net.js';
import { normalizeNet } from '../../net/normalize.js';
import { Model } from '../../semantics/model.js';
import { resolveRules, type Rules } from '../../semantics/options.js';

/** Texts such as `t=[1,2]`, or an object such as `{ t: '[1,2]', u: 3 }`. The name `*` stands for all transitions. */
export type Intervals = string | readonly string[] | Record<string, string | number>;

/** Each of these implies `time`. The table comes first, and then the last word on a transition counts. */
export interface TimesOptions {
  wait?: Intervals;
  duration?: Intervals;
  /** A CSV table with the columns `transition`, `wait` and `duration`. */
  times?: Source;
}

export const setsTimes = ({ wait, duration, times }: TimesOptions): boolean =>
  (wait ?? duration ?? times) !== undefined;

function settingsOf(kind: IntervalKind, given: Intervals = []): Setting[] {
  const split = (text: string): [string, string] => {
    const at = text.lastIndexOf('=');
    if (at < 0)
      throw badUsage(
        `--${kind} ${quote(text)} names no transition. Write it as in 't=[1,2]', or '*=3' for all`,
      );
    return [text.slice(0, at).trim(), text.slice(at + 1)];
  };
  const entries =
    typeof given === 'string' || Array.isArray(given)
      ? [given as string[]].flat().map(split)
      : Object.entries(given);
  return entries.map(([name, interval]) => ({
    name,
    kind,
    interval: String(interval),
    where: { file: `--${kind}` },
  }));
}

async function tableOf(source: Source, warn: Warn, signal?: AbortSignal): Promise<Setting[]> {
  const file = typeof source === 'string' ? source : 'the table of times';
  const { readTimesTable } = await import('../../formats/times-table.js');
  return readTimesTable(await readText(source, file, warn, signal), file, warn);
}

/** The net with the intervals that the options set. */
export async function withTimes(
  net: Net,
  options: TimesOptions & Partial<Pick<Rules, 'labels'>> & { signal?: AbortSignal },
  warn: Warn,
): Promise<Net> {
  const { times, labels, signal } = options;
  const table = times === undefined ? [] : await tableOf(times, warn, signal);
  const names = new Names(new Model(net, resolveRules(net, { labels, order: 'document' })));
  const transitions = net.transitions.map((transition) => ({ ...transition }));
  for (const { name, kind, interval, where } of [
    ...table,
    ...INTERVAL_KINDS.flatMap((each) => settingsOf(each, options[each])),
  ]) {
    const fail = (problem: string): never => {
      throw badInput(where, problem);
    };
    const find = (text: string): readonly number[] =>
      names.find('transition', text, false) ??
      names.find('transition', unquote(text.replace(/^'/, '')), false) ??
      fail(`unknown transition ${quote(text)}. ${names.adviceFor('transition', text, false)}`);
    const canonical = canonicalInterval(kind, interval, fail);
    for (const event of name === '*' ? transitions.keys() : find(name)) transitions[event][kind] = canonical;
  }
  return normalizeNet({ ...net, transitions }, { file: net.id });
}
