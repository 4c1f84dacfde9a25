import type { Task } from '../base/task.js';
import type { IntervalOrder } from './ipomset.js';

/** An ipomset with what a bijection must respect. */
interface Compared {
  order: IntervalOrder;
  /** By event, its action and whether it runs; and how many events are before it. */
  kinds: string[];
  predecessors: number[];
  pairs: number;
}

function compared(order: IntervalOrder): Compared {
  const { events, firstAfter, isRunning } = order;
  const predecessors = events.map((_, y) => firstAfter.filter((first) => first <= y).length);
  return {
    order,
    kinds: events.map((action, x) => `${+isRunning[x]}${action}`),
    predecessors,
    pairs: predecessors.reduce((sum, count) => sum + count, 0),
  };
}

/** Whether a bijection takes the pairs of `p` to a proper part of those of `q`. It tries the images of one event after another. */
function* isMoreConcurrent(p: Compared, q: Compared): Task<boolean> {
  if (p.pairs >= q.pairs) return false;
  const [own, other, { length }] = [p.order.firstAfter, q.order.firstAfter, p.kinds];
  const images: number[] = [];
  const isTaken = new Uint8Array(length);
  const areTwins = (y: number, z: number): boolean =>
    q.kinds[y] === q.kinds[z] && q.predecessors[y] === q.predecessors[z] && other[y] === other[z];
  const fits = (x: number, y: number): boolean =>
    !isTaken[y] &&
    p.kinds[x] === q.kinds[y] &&
    p.predecessors[x] <= q.predecessors[y] &&
    own[x] >= other[y] &&
    // Of events that nothing tells apart, the first stands for all.
    !q.kinds.some((_, z) => z < y && !isTaken[z] && areTwins(y, z)) &&
    images.every((image, earlier) => own[earlier] > x || other[image] <= y);
  for (let y = 0; images.length < length; yield) {
    while (y < length && !fits(images.length, y)) y++;
    if (y < length) [isTaken[y], images[images.length], y] = [1, y, 0];
    else if (images.length === 0) return false;
    else isTaken[(y = images.pop()! + 1) - 1] = 0;
  }
  return true;
}

/** Keeps those of some distinct ipomsets for which it has seen no more concurrent one. */
export class MostConcurrent {
  /** The events of all that it keeps. */
  size = 0;
  /** Only ipomsets with the same actions and the same interface can be compared. */
  private readonly groups = new Map<string, Compared[]>();

  get all(): IntervalOrder[] {
    return [...this.groups.values()].flat().map(({ order }) => order);
  }

  *add(order: IntervalOrder): Task<void> {
    const added = compared(order);
    const key = JSON.stringify(added.kinds.toSorted());
    const [group, kept] = [this.groups.get(key) ?? [], [] as Compared[]];
    for (const other of group) if (yield* isMoreConcurrent(other, added)) return;
    for (const other of group) if (!(yield* isMoreConcurrent(added, other))) kept.push(other);
    this.size += (kept.length + 1 - group.length) * order.events.length;
    this.groups.set(key, [...kept, added]);
  }
}
