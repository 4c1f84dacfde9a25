import { setImmediate } from 'node:timers/promises';
import { Background } from '../../base/background.js';
import { releaseMemory } from '../../base/garbage.js';
import { withPauses } from '../../base/pauses.js';
import type { Progress } from '../../base/progress.js';
import { Halt, type Stop } from '../../base/stop.js';
import { StateSpace } from '../../engines/encoding/state-space.js';
import { ShortestPaths, type Sighting } from '../../engines/explicit/states/shortest-paths.js';
import { newWalk, StateWalk } from '../../engines/successors/state-walk.js';
import { holds } from '../../logic/conditions.js';
import { needsNoEdges } from '../../logic/queries.js';
import { TemporaryStore } from '../../store/store.js';
import type { Method, MethodKind, Setting, Turn } from '../method.js';
import type { Question } from '../question.js';

export const pathFinder: MethodKind = {
  name: 'shortest paths',
  engine: 'explicit',
  needsMemoryFor: ({ query }) => query.wantsPath && needsNoEdges(query),
  create: (setting) => new PathFinder(setting),
};

/** Finds a shortest path for a value that is known, breadth first and out of core. That search pauses by itself. */
class PathFinder implements Method {
  readonly isExhaustive = true;
  readonly progress: Progress = { cells: 0, states: 0, frontier: 0 };
  private failure: Stop | undefined;
  private readonly searching = new Background();
  private readonly closing = new AbortController();

  constructor(private readonly setting: Setting) {}

  helpsWith({ query, lacks, witness }: Question): boolean {
    return needsNoEdges(query) && (lacks === 'path' || witness?.grade === 'short');
  }

  failureWith(): Stop | undefined {
    return this.failure;
  }

  async work(questions: Question[], turn: Turn): Promise<void> {
    const { searching } = this;
    searching.check();
    if (!searching.isBusy) searching.start(this.search(questions));
    while (searching.isBusy && !turn.isOver()) await setImmediate();
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.searching.settled;
  }

  private async search(questions: Question[]): Promise<void> {
    const { run, over, budget, shortestWithin = 0 } = this.setting;
    const [{ limits }, bytes] = [run, budget.forShard(1, false).setBytes];
    const { model, encoding, sample } = newWalk(run.model, over).space;
    // A G-net's search goes through the 1-cells between its markings, which a path over markings has too.
    const walk = new StateWalk(new StateSpace(model, encoding, sample), encoding.corners ? over : 'cells');
    const open = new Map(questions.map((question) => [question, question.goal]));
    const found = new Map<Question, Sighting>();
    const [{ signal }, store] = [this.closing, new TemporaryStore()];
    const givesUp = (states: number): boolean =>
      signal.aborted || (this.progress.states = states) >= limits.maxCells;
    try {
      const paths = new ShortestPaths(walk.space, { pages: store.pages, bytes, givesUp, signal });
      await paths.search((keys, at) => {
        walk.load(keys, at);
        if (over === 'markings' && walk.cell.dimension > 0) return false;
        for (const [question, goal] of open) {
          if (holds(goal, walk.cell)) found.set(question, paths.sighting(keys, at));
          else if (question.witness?.grade === 'short' && this.progress.states > shortestWithin)
            question.keepPath();
          if (!question.lacks || found.has(question)) open.delete(question);
        }
        return open.size === 0;
      });
      for (const [question, sighting] of found) {
        const states = await paths.pathTo(sighting);
        const moves = states && (await withPauses(walk.movesAlong(states), signal));
        if (moves) question.settle(question.value!, 'EXPLICIT', { moves, grade: 'shortest' });
      }
      if (open.size > 0) this.failure = paths.stop ?? limits.reached(this.progress.states);
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      this.failure = error.stop;
    } finally {
      await store.close();
      releaseMemory();
    }
  }
}
