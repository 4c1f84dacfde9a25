import { clockOf, stopBehind } from '../base/clock.js';
import { badUsage } from '../base/errors.js';
import type { Answer } from '../checking/answer.js';
import type { CaptionOptions } from '../net/actions.js';
import { MOST_DRAWN_EVENTS, type ReportedVerdict } from '../report/reported-net.js';
import { checkProperties, propertiesOf, type CheckOptions } from './check.js';
import { drawnPartOf, markedPathOf } from './drawn-run.js';
import type { Input, NetInput } from './input/input.js';
import { followRun } from './replay.js';

/** The formulas leave this share of a time limit to the rest of the report. */
const COUNTING_SHARE = 0.5;

export interface VerdictOptions extends Pick<CheckOptions, 'properties' | 'over' | 'fair' | 'final'> {
  /** Each is shown with its verdict and its witness. */
  formulas?: string | readonly string[];
}

type Options = VerdictOptions & CheckOptions & CaptionOptions;

async function withWitness(input: NetInput, answer: Answer, options: Options): Promise<ReportedVerdict> {
  if (answer.path === undefined) return { answer };
  try {
    const run = await followRun(input, answer, options);
    const [drawn, notes] = drawnPartOf(run, MOST_DRAWN_EVENTS, options.actions);
    return {
      answer,
      witness: { run: drawn, notes, ids: markedPathOf({ ...run, moves: [...drawn.moves] }).ids },
    };
  } catch (error) {
    return {
      answer: { ...answer, reason: `the witness is left out: ${stopBehind(error, options.signal).message}` },
    };
  }
}

/** Checks the formulas of a report. The store is left to the counting. */
export async function verdictsOn(input: Input, given: Options): Promise<ReportedVerdict[]> {
  const options = { ...given, witness: true, store: undefined, maxCells: undefined, output: undefined };
  const properties = await propertiesOf(options.formulas ?? [], options).catch((error: unknown) => {
    stopBehind(error, options.signal);
    return [];
  });
  if (properties.length === 0) return [];
  if (input.kind === 'cells')
    throw badUsage(`${input.file} is a cell stream. To check formulas, give the net instead`);
  const { answers } = await clockOf(options).keepingBack(COUNTING_SHARE, () =>
    checkProperties(input, properties, options),
  );
  const verdicts: ReportedVerdict[] = [];
  for (const answer of answers) verdicts.push(await withWitness(input, answer, options));
  return verdicts;
}
