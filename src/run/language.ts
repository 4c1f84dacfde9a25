import { getHeapStatistics } from 'node:v8';
import { Budget } from '../base/budget.js';
import { stopBehind } from '../base/clock.js';
import { badUsage } from '../base/errors.js';
import type { Keys } from '../base/keys/key-buffer.js';
import { pause } from '../base/pauses.js';
import { RunLimits } from '../base/run-limits.js';
import { Halt, type Stop } from '../base/stop.js';
import { outcomeOf, type Outcome } from '../cells/packet.js';
import { checkOptions, type ExploreOptions } from '../engines/options.js';
import { newWalk, textOfKey } from '../engines/successors/state-walk.js';
import type { Source } from '../formats/source/bytes.js';
import { atMost, type Formula } from '../logic/formula.js';
import { Names } from '../logic/reading/names.js';
import { whereFormula } from '../logic/reading/property.js';
import { DIM } from '../logic/terms.js';
import { actionsOf, numberedActions, type ActionOptions } from '../net/actions.js';
import type { LooseNet } from '../net/net.js';
import { ipomsetOf, type IntervalOrder, type Ipomset } from '../paths/ipomset.js';
import { ipomsetsOf } from '../paths/language.js';
import { Observer, tooManyStates } from '../paths/observer.js';
import type { Model } from '../semantics/model.js';
import type { Rules } from '../semantics/options.js';
import { modelOf } from './input/input.js';
import { openInput, type ReadOptions } from './input/open-input.js';
import { wholeNetOf } from './input/stream-input.js';
import { accepted } from './options.js';
import { checkComplete } from './streams.js';

/** The clock is read after so many small steps of the search. */
const STEPS_BETWEEN_PAUSES = 64;

export interface LanguageOptions
  extends ReadOptions, Partial<Rules>, ActionOptions, Pick<ExploreOptions, 'timeout' | 'maxCells'> {
  /** The most events of an ipomset. Hidden ones do not count. */
  maxEvents: number;
  /** A condition on the cell in which a path must end, such as `final`, `deadlock` or `true`. By default no event may run there. */
  accept?: string;
  /** Whether to leave out each ipomset for which the language has a more concurrent one. */
  mostConcurrent?: boolean;
  /** The final markings, in place of the file's. */
  final?: string | readonly string[];
}

function acceptingCondition(model: Model, { accept, final = [], onWarning }: LanguageOptions): Formula {
  if (accept === undefined) return atMost(DIM);
  const condition = whereFormula(accept, new Names(model, [final].flat()), onWarning, '--accept');
  if (condition.isPlain) return condition;
  throw badUsage(
    '--accept takes a condition on one cell, such as final or deadlock. Leave out the path operators',
  );
}

function searchOf(
  model: Model,
  options: LanguageOptions,
  limits: RunLimits,
): Generator<IntervalOrder | void, void> {
  const { maxEvents, mostConcurrent = false, hide, memory } = options;
  const { names, numbers } = numberedActions(actionsOf([model], hide));
  // States are objects on the heap, which holds as much garbage again. Four things get a part each.
  const { setBytes } = new Budget(memory, model.net, false).forShard(1, false);
  const bytes = Math.min(setBytes, getHeapStatistics().heap_size_limit) / 8;
  const cells = new Set<string>();
  const onCell = (key: Keys): void => {
    const { size } = cells;
    if (size === cells.add(textOfKey(key)).size) return;
    if (size * (key.byteLength + 100) > bytes) throw tooManyStates();
    const stop = limits.reached(size);
    if (stop) throw new Halt(stop.reason, stop.message);
  };
  const observer = new Observer(model, newWalk(model.truncated, 'cells', 'each'), numbers[0], names.length, {
    bytes,
    onCell: limits.maxCells < Infinity ? onCell : undefined,
  });
  const accept = acceptingCondition(model, options);
  return ipomsetsOf(observer, { actions: names, maxEvents, accept, isMostConcurrent: mostConcurrent, bytes });
}

/**
 * The ipomsets of the paths from the initial cell, each once, those with fewer events first. The search goes on only as they
 * are taken. Like `cells`, it throws if it ends early without having been given a limit.
 */
export async function* language(
  source: Source | LooseNet,
  given: LanguageOptions,
): AsyncGenerator<Ipomset, Outcome> {
  if (!(Number.isSafeInteger(given?.maxEvents) && given.maxEvents >= 0))
    throw badUsage('--max-events needs a whole number: the most events that an ipomset may have');
  const options = accepted(given);
  checkOptions(options);
  const limits = new RunLimits(options);
  let stop: Stop | undefined;
  try {
    const [input, rules] = await wholeNetOf(await openInput(source, options), options);
    let steps = 0;
    for (const order of searchOf(modelOf(input, rules), options, limits)) {
      if (order) yield ipomsetOf(order);
      if (++steps % STEPS_BETWEEN_PAUSES > 0) continue;
      await pause(options.signal);
      if ((stop = limits.clock.stop)) break;
    }
  } catch (error) {
    stop = stopBehind(error, options.signal);
  }
  return checkComplete(outcomeOf(stop), given);
}
