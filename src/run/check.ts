import { Budget } from '../base/budget.js';
import { stopBehind } from '../base/clock.js';
import { badUsage } from '../base/errors.js';
import { dropped } from '../base/garbage.js';
import { pause, withPauses } from '../base/pauses.js';
import type { Stop } from '../base/stop.js';
import { outcomeOf } from '../cells/packet.js';
import { Agenda, type Conclusion } from '../checking/agenda.js';
import { ANSWER_FORMATS } from '../checking/answer-writer.js';
import { Checking } from '../checking/checking.js';
import { METHODS } from '../checking/methods.js';
import { publishing, type Checked, type Publish, type PublishingOptions } from '../checking/publishing.js';
import { restoring, savedCheckOf, savedProperty } from '../checking/saved-check.js';
import type { EngineName } from '../engines/engine.js';
import type { ExploreOptions } from '../engines/options.js';
import { Planner } from '../engines/planner.js';
import { Run } from '../engines/run.js';
import type { Source } from '../formats/source/bytes.js';
import { checkFairness, fairnessOf, type Fairness } from '../logic/fairness.js';
import { STATE_KINDS, type Over } from '../logic/formula.js';
import { Lots, TOO_LARGE } from '../logic/reading/lots.js';
import { Names } from '../logic/reading/names.js';
import { readProperties } from '../logic/reading/property-file.js';
import { propertyOf, queryOf, type Property } from '../logic/reading/property.js';
import type { LooseNet } from '../net/net.js';
import { oneOf } from '../semantics/options.js';
import { checkDestinations } from '../sinks/files/clashes.js';
import { Bounds } from '../structure/bounds.js';
import { modelOf, type NetInput } from './input/input.js';
import { openInput, sourcesOf, type ReadOptions } from './input/open-input.js';
import { wholeNetOf } from './input/stream-input.js';
import { checkJobOf } from './job.js';
import { accepted } from './options.js';

/** Where no method is sure to end, and no time limit is set, the others get this long to find an answer by luck. */
const GRACE_MS = 3000;
/** A fault of form shows before a large net is read, unless the formulas have more characters than this. */
const MOST_READ_AHEAD = 100_000;

export interface CheckOptions extends ReadOptions, ExploreOptions, PublishingOptions {
  /** Files with further formulas, one a line or in the contest's XML. */
  properties?: Source | readonly Source[];
  /** By default a formula is over cells if it has `running` or `dim`, or if `semantics`, `maxDim` or `autoconcurrency: false` is given. */
  over?: Over;
  /** Whether to add paths that explain the answers. */
  witness?: boolean;
  /** The final markings, such as `2p + q`, in place of the file's. */
  final?: string | readonly string[];
}

/** Answers formulas in CTL and LTL, verdicts on the whole net, and queries for numbers, about the markings or the cells of a net. */
export async function check(
  source: Source | LooseNet,
  formulas: string | readonly string[] = [],
  given: CheckOptions = {},
): Promise<Checked> {
  const options = accepted(given);
  const { output, store, signal } = options;
  const files = [options.properties ?? []].flat();
  if (output) oneOf('--format', output.format, ANSWER_FORMATS);
  checkDestinations([output?.to], { sources: [...sourcesOf(source, options), ...files], store });
  if ([formulas].flat().length + files.length === 0)
    throw badUsage("there is nothing to check. Give a formula, such as 'EF deadlock', or --properties FILE");
  const properties: Property[] = [];
  let read: [NetInput, CheckOptions];
  try {
    await propertiesOf(formulas, options, properties);
    read = await wholeNetOf(await openInput(source, options), options);
  } catch (error) {
    const stop = stopBehind(error, signal);
    return publishing(properties, undefined, usualStates(options), options, () => Promise.resolve(stop));
  }
  return checkProperties(read[0], properties, read[1]);
}

/** The formulas, and those of the files. They are added to a list, which keeps what has been read if a limit ends this. */
export async function propertiesOf(
  formulas: string | readonly string[],
  options: CheckOptions,
  properties: Property[] = [],
): Promise<Property[]> {
  const { over, signal } = options;
  if (over !== undefined) oneOf('--over', over, STATE_KINDS);
  checkFairness([options.fair ?? []].flat());
  for (const [index, text] of [formulas].flat().entries())
    properties.push(propertyOf(text, `formula ${index + 1}`, 1, String(index + 1)));
  for (const file of [options.properties ?? []].flat())
    for (const property of await readProperties(
      file,
      properties.length,
      (message) => options.onWarning?.(message),
      signal,
    ))
      properties.push(property);
  for (const property of properties) property.over = over;
  if (properties.reduce((length, { text }) => length + text.length, 0) < MOST_READ_AHEAD)
    for (const property of properties) {
      const query = await withPauses(queryOf(property, undefined, 'markings'), signal);
      if (query.over === 'cells') property.over = 'cells';
    }
  return properties;
}

/** The states of a formula that does not speak of running events. */
function usualStates({ semantics, maxDim, autoconcurrency }: CheckOptions): Over {
  return semantics !== undefined || maxDim !== undefined || autoconcurrency === false ? 'cells' : 'markings';
}

/** `check`, once all is read. */
export async function checkProperties(
  input: NetInput,
  properties: Property[],
  options: CheckOptions,
): Promise<Checked> {
  const { output, signal, memory, onWarning } = options;
  const [model, usual] = [modelOf(input, options), usualStates(options)];
  const { forChecking: engines } = new Planner(model, options);
  const names = new Names(model, [options.final ?? []].flat());
  const fairness = fairnessOf([options.fair ?? []].flat(), model, names, onWarning);
  const lots = new Lots(properties, names, usual, new Budget(memory, model.net, false).forFormulas);
  const stopped = (error: unknown): Stop => stopBehind(error, signal);
  // Every fault shows before the first answer, and before the output is opened.
  const early = await withPauses(lots.validate(onWarning), signal).catch(stopped);
  const job = checkJobOf(output, options);
  const work = async (run: Run, publish: Publish): Promise<Stop | undefined> => {
    const stop = await checkLots(run, lots, engines, fairness, options, publish).catch(stopped);
    await run.conclude(outcomeOf(stop));
    return stop;
  };
  return publishing(
    properties,
    model,
    usual,
    options,
    async (publish) => early ?? Run.with(model, options, { job }, (run) => work(run, publish)).catch(stopped),
  );
}

async function checkLots(
  run: Run,
  lots: Lots,
  engines: EngineName[],
  fairness: Fairness | undefined,
  options: CheckOptions,
  publish: Publish,
): Promise<Stop | undefined> {
  const [{ model }, { witness = false, timing, timeout, signal }] = [run, options];
  const properties = run.isDurable ? lots.properties.map(savedProperty) : [];
  const [fair, final] = [options.fair, options.final].map((given) => [given ?? []].flat());
  const formulas = { decided: 0, all: lots.properties.length };
  // From here on, `resume` knows what was asked.
  await run.commitPart('check', {
    ...savedCheckOf(run.check, model),
    properties,
    witness,
    timing,
    fair,
    final,
  });
  const bounds = new Bounds(model);
  const graceMs = timeout === undefined ? GRACE_MS : Infinity;
  let stop: Stop | undefined;
  for (const { first, count, bytes } of lots.all) {
    if (first > 0 && run.limits.clock.stop) return run.limits.clock.stop;
    if (first > 0) dropped(bytes);
    const agenda = new Agenda(model, bounds, witness ? 'short' : undefined, fairness);
    for (let index = first; index < first + count; index++) {
      const query = await withPauses(lots.queryAt(index), signal);
      await pause(signal);
      agenda.add(query);
      if (query.kind === 'unsupported' && query.reason === TOO_LARGE.message) stop ??= TOO_LARGE;
    }
    const saved = savedCheckOf(run.check, model);
    agenda.restoreWith(restoring(saved));
    const publishLot = (conclusions: Conclusion[]): Promise<void> => {
      formulas.decided += conclusions.filter(({ value }) => value !== undefined).length;
      return publish(conclusions.map((each) => ({ ...each, index: first + each.index })));
    };
    const own = await new Checking(run, agenda, {
      kinds: METHODS,
      engines,
      graceMs,
      saved,
      formulas,
      publish: publishLot,
    }).work();
    stop = own ?? stop;
  }
  return stop;
}
