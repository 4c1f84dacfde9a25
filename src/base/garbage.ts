import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/**
 * V8 lets tens of megabytes of dead buffers pile up before it collects them, which a tight memory
 * budget cannot afford. Code that churns through buffers reports them here.
 */
const MINOR_EVERY = 2 * 2 ** 20;
const MAJOR_EVERY = 64;
/** With less than this in all buffers, a full collection takes longer than the run that asks for it. */
const WORTH_RELEASING = 24 * 2 ** 20;

type Collector = (options?: { type: 'minor' }) => void;

let collector: Collector | undefined;
let churned = 0;
let minors = 0;
let droppedBytes = 0;

function collect(options?: { type: 'minor' }): void {
  if (collector === undefined) {
    setFlagsFromString('--expose-gc');
    collector = runInNewContext('gc') as Collector;
  }
  if (options) collector(options);
  else collector();
}

/** V8 lets its heap grow to four times what is in use before it collects, which a large net or formula in a budget cannot afford. */
export function collectSooner(): void {
  setFlagsFromString('--heap-growing-percent=60');
}

export function noteGarbage(bytes: number): void {
  churned += bytes;
  if (churned < MINOR_EVERY) return;
  churned = 0;
  collect(++minors % MAJOR_EVERY === 0 ? undefined : { type: 'minor' });
}

/** Frees large tables that were just dropped, before their successors are filled. */
export function releaseMemory(): void {
  if (getHeapStatistics().external_memory > WORTH_RELEASING) collect();
}

/** The same for a table that was replaced by a larger one, once enough of them have piled up. */
export function dropped(bytes: number): void {
  droppedBytes += bytes;
  if (droppedBytes < MINOR_EVERY) return;
  droppedBytes = 0;
  collect();
}
