import { grouped } from '../../base/count.js';
import { abridge } from '../../base/errors.js';
import type { Model } from '../../semantics/model.js';
import type { PlaceOrder } from './levels.js';

const PHASES = ['invariants', 'orders', 'markings', 'sweep'] as const;
const MOST_LEVELS_SHOWN = 300;

/** Where the work on diagrams has gone. It is plain data. */
export interface Diagnosis {
  /** Milliseconds. The sweep is all that follows the markings. */
  times: Record<(typeof PHASES)[number], number>;
  ordersTried: number;
  /** The most nodes that one order has had at a time, garbage included. */
  peakNodes: number;
  /** The order in the lead, and whether it has found the markings. */
  order?: PlaceOrder;
  isChosen?: boolean;
}

export const newDiagnosis = (): Diagnosis => ({
  times: { invariants: 0, orders: 0, markings: 0, sweep: 0 },
  ordersTried: 0,
  peakNodes: 0,
});

/** Books the time of some work to a phase, less what that books to others. */
export function timed<T>({ times }: Diagnosis, phase: (typeof PHASES)[number], work: () => T): T {
  const unbooked = (): number => PHASES.reduce((left, each) => left - times[each], performance.now());
  const before = unbooked();
  try {
    return work();
  } finally {
    const own = unbooked() - before;
    times[phase] += own;
  }
}

export function diagnosisLines(
  { times, ordersTried, peakNodes, order, isChosen }: Diagnosis,
  { labels }: Model,
): string[] {
  const levels = order?.map((places) =>
    places.map((place) => JSON.stringify(labels.places[place])).join('|'),
  );
  return [
    `diagrams: ${PHASES.map((phase) => `${phase} ${(times[phase] / 1000).toFixed(2)} s`).join(', ')}`,
    `diagrams: ${ordersTried} orders tried, ${grouped(peakNodes)} nodes at the peak`,
    ...(levels
      ? [
          `diagrams: the order ${isChosen ? 'chosen' : 'in the lead'} has ${grouped(levels.length)} levels: ${abridge(levels, MOST_LEVELS_SHOWN)}`,
        ]
      : []),
  ];
}
