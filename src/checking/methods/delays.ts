import { getHeapStatistics } from 'node:v8';
import type { Progress } from '../../base/progress.js';
import { Halt, type Stop } from '../../base/stop.js';
import type { Task } from '../../base/task.js';
import { DelaySearch } from '../../engines/explicit/states/delay-search.js';
import { newWalk } from '../../engines/successors/state-walk.js';
import type { BasicQuery } from '../../logic/queries.js';
import { advance, type Method, type MethodKind, type Setting, type Turn } from '../method.js';
import type { Question } from '../question.js';

/** So many searches take turns, and share the memory. */
const MOST_AT_ONCE = 4;

export const delays: MethodKind = {
  name: 'delays',
  engine: 'explicit',
  needsMemoryFor: ({ query }) => query.kind === 'delay',
  create: (setting) => new Delays(setting),
};

/** Answers `earliest` and `latest`, each by a search of its own. */
class Delays implements Method {
  readonly isExhaustive = true;
  readonly progress: Progress = { cells: 0, states: 0, frontier: 0 };
  private readonly tasks = new Map<Question, Task<void>>();
  private readonly failures = new Map<Question, Stop>();
  private turns = 0;

  constructor(private readonly setting: Setting) {}

  helpsWith({ query, isOpen }: Question): boolean {
    return isOpen && query.kind === 'delay';
  }

  failureWith(question: Question): Stop | undefined {
    return this.failures.get(question);
  }

  work(questions: Question[], turn: Turn): void {
    const { tasks } = this;
    const searches = Math.min(questions.length, MOST_AT_ONCE);
    const question = questions[this.turns++ % searches];
    if (!tasks.has(question)) tasks.set(question, this.answer(question, searches));
    try {
      if (!advance(tasks.get(question)!, turn)) return;
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      this.failures.set(question, error.stop);
    }
    tasks.delete(question);
  }

  private *answer(question: Question, searches: number): Task<void> {
    const { run, over, budget } = this.setting;
    // Its classes are objects on the heap, which holds as much garbage again.
    const bytes =
      Math.min(budget.forShard(1, false).setBytes, getHeapStatistics().heap_size_limit) / 2 / searches;
    const search = new DelaySearch(
      newWalk(run.model, over).space,
      question.query as BasicQuery & { kind: 'delay' },
      bytes,
    );
    for (const task = search.result(); ; yield) {
      const next = task.next();
      if (next.done) return question.settle(next.value.value, 'EXPLICIT', next.value.witness);
      const stop =
        (this.progress.states = search.size) >= run.limits.maxCells && run.limits.reached(search.size);
      if (stop) throw new Halt(stop.reason, stop.message);
    }
  }
}
