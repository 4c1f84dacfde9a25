import { analysisOf, type Analysis } from '../analysis/analysis.js';
import { Reachabilities } from '../analysis/reachability.js';
import { usableMemory } from '../base/budget.js';
import { badUsage } from '../base/errors.js';
import type { Source } from '../formats/source/bytes.js';
import { captionsOf, type Actions, type CaptionOptions } from '../net/actions.js';
import type { LooseNet } from '../net/net.js';
import type { Model } from '../semantics/model.js';
import { checkDestinations } from '../sinks/files/clashes.js';
import type { AnalyzeOptions, Wishes } from './analyze-options.js';
import { examine } from './examine.js';
import { modelOf } from './input/input.js';
import { opened, sourcesOf } from './input/open-input.js';

/** A pair of labels as an array, and as text. */
const BYTES_PER_PAIR = 250;

/** Unless the options speak of actions, the pairs are those of all transitions. */
function pairCaptions(model: Model, options: CaptionOptions): Actions {
  const { names, isHidden } = captionsOf(model, options);
  return {
    names,
    isHidden: options.actions || options.hide !== undefined ? isHidden : isHidden.map(() => false),
  };
}

/** Maximal cells, homology, dead transitions, concurrent pairs, and paths to a deadlock, to a marking and to events that run together. */
export async function analyze(source: Source | LooseNet, given: AnalyzeOptions = {}): Promise<Analysis> {
  if (given.maximal === false && given.listMaximal !== undefined)
    throw badUsage('--no-maximal leaves no maximal cells to list. Drop one of the flags');
  checkDestinations([given.listMaximal], { sources: sourcesOf(source, given), store: given.store });
  const [input, options] = await opened(source, given);
  const { maximal, listMaximal, concurrent = false } = options;
  const isUnread = input.kind === 'cells' && input.isStandIn === true;
  const model = modelOf(input, options);
  const paths = isUnread ? undefined : new Reachabilities(model, options);
  const captions = pairCaptions(model, isUnread ? {} : options);
  const wishes: Wishes = {
    homology: true,
    maximal: maximal === false ? undefined : maximal || listMaximal !== undefined ? 'required' : 'if cheap',
    concurrency: concurrent ? 'required' : undefined,
  };
  const { counted, shape, stop } = await examine(input, paths, wishes, options);
  if (maximal === false) shape.leftOut.maximal = '--no-maximal was given';
  const most = Math.min(usableMemory(options.memory), 2 ** 31) / BYTES_PER_PAIR;
  return analysisOf(counted.stats, model, paths, shape, stop, concurrent ? { most, captions } : undefined);
}
