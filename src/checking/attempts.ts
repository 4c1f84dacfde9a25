import { Halt, type Stop } from '../base/stop.js';
import type { Task } from '../base/task.js';
import { advance, type Turn } from './method.js';
import type { Question } from './question.js';

/** Lets questions take turns at a method whose attempts grow with their number, so that a hard one holds up no other. */
export class Attempts {
  /** An attempt that halts is the last for its question. */
  readonly failures = new Map<Question, Stop>();
  private readonly counts = new Map<Question, number>();
  private running: { question: Question; task: Task<void> } | undefined;

  constructor(private readonly attempt: (question: Question, number: number) => Task<void>) {}

  madeAt(question: Question): number {
    return this.counts.get(question) ?? 0;
  }

  /** It makes at most one attempt at each. */
  work(questions: Question[], turn: Turn): void {
    const rankOf = (question: Question): number =>
      question === this.running?.question
        ? -1
        : this.madeAt(question) + (question.origin === 'lemma' ? 0.5 : 0);
    const queue = questions.toSorted((a, b) => rankOf(a) - rankOf(b));
    const fewest = queue.reduce((least, question) => Math.min(least, this.madeAt(question)), Infinity);
    for (const question of queue.filter((each) => rankOf(each) < fewest + 1)) {
      if (!question.isOpen) continue;
      if (this.running?.question !== question)
        this.running = { question, task: this.attempt(question, this.madeAt(question)) };
      try {
        if (!advance(this.running.task, turn)) return;
      } catch (error) {
        if (!(error instanceof Halt)) throw error;
        this.failures.set(question, error.stop);
      }
      this.running = undefined;
      this.counts.set(question, this.madeAt(question) + 1);
      if (turn.isOver()) return;
    }
  }
}
