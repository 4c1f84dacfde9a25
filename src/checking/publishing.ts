import type { Writable } from 'node:stream';
import { stopBehind } from '../base/clock.js';
import { codeOf } from '../base/errors.js';
import type { Stop } from '../base/stop.js';
import type { Tokens } from '../cells/cell.js';
import { outcomeOf, type Outcome } from '../cells/packet.js';
import type { Over } from '../logic/formula.js';
import type { Property } from '../logic/reading/property.js';
import { statesUnder } from '../logic/under-time.js';
import type { Model } from '../semantics/model.js';
import { openDestination, sendText } from '../sinks/files/outputs.js';
import type { Conclusion } from './agenda.js';
import { AnswerWriter, type AnswerFormat } from './answer-writer.js';
import { answerOf, type Answer } from './answer.js';

export interface PublishingOptions {
  /** Is told each answer as soon as it is known. */
  onAnswer?: (answer: Answer) => void;
  /** Writes the answers too. The default for `to` is standard output. */
  output?: { format: AnswerFormat; to?: string | Writable };
  /**
   * Assumptions that make LTL and CTL speak of fair paths only: `weak`, `strong`, `ending`, `file`, or as in `weak:t,u` for some transitions.
   */
  fair?: string | readonly string[];
  /** Adds `method` and `seconds` to each answer. The format `csv` always has them. */
  timing?: boolean;
  signal?: AbortSignal;
}

/** It is complete if all answers are decided. There is no `stop` if the others are merely neither CTL nor LTL. */
export interface Checked extends Outcome {
  /** In the order given. */
  answers: Answer[];
  /** Set if the `output` lacks some of them, because the time was up while its reader did not take them. */
  cutOff?: true;
}

export type Publish = (conclusions: Conclusion[]) => Promise<void>;

const initialTokensOf = ({ initial, labels }: Model): Tokens =>
  Object.fromEntries(initial.map(([place, tokens]) => [labels.places[place], tokens]));

/** Gathers the answers that some work publishes, and writes them. Those that it leaves out are undecided, and about the `usual` states unless they say otherwise. */
export async function publishing(
  properties: Property[],
  model: Model | undefined,
  usual: Over,
  options: PublishingOptions,
  work: (publish: Publish) => Promise<Stop | undefined>,
): Promise<Checked> {
  const { output, onAnswer, signal } = options;
  const destination = openDestination(output && (output.to ?? process.stdout), { signal });
  const writer = output && new AnswerWriter(output.format, model && initialTokensOf(model));
  const [fair, started] = [[options.fair ?? []].flat(), performance.now()];
  const isTimed = options.timing === true || output?.format === 'csv';
  const answers = new Array<Answer | undefined>(properties.length).fill(undefined);
  let hasPaths = false;
  let cutOff: Stop | undefined;
  const noteFailedWrite = (error: unknown): void => {
    // A false answer counts even if no one reads it.
    if (codeOf(error) !== 'EPIPE' || !answers.some((each) => each?.value === false))
      cutOff = stopBehind(error, signal);
  };
  const statesOf = ({ over = usual }: Property): Over => (model ? statesUnder(model, over) : over);
  const publish: Publish = async (conclusions) => {
    const seconds = isTimed ? Math.round(performance.now() - started) / 1000 : undefined;
    const fresh = conclusions
      .filter(({ index }) => !answers[index])
      .map((each): [Answer, Conclusion] => [
        (answers[each.index] = answerOf(
          { ...properties[each.index], over: statesOf(properties[each.index]) },
          each,
          model,
          { fair, seconds },
        )),
        each,
      ]);
    for (const [answer] of fresh) onAnswer?.(answer);
    // Only paths can make a text so long that it must heed the time limit.
    hasPaths ||= fresh.some(([{ path }]) => path);
    const limit = hasPaths ? signal : undefined;
    if (writer && fresh.length > 0 && !cutOff)
      await sendText(destination, writer.textFor(fresh), limit).catch(noteFailedWrite);
  };
  let stop: Stop | undefined;
  try {
    stop = await work(publish);
    const open = answers.flatMap((answer, index) => (answer ? [] : index));
    await publish(open.map((index) => ({ index, reason: stop?.message, techniques: [] })));
  } catch (error) {
    await destination.close(false).catch(() => undefined);
    throw error;
  }
  await destination.close(!cutOff).catch(noteFailedWrite);
  stop = cutOff ?? stop;
  return {
    ...outcomeOf(stop),
    complete: !stop && answers.every((each) => each!.decided),
    answers: answers as Answer[],
    ...(cutOff && { cutOff: true }),
  };
}
