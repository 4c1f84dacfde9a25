import type { Writable } from 'node:stream';
import { stopBehind } from '../base/clock.js';
import { badUsage, codeOf } from '../base/errors.js';
import { Halt, type Stop } from '../base/stop.js';
import { outcomeOf, type Outcome } from '../cells/packet.js';
import { Agenda, type Asked, type Concluded } from '../checking/agenda.js';
import { ANSWER_FORMATS, answerOf, AnswerWriter, type AnswerFormat } from '../checking/answer-writer.js';
import type { Answer } from '../checking/answer.js';
import { Checking } from '../checking/checking.js';
import { newWalk } from '../checking/methods.js';
import { restoreInquiries, savedCheckOf } from '../checking/saved-check.js';
import { Structure } from '../checking/structure.js';
import { openRun } from '../engines/explicit/explicit-engine.js';
import type { ExploreOptions } from '../engines/options.js';
import { checkSymbolic } from '../engines/symbolic/symbolic-engine.js';
import type { Source } from '../formats/source/bytes.js';
import { STATE_KINDS, type Over } from '../logic/formula.js';
import { Names } from '../logic/reading/names.js';
import { readProperties } from '../logic/reading/property-file.js';
import { propertyOf, queryOf, type Property } from '../logic/reading/property.js';
import type { LooseNet } from '../net/net.js';
import type { Model } from '../semantics/model.js';
import { oneOf } from '../semantics/options.js';
import { checkDestinations } from '../sinks/files/clashes.js';
import { openDestination } from '../sinks/files/outputs.js';
import { modelOf, type NetInput } from './input/input.js';
import { openInput, type ReadOptions } from './input/open-input.js';
import { wholeNetOf } from './input/stream-input.js';
import { checkJobOf } from './job.js';
import { accepted } from './options.js';

const NOT_CTL = 'this is no CTL: each temporal operator needs a path quantifier of its own';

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
    return publishing(askedOf(properties, undefined, options), options, (publish, asked) =>
      publish(undecided(asked, stop.message)).then(() => stop),
    );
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
  if (options.engine === 'symbolic') checkSymbolic(model);
  return publishing(askedOf(properties, model, options), options, (publish, asked) =>
    answer(model, asked, options, publish).catch(async (error: unknown) => {
      const stop = error instanceof Halt ? error.stop : stopBehind(error, options.signal);
      await publish(undecided(asked, stop.message));
      return stop;
    }),
  );
}

function askedOf(
  properties: Property[],
  model: Model | undefined,
  { semantics, maxDim, autoconcurrency }: CheckOptions,
): Asked[] {
  const names = model && new Names(model);
  const usual =
    semantics !== undefined || maxDim !== undefined || autoconcurrency === false ? 'cells' : 'markings';
  return properties.map((property) => ({ property, ...queryOf(property, names, usual) }));
}

function undecided(asked: readonly Asked[], reason: string): Concluded[] {
  return asked.map(({ property, over }, index) => ({
    id: property.id,
    formula: property.text,
    over,
    value: null,
    decided: false,
    reason,
    index,
    techniques: [],
  }));
}

type Publish = (answers: Concluded[]) => Promise<void>;

/** Gathers the answers that some work publishes, and writes them. Only the first for each formula counts. */
async function publishing(
  asked: Asked[],
  options: CheckOptions,
  work: (publish: Publish, asked: Asked[]) => Promise<Stop | undefined>,
): Promise<Checked> {
  const { output, onAnswer, signal } = options;
  const destination = openDestination(output && (output.to ?? process.stdout), { signal });
  const writer = output && new AnswerWriter(output.format, destination);
  const answers = new Array<Answer | undefined>(asked.length).fill(undefined);
  /** A false answer counts even if no one reads it. */
  const unlessUnread = (error: unknown): void => {
    if (codeOf(error) !== 'EPIPE' || !answers.some((each) => each?.value === false)) throw error;
  };
  const publish: Publish = async (concluded) => {
    const fresh = concluded.filter(({ index }) => !answers[index]);
    for (const each of fresh) {
      const known = (answers[each.index] = answerOf(each));
      onAnswer?.(known);
    }
    for (const each of fresh) await writer?.write(each).catch(unlessUnread);
  };
  let stop: Stop | undefined;
  try {
    await publish(undecided(asked, NOT_CTL).filter(({ index }) => !asked[index].query));
    stop = await work(publish, asked);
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

async function answer(
  model: Model,
  asked: Asked[],
  options: CheckOptions,
  publish: Publish,
): Promise<Stop | undefined> {
  const { witness = false, output } = options;
  // The initial marking enables the same transitions as its 0-cell.
  const walk = newWalk(model, asked.some(({ over }) => over === 'markings') ? 'markings' : 'cells');
  walk.load(walk.space.initialKey());
  const agenda = new Agenda(asked, new Structure(model), walk.cell, witness);
  const [run] = await openRun(model, options, false, checkJobOf(output, options));
  try {
    const earlier = savedCheckOf(run.check);
    restoreInquiries(earlier, agenda.inquiries);
    const properties = asked.map(({ property, over }) => ({
      ...property,
      over,
      linesOfNames: property.linesOfNames && [],
    }));
    const stop = await new Checking(
      run,
      agenda,
      { ...earlier, properties, witness, runs: earlier.runs + 1 },
      publish,
    ).work();
    await run.conclude(outcomeOf(stop));
    return stop;
  } finally {
    await run.close();
  }
}
