import { lowestBit } from '../../base/bits.js';
import { add, type Count, multiply } from '../../base/count.js';
import type { Claims } from '../claims.js';
import { CUBES, type Shape } from './shape.js';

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
  /** By resource, the enabled events that claim it. */
  private readonly holders: Int32Array;
  private readonly found = new Int32Array(MOST_LEAVES);
  private foundCount = 0;
  /** How often each leaf has occurred, by chosen and free events. */
  private readonly leaves = new Float64Array(ROW * ROW);

  constructor(private readonly claims: Claims) {
    this.holders = new Int32Array(claims.resourceCount);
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
  take(): Shape {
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
    const { claims, holders, conflicts } = this;
    const { start, resource, use } = claims;
    for (let i = 0; i < count; i++) {
      if (start[enabled[i]] === start[enabled[i] + 1]) return false;
      for (let claim = start[enabled[i]], end = start[enabled[i] + 1]; claim < end; claim++) {
        if (claims.slack(claim) >= 2 * use[claim]) return false;
        holders[resource[claim]] = 0;
      }
    }
    // Branching goes in order, so each event needs only its conflicts with later ones.
    for (let i = count - 1; i >= 0; i--) {
      conflicts[i] = 0;
      for (let claim = start[enabled[i]], end = start[enabled[i] + 1]; claim < end; claim++) {
        conflicts[i] |= holders[resource[claim]];
        holders[resource[claim]] |= 1 << i;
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
