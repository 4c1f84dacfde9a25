import { quote } from '../base/errors.js';
import { essenceOf } from '../net/net.js';
import type { Model } from '../semantics/model.js';
import { RULE_NAMES, ruleConflict } from '../semantics/options.js';
import { readManifest } from '../store/manifest.js';
import { isWorkerHome, mismatch, type RunManifest } from './manifest.js';
import type { ExploreOptions } from './options.js';
import { sampleRuns, withFullPlaces } from '../simulation/sample.js';
import { StateSpace, type ExpanderChoice } from './encoding/state-space.js';

/** Counting gains most from fields that never overflow. A listing keeps the plain sample, on which the order of its cells depends. */
export function countingSpace(model: Model, expander?: ExpanderChoice): StateSpace {
  return new StateSpace(model, expander, withFullPlaces(sampleRuns(model), model));
}

/** The space of a run. If it has a store already, the store must be of the same automaton, and its encoding holds. */
export function spaceFor(model: Model, options: ExploreOptions, listing: boolean): StateSpace {
  const { net } = model;
  const { store, expander } = options;
  const stored = store === undefined ? undefined : (readManifest(store) as RunManifest | undefined);
  if (store === undefined || stored === undefined)
    return listing ? new StateSpace(model, expander) : countingSpace(model, expander);
  if (stored.shard || isWorkerHome(stored)) throw mismatch(store, 'belongs to a cluster worker');
  const timed = { time: stored.rules.time && model.rules.time };
  if (JSON.stringify(essenceOf(stored.net, timed)) !== JSON.stringify(essenceOf(net, timed))) {
    const which = stored.net.id === net.id ? `a different version of ${quote(net.id)}` : quote(stored.net.id);
    throw mismatch(store, `belongs to another net, ${which}`);
  }
  const conflict =
    ruleConflict(stored.rules, model.rules, RULE_NAMES) ??
    (expander === 'general' && stored.encoding.corners
      ? '--expander auto, not --expander general'
      : undefined);
  if (conflict) throw mismatch(store, `was made with other options: ${conflict}`);
  return new StateSpace(model, stored.encoding);
}
