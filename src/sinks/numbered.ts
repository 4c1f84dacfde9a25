import type { CellBatch } from '../cells/batch.js';
import type { Outcome } from '../cells/packet.js';
import type { CellRecord } from '../cells/record.js';
import { type Answer, Numbering, Questions } from '../store/numbering.js';
import type { SavedSpool } from '../store/spool.js';
import type { SavedSink, Sink, SinkContext } from './sink.js';

/** A sink that has to know something of other cells. It puts its questions on disk, and answers them at the end. */
export abstract class NumberedSink implements Sink {
  protected readonly numbering: Numbering;
  protected readonly questions: Questions;

  constructor(protected readonly context: SinkContext) {
    this.numbering = new Numbering(context.pages, context.bytes / 2);
    this.questions = this.moreQuestions();
  }

  async cells(batch: CellBatch): Promise<void> {
    for (const cell of batch.records()) this.take(cell);
    await this.context.pages.drain();
  }

  async save(): Promise<SavedSink> {
    const state = [await this.numbering.save(), await this.questions.save()];
    return { state, pages: state.flatMap(({ pages }) => pages.flat()) };
  }

  restore(state: unknown): void {
    const [names, questions] = state as SavedSpool[];
    this.numbering.restore(names);
    this.questions.restore(questions);
  }

  abstract end(outcome: Outcome): Promise<void>;

  protected abstract take(cell: CellRecord): void;

  protected moreQuestions(): Questions {
    return new Questions(this.context.pages, Math.min(this.context.bytes / 6, 2 ** 24));
  }

  /** Goes through the answers, keeping the output and the disk flowing. */
  protected async eachAnswer(
    questions: Questions,
    visit: (answer: Answer) => void,
    afterSlice?: () => void,
    weight = 0,
  ): Promise<void> {
    for await (const answers of this.numbering.answer(questions, weight)) {
      answers.forEach(visit);
      if (answers.length === 0) afterSlice?.();
      await this.breathe();
    }
  }

  protected async breathe(): Promise<void> {
    const { pages, flush, signal } = this.context;
    signal?.throwIfAborted();
    await pages.drain();
    await flush();
  }
}
