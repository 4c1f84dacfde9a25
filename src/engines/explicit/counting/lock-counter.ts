import { add, type Count, multiply } from '../../../base/count.js';
import { lowestBit } from '../../../base/keys/bits.js';
import type { StepConstraints } from '../../successors/step-constraints.js';
import { CUBES, type StepPolynomial } from './step-polynomial.js';

const MOST_EVENTS = CUBES.length - 1;
const MOST_LEAVES = 4096;
const ROW = MOST_EVENTS + 1;

/**
 * Counts over a marking in which every resource is a lock, as in a safe net. The steps are then the
 * independent sets of a small graph, and branching on bit masks is quicker than a cache that keeps missing.
 * A leaf of the branching stands for some chosen events together with any subset of some free ones.
 */
export class LockCounter {
  private readonly conflicts = new Int32Array(MOST_EVENTS);
  /** By resource, the enabled events that use it. */
  private readonly holders: Int32Array;
  private readonly found = new Int32Array(MOST_LEAVES);
  private foundCount = 0;
  /** How often each leaf has occurred, by chosen and free events. */
  private readonly leaves = new Float64Array(ROW * ROW);

  constructor(private readonly constraints: StepConstraints) {
    this.holders = new Int32Array(constraints.resourceCount);
  }

  /** Returns the number of steps, or -1, having counted nothing, if the marking is not of this sort or too hard. */
  count(enabled: Int32Array, count: number): number {
    if (count > MOST_EVENTS || !this.findConflicts(enabled, count)) return -1;
    this.foundCount = 0;
    if (!this.branch(~(-1 << count), 0)) return -1;
    let steps = 0;
    for (let i = 0; i < this.foundCount; i++) {
      this.leaves[this.found[i]]++;
      steps += 1 << (this.found[i] % ROW);
    }
    return steps;
  }

  /** All steps counted since the last call. */
  take(): StepPolynomial {
    const cells: Count[] = [];
    this.leaves.forEach((times, leaf) => {
      const chosen = Math.floor(leaf / ROW);
      for (const [more, subsets] of times > 0 ? CUBES[leaf % ROW].cells.entries() : []) {
        while (cells.length <= chosen + more) cells.push(0);
        cells[chosen + more] = add(cells[chosen + more], multiply(subsets, times));
      }
    });
    this.leaves.fill(0);
    return { cells, edges: cells.map((count, dimension) => multiply(count, dimension)) };
  }

  private findConflicts(enabled: Int32Array, count: number): boolean {
    const { constraints, holders, conflicts } = this;
    const { start, resource, use } = constraints;
    for (let i = 0; i < count; i++) {
      if (start[enabled[i]] === start[enabled[i] + 1]) return false;
      for (let constraint = start[enabled[i]], end = start[enabled[i] + 1]; constraint < end; constraint++) {
        if (constraints.slack(constraint) >= 2 * use[constraint]) return false;
        holders[resource[constraint]] = 0;
      }
    }
    // Branching goes in order, so each event needs only its conflicts with later ones.
    for (let i = count - 1; i >= 0; i--) {
      conflicts[i] = 0;
      for (let constraint = start[enabled[i]], end = start[enabled[i] + 1]; constraint < end; constraint++) {
        conflicts[i] |= holders[resource[constraint]];
        holders[resource[constraint]] |= 1 << i;
      }
    }
    return true;
  }

  private branch(events: number, from: number): boolean {
    let leaf = from;
    for (let rest = events; rest !== 0;) {
      const rivals = this.conflicts[lowestBit(rest)] & rest;
      rest &= rest - 1;
      if (rivals === 0) leaf++;
      else if (!this.branch(rest & ~rivals, leaf + ROW)) return false;
    }
    if (this.foundCount === MOST_LEAVES) return false;
    this.found[this.foundCount++] = leaf;
    return true;
  }
}
