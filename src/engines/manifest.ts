import { existsSync } from 'node:fs';
import { HdaflowError } from '../base/errors.js';
import type { Net } from '../net/net.js';
import type { Rules } from '../semantics/options.js';
import { hasManifest, notAStore, readManifest } from '../store/manifest.js';
import type { Encoding, StateSpace } from './encoding/state-space.js';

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

export function isWorkerHome(manifest: object): boolean {
  return 'worker' in manifest;
}

export function mismatch(directory: string, problem: string): HdaflowError {
  return new HdaflowError(
    'STORE_MISMATCH',
    `store ${directory} ${problem}. Repeat its command, or give another directory`,
  );
}
