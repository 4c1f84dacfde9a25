import { existsSync } from 'node:fs';
import { HdaflowError } from '../base/errors.js';
import type { Net } from '../net/net.js';
import type { Rules } from '../semantics/options.js';
import { hasManifest, notAStore, readManifest } from '../store/manifest.js';
import type { Encoding } from './encoding/state-space.js';

/** What a store is about: the content of its manifest. */
export interface RunManifest {
  net: Net;
  rules: Rules;
  encoding: Encoding;
  /** Of the store's format, where that is not 1. Version 2 has state classes, which an earlier release would take for cells. */
  version?: 2;
  /** Only in the store of a cluster worker. */
  shard?: { run: string; index: number; shards: number };
}

export function manifestOf({
  model: { net, rules },
  encoding,
}: {
  model: Pick<RunManifest, 'net' | 'rules'>;
  encoding: Encoding;
}): RunManifest {
  return { net, rules, encoding, ...(rules.time && { version: 2 }) };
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
