import * as z from 'zod/mini';
import { parseDecimal } from '../base/decimal.js';
import { badInput, messageOf, quote, type Location } from '../base/errors.js';
import type { Task } from '../base/task.js';
import type { Names } from '../logic/reading/names.js';
import { LABELLINGS } from '../net/labels.js';
import { SEMANTICS } from '../semantics/four-semantics.js';
import type { Rules } from '../semantics/options.js';
import type { GivenMove, GivenRun } from './given-run.js';

const STEP = z.object({
  kind: z.enum(['starter', 'terminator']),
  events: z.array(z.string()).check(z.minLength(1)),
  time: z.optional(z.number().check(z.refine((time) => parseDecimal(String(time)) !== undefined))),
});
const RULES = z.partial(z.object({ semantics: z.enum(SEMANTICS), labels: z.enum(LABELLINGS) }));
/** The fields of an analysis that hold a path, with those that must be asked for first. */
const OF_ANALYSIS = ['together', 'reach', 'deadlock'];

type Fields = Record<string, unknown>;

/** A result of `check`, `analyze` or `replay` that has a path. */
export interface PrintedRun {
  witness: Fields;
  /** Those under which it was found, where it says. */
  rules: Partial<Rules>;
  where: Location;
}

const isFields = (value: unknown): value is Fields => typeof value === 'object' && value !== null;

export function printedRunIn(result: unknown, where: Location): PrintedRun | undefined {
  if (Array.isArray(result)) return { witness: { path: result }, rules: {}, where };
  if (!isFields(result)) return undefined;
  const witness = [result, ...OF_ANALYSIS.map((field) => result[field])].find(
    (each): each is Fields => isFields(each) && Array.isArray(each.path),
  );
  return witness && { witness, rules: RULES.safeParse(result).data ?? {}, where };
}

export const noPathIn = (where: Location): Error =>
  badInput(
    where,
    'there is no path in it. "hdaflow check --witness --json" prints one where a path explains the answer',
  );

/** Of some JSON, the whole, or else each line. */
function* valuesIn(text: string, file: string): Generator<[unknown, Location]> {
  const lines = text.split('\n');
  // What jq prints is one value on many lines.
  const isSpread = /^\s*[[{]\s*\n/.test(text);
  for (const [index, line] of (isSpread ? text.split(/(?<=\n[\]}])\s*\n/) : lines).entries()) {
    const where = { file, line: isSpread ? undefined : index + 1 };
    try {
      if (line.trim()) yield [JSON.parse(line), where];
    } catch (error) {
      throw badInput(
        where,
        `this is no JSON (${messageOf(error)}). Give a whole line that --json has printed`,
      );
    }
  }
}

/** The first result that has a path. */
export function firstPrintedRun(text: string, file: string): PrintedRun {
  for (const [value, where] of valuesIn(text, file)) {
    const run = printedRunIn(value, where);
    if (run) return run;
  }
  throw noPathIn({ file });
}

/** Its path, and those that follow it. Only a cycle of the last goes on for ever. */
export function* movesIn({ witness, where }: PrintedRun, names: Names): Task<GivenRun> {
  const moves: GivenMove[] = [];
  let loop: number | undefined;
  const candidatesOf = (name: string): readonly number[] => {
    const found = names.find('transition', name, false);
    if (found) return found;
    throw badInput(where, `unknown transition ${quote(name)}. Give the net in which this path was found`);
  };
  for (let part: unknown = witness; isFields(part) && Array.isArray(part.path); part = part.then) {
    const path = part.path as Fields[];
    const isCycle =
      Number.isInteger(part.loop) && (part.loop as number) >= 0 && (part.loop as number) < path.length;
    if (path.length > 0) loop = isCycle ? moves.length + (part.loop as number) : undefined;
    for (const step of path) {
      const { data } = STEP.safeParse(step);
      if (!data || (data.kind === 'starter' && data.events.length > 1))
        throw badInput(
          where,
          `edge ${moves.length + 1} of the path is no starter or terminator. Give it a kind, its events, and no time below 0`,
        );
      yield void moves.push({
        kind: data.kind,
        names: data.events,
        time: parseDecimal(String(data.time)),
        candidates: data.events.map(candidatesOf),
        // A long path works each marking out when it is read.
        get marking() {
          return isFields(step.marking) ? (step.marking as GivenMove['marking']) : undefined;
        },
      });
    }
  }
  return { moves, loop, where };
}
