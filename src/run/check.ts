import type { Writable } from 'node:stream';
import { stopBehind } from '../base/clock.js';
import { badUsage, codeOf } from '../base/errors.js';
import type { Stop } from '../base/stop.js';
import { outcomeOf, type Outcome } from '../cells/packet.js';
import { Agenda, type Conclusion } from '../checking/agenda.js';
import { ANSWER_FORMATS, AnswerWriter, type AnswerFormat } from '../checking/answer-writer.js';
import { answerOf, type Answer } from '../checking/answer.js';
import { Checking } from '../checking/checking.js';
import { METHODS } from '../checking/methods.js';
import { restoreQuestions, savedCheckOf } from '../checking/saved-check.js';
import type { ExploreOptions } from '../engines/options.js';
import { Planner } from '../engines/planner.js';
import { Run } from '../engines/run.js';
import type { Source } from '../formats/source/bytes.js';
import { STATE_KINDS, type Over } from '../logic/formula.js';
import type { Query } from '../logic/queries.js';
import { Names } from '../logic/reading/names.js';
import { readProperties } from '../logic/reading/property-file.js';
import { propertyOf, queryOf, type Property } from '../logic/reading/property.js';
import type { LooseNet } from '../net/net.js';
import type { Model } from '../semantics/model.js';
import { oneOf } from '../semantics/options.js';
import { checkDestinations } from '../sinks/files/clashes.js';
import { openDestination } from '../sinks/files/outputs.js';
import { Bounds } from '../structure/bounds.js';
import { modelOf, type NetInput } from './input/input.js';
import { openInput, type ReadOptions } from './input/open-input.js';
import { wholeNetOf } from './input/stream-input.js';
import { checkJobOf } from './job.js';
import { accepted } from './options.js';

/** Where no method is sure to end, and no time limit is set, the others get this long to find an answer by luck. */
const GRACE_MS = 3000;

export interface CheckOptions extends ReadOptions, ExploreOptions {
  /** Files with further formulas, one a line or in the contest's XML. */
  properties?: Source | readonly Source[];
  /** By default a formula is over cells if it has `running` or `dim`, or if `semantics`, `maxDim` or `autoconcurrency: false` is given. */
  over?: Over;
  /** Whether to add paths that explain the answers. */
  witness?: boolean;
  /** Is told each answer as soon as it is known. */
  onAnswer?: (answer: Answer) => void;
  /** Writes the answers too. The default for `to` is standard output. */
  output?: { format: AnswerFormat; to?: string | Writable };
}

/** It is complete if all answers are decided. There is no `stop` if the others are merely no CTL. */
export interface Checked extends Outcome {
  /** In the order given. */
  answers: Answer[];
}

/** Answers formulas in CTL, and queries for numbers, about the markings or the cells of a net. */
export async function check(
  source: Source | LooseNet,
  formulas: string | readonly string[] = [],
  given: CheckOptions = {},
): Promise<Checked> {
  const options = accepted(given);
  const { over, output, store, signal } = options;
  const files = [options.properties ?? []].flat();
  if (over !== undefined) oneOf('--over', over, STATE_KINDS);
  if (output) oneOf('--format', output.format, ANSWER_FORMATS);
  checkDestinations([output?.to], { sources: [source, ...files], store });
  const properties = [formulas]
    .flat()
    .map((text, index) => propertyOf(text, `formula ${index + 1}`, 1, String(index + 1)));
  if (properties.length + files.length === 0)
    throw badUsage("there is nothing to check. Give a formula, such as 'EF deadlock', or --properties FILE");
  let read: [NetInput, CheckOptions];
  try {
    for (const file of files)
      for (const property of await readProperties(
        file,
        properties.length,
        (message) => options.onWarning?.(message),
        signal,
      ))
        properties.push(property);
    // A fault of form shows before a large net is read.
    for (const property of properties) queryOf(Object.assign(property, { over }), undefined, 'markings');
    read = await wholeNetOf(await openInput(source, options), options);
  } catch (error) {
    const stop = stopBehind(error, signal);
    queriesOf(properties, undefined, options);
    return publishing(properties, undefined, options, () => Promise.resolve(stop));
  }
  return checkProperties(read[0], properties, read[1]);
}

/** `check`, once all is read. */
export function checkProperties(
  input: NetInput,
  properties: Property[],
  options: CheckOptions,
): Promise<Checked> {
  const model = modelOf(input, options);
  const { forChecking: engines } = new Planner(model, options);
  const queries = queriesOf(properties, model, options);
  const { witness = false, output, timeout, signal } = options;
  return publishing(properties, model, options, async (publish) => {
    try {
      const agenda = new Agenda(model, new Bounds(model), witness ? 'short' : undefined);
      for (const query of queries) agenda.add(query);
      return await Run.with(model, options, { job: checkJobOf(output, options) }, async (run) => {
        const asked = properties.map((property) => ({
          ...property,
          linesOfNames: property.linesOfNames && [],
        }));
        const saved = { ...savedCheckOf(run.check, model), properties: asked, witness };
        restoreQuestions(saved, agenda.questions);
        // From here on, `resume` knows what was asked.
        await run.commitPart('check', saved);
        const graceMs = timeout === undefined ? GRACE_MS : Infinity;
        const stop = await new Checking(run, agenda, {
          kinds: METHODS,
          engines,
          graceMs,
          saved,
          publish,
        }).work();
        await run.conclude(outcomeOf(stop));
        return stop;
      });
    } catch (error) {
      return stopBehind(error, signal);
    }
  });
}

/** It notes in each property which states it is about. */
function queriesOf(
  properties: Property[],
  model: Model | undefined,
  { semantics, maxDim, autoconcurrency }: CheckOptions,
): Query[] {
  const names = model && new Names(model);
  const usual =
    semantics !== undefined || maxDim !== undefined || autoconcurrency === false ? 'cells' : 'markings';
  return properties.map((property) => {
    const query = queryOf(property, names, usual);
    property.over = query.over;
    return query;
  });
}

type Publish = (conclusions: Conclusion[]) => Promise<void>;

/** Gathers the answers that some work publishes, and writes them. Those that it leaves out are undecided. */
async function publishing(
  properties: Property[],
  model: Model | undefined,
  options: CheckOptions,
  work: (publish: Publish) => Promise<Stop | undefined>,
): Promise<Checked> {
  const { output, onAnswer, signal } = options;
  const destination = openDestination(output && (output.to ?? process.stdout), { signal });
  const writer = output && new AnswerWriter(output.format, destination);
  const answers = new Array<Answer | undefined>(properties.length).fill(undefined);
  /** A false answer counts even if no one reads it. */
  const unlessUnread = (error: unknown): void => {
    if (codeOf(error) !== 'EPIPE' || !answers.some((each) => each?.value === false)) throw error;
  };
  const publish: Publish = async (concluded) => {
    const fresh = concluded.filter(({ index }) => !answers[index]);
    for (const each of fresh) {
      const answer = (answers[each.index] = answerOf(properties[each.index], each, model));
      onAnswer?.(answer);
    }
    for (const each of fresh) await writer?.write(answers[each.index]!, each).catch(unlessUnread);
  };
  let stop: Stop | undefined;
  try {
    stop = await work(publish);
    await publish(properties.map((_, index) => ({ index, reason: stop?.message, techniques: [] })));
  } catch (error) {
    await destination.close(false).catch(() => undefined);
    throw error;
  }
  await destination
    .close(true)
    .catch((error: unknown) => (error === signal?.reason ? undefined : unlessUnread(error)));
  return {
    ...outcomeOf(stop),
    complete: !stop && answers.every((each) => each!.decided),
    answers: answers as Answer[],
  };
}
