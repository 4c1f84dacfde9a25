import { setImmediate } from 'node:timers/promises';
import { Background } from '../base/background.js';
import { releaseMemory } from '../base/garbage.js';
import type { RunLimits } from '../base/run-limits.js';
import { Halt, type Stop } from '../base/stop.js';
import { StateSpace } from '../engines/explicit/encoding/state-space.js';
import { ShortestPaths, type Sighting } from '../engines/explicit/states/shortest-paths.js';
import { StateWalk } from '../engines/explicit/states/state-walk.js';
import { holds } from '../logic/conditions.js';
import type { Over } from '../logic/formula.js';
import { needsNoEdges } from '../logic/questions.js';
import { TemporaryStore } from '../store/store.js';
import type { Inquiry } from './inquiry.js';
import type { Method } from './method.js';

/** Finds the path for a value that is known without one, breadth first and out of core. That search pauses by itself. */
export class PathFinder implements Method {
  readonly over: Over;
  readonly isExhaustive = true;
  failure: Stop | undefined;
  states = 0;
  private readonly searching = new Background();
  private readonly closing = new AbortController();

  constructor(
    private readonly walk: StateWalk,
    private readonly bytes: number,
    private readonly limits: RunLimits,
  ) {
    this.over = walk.over;
  }

  helpsWith({ question, result }: Inquiry): boolean {
    return result !== undefined && needsNoEdges(question);
  }

  async work(inquiries: Inquiry[], until: number): Promise<void> {
    const { searching } = this;
    searching.check();
    if (!searching.isBusy) searching.start(this.search(inquiries));
    while (searching.isBusy && performance.now() < until) await setImmediate();
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.searching.settled;
  }

  private async search(inquiries: Inquiry[]): Promise<void> {
    const { over, bytes, limits } = this;
    const { model, encoding, sample } = this.walk.space;
    // A G-net's search goes through the 1-cells between its markings, which a path over markings has too.
    const walk = new StateWalk(new StateSpace(model, encoding, sample), encoding.corners ? over : 'cells');
    const open = new Map(inquiries.map((inquiry) => [inquiry, inquiry.goal]));
    const found = new Map<Inquiry, Sighting>();
    const [{ signal }, store] = [this.closing, new TemporaryStore()];
    const givesUp = (states: number): boolean => signal.aborted || (this.states = states) >= limits.maxCells;
    try {
      const paths = new ShortestPaths(walk.space, { pages: store.pages, bytes, givesUp, signal });
      await paths.search((keys, at) => {
        walk.load(keys, at);
        if (over === 'markings' && walk.cell.dimension > 0) return false;
        for (const [inquiry, goal] of open) {
          if (inquiry.isOpen && holds(goal, walk.cell)) found.set(inquiry, paths.sighting(keys, at));
          if (!inquiry.isOpen || found.has(inquiry)) open.delete(inquiry);
        }
        return open.size === 0;
      });
      for (const [inquiry, sighting] of found) {
        const states = await paths.pathTo(sighting);
        if (states) inquiry.settle(inquiry.result!.value, 'EXPLICIT', { path: walk.spell(states) });
      }
      if (open.size > 0) this.failure = paths.stop ?? limits.reached(this.states);
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      this.failure = error.stop;
    } finally {
      await store.close();
      releaseMemory();
    }
  }
}
