import { existsSync } from 'node:fs';
import { HdaflowError, quote } from '../../base/errors.js';
import { essenceOf, type Net } from '../../net/net.js';
import type { Model } from '../../semantics/model.js';
import { RULE_NAMES, ruleConflict, type Rules } from '../../semantics/options.js';
import { hasManifest, notAStore, readManifest } from '../../store/manifest.js';
import type { ExploreOptions } from '../options.js';
import { sampleRuns, withFullPlaces } from '../simulation/sample.js';
import { StateSpace, type Encoding, type ExpanderChoice } from './encoding/state-space.js';

/** What a store is about: the content of its manifest. */
export interface RunManifest {
  net: Net;
  rules: Rules;
  encoding: Encoding;
  /** Only in the store of a cluster worker. */
  shard?: { run: string; index: number; shards: number };
}

export function manifestOf({ model, encoding }: StateSpace): RunManifest {
  return { net: model.net, rules: model.rules, encoding };
}

export function readRunManifest(directory: string): RunManifest {
  const manifest = (hasManifest(directory) ? readManifest(directory) : undefined) as RunManifest | undefined;
  if (manifest === undefined)
    throw notAStore(directory, existsSync(directory) ? undefined : 'it does not exist');
  if (isWorkerHome(manifest))
    throw mismatch(directory, 'belongs to a cluster worker, whose runs each have a store under runs/');
  return manifest;
}

function isWorkerHome(manifest: object): boolean {
  return 'worker' in manifest;
}

export function mismatch(directory: string, problem: string): HdaflowError {
  return new HdaflowError(
    'STORE_MISMATCH',
    `store ${directory} ${problem}. Repeat its command, or give another directory`,
  );
}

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
  if (JSON.stringify(essenceOf(stored.net)) !== JSON.stringify(essenceOf(net))) {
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
