import type { ResourceLimits } from 'node:worker_threads';
import { SpareThread } from '../../base/spare-thread.js';
import { Thread } from '../../base/thread.js';
import type { Model } from '../../semantics/model.js';
import type { DiagramApi } from './diagram-api.js';

const STACK_MB_PER_LEVEL = 1 / 1024;
/** Under a smaller budget, even the memory of an idle thread counts. */
const ROOMY_BYTES = 2 ** 28;
const LITTLE_WORK = 300_000;

/** Only a thread with the same limits can stand in for another. */
const limitsOf = new WeakMap<Thread<DiagramApi>, string>();
const spare = new SpareThread<Thread<DiagramApi>>();

function limitsFor({ placeCount, events }: Model, bytes: number): ResourceLimits {
  const levels = Math.min(placeCount + 2 * events.length, 4 * placeCount + 1e5);
  return {
    // The set operations recurse once for each level.
    stackSizeMb: Math.ceil(8 + STACK_MB_PER_LEVEL * levels),
    maxOldGenerationSizeMb: 64 * Math.ceil((256 + (2 * bytes) / 2 ** 20 + placeCount / 100) / 64),
    maxYoungGenerationSizeMb: bytes > ROOMY_BYTES ? 48 : 6,
  };
}

/** A thread whose diagrams may take so many bytes. */
export function diagramThread(model: Model, bytes: number): Thread<DiagramApi> {
  const limits = limitsFor(model, bytes);
  const kept = spare.take((thread) => limitsOf.get(thread) === JSON.stringify(limits));
  if (kept) return kept;
  const thread = new Thread<DiagramApi>(new URL('./diagram-thread.js', import.meta.url), limits);
  if (bytes > ROOMY_BYTES) limitsOf.set(thread, JSON.stringify(limits));
  return thread;
}

/** Ends a thread that has done so much `work`, unless it is worth keeping. */
export const retire = (thread: Thread<DiagramApi>, work: number): Promise<void> =>
  spare.retire(thread, limitsOf.has(thread) && work <= LITTLE_WORK);
