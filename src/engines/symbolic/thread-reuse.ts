import type { ResourceLimits } from 'node:worker_threads';
import { Thread } from '../../base/thread.js';
import type { Model } from '../../semantics/model.js';
import type { DiagramApi } from './diagram-api.js';

// Starting a thread takes longer than the diagrams of a small net. So one that has done little stays for the next search.

const STACK_MB_PER_LEVEL = 1 / 1024;
/** Under a smaller budget, even the memory of an idle thread counts. */
const ROOMY_BYTES = 2 ** 28;
const LITTLE_WORK = 300_000;
const KEPT_MS = 2000;

/** Only a thread with the same limits can stand in for another. */
const limitsOf = new WeakMap<Thread<DiagramApi>, string>();
let spare: { thread: Thread<DiagramApi>; timer: NodeJS.Timeout } | undefined;

function limitsFor({ placeCount, events }: Model, bytes: number): ResourceLimits {
  const levels = Math.min(placeCount + 2 * events.length, 4 * placeCount + 1e5);
  return {
    // The set operations recurse once for each level.
    stackSizeMb: Math.ceil(8 + STACK_MB_PER_LEVEL * levels),
    maxOldGenerationSizeMb: 64 * Math.ceil((256 + (2 * bytes) / 2 ** 20 + placeCount / 100) / 64),
    maxYoungGenerationSizeMb: bytes > ROOMY_BYTES ? 48 : 6,
  };
}

function takeSpare(): Thread<DiagramApi> | undefined {
  const { thread, timer } = spare ?? {};
  clearTimeout(timer);
  spare = undefined;
  return thread;
}

/** A thread whose diagrams may take so many bytes. */
export function diagramThread(model: Model, bytes: number): Thread<DiagramApi> {
  const limits = limitsFor(model, bytes);
  const kept = takeSpare();
  if (kept?.isIdle && limitsOf.get(kept) === JSON.stringify(limits)) {
    kept.keepAlive(true);
    return kept;
  }
  void kept?.terminate();
  const thread = new Thread<DiagramApi>(new URL('./diagram-thread.js', import.meta.url), limits);
  if (bytes > ROOMY_BYTES) limitsOf.set(thread, JSON.stringify(limits));
  return thread;
}

/** Ends a thread that has done so much `work`, unless it is worth keeping. */
export async function retire(thread: Thread<DiagramApi>, work: number): Promise<void> {
  if (spare || !thread.isIdle || !limitsOf.has(thread) || work > LITTLE_WORK) return thread.terminate();
  thread.keepAlive(false);
  spare = { thread, timer: setTimeout(() => void takeSpare()?.terminate(), KEPT_MS).unref() };
}
