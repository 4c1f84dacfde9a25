import type { PlaceOrder } from '../levels.js';
import type { Skeleton } from '../../../structure/skeleton.js';
import { Rehearsal, type SavedRehearsal } from './rehearsal.js';

const FIRST_SIZE = 4;
const MOST_STARTS = 8;
/** A unit of a rehearsal takes as long as so many of an annealing. */
const ANNEALING_UNITS = 8;
/** Once a forecast is below this many times the work so far, the time is better spent on that order, and more rehearsing is dear. */
const [IN_SIGHT, DEAR] = [30, 30];
/** An order is proposed if its forecast is this much lower, or rests on so much more work. */
const [CLEAR_GAIN, MORE_WORK] = [0.7, 4];

/** Decides how long to rehearse, and which of the results are worth an attempt on the real net. */
export class RehearsedOrders {
  /** In the units of an annealing. */
  work = 0;
  private starts: PlaceOrder[] = [];
  private proposed = { forecast: Infinity, work: 0 };

  constructor(
    private readonly skeleton: Skeleton,
    private readonly state: { rehearsal?: SavedRehearsal },
  ) {}

  /** Takes an order that was found otherwise as somewhere to begin. */
  offer(order: PlaceOrder): void {
    this.starts = [...this.starts, order].slice(-MOST_STARTS);
  }

  /** Rehearses until that has taken so much work in all. It yields nothing where it only pauses, and says whether more is of use. */
  *until(work: number): Generator<PlaceOrder | undefined, boolean> {
    const { state, starts } = this;
    if (state.rehearsal === undefined && starts.length === 0) return false;
    const saved = (state.rehearsal ??= { size: FIRST_SIZE, order: starts[0], work: 0 });
    const rehearsal = new Rehearsal(this.skeleton, saved);
    while (starts.length > 0 || (saved.work < work && rehearsal.forecast < Infinity)) {
      const before = saved.work;
      if (starts.length > 0) rehearsal.consider(starts.shift()!);
      else rehearsal.step();
      this.work +=
        (saved.work - before) * ANNEALING_UNITS * (this.proposed.forecast < IN_SIGHT * saved.work ? DEAR : 1);
      yield;
    }
    const { forecast } = rehearsal;
    if (forecast < CLEAR_GAIN * this.proposed.forecast || saved.work >= MORE_WORK * this.proposed.work) {
      this.proposed = { forecast, work: saved.work };
      yield saved.order;
    }
    return forecast < Infinity;
  }
}
