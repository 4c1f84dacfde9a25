import { figure, isAnswer, limited, type Measurement, race, RELEASED, row, table } from './measure.js';
import { nameOf, netFiles } from './nets.js';

const seconds = Number(process.env.LIMIT ?? 10);
const memory = process.env.MEMORY ?? '4G';

const stats = (file: string, engine: string, program?: string[]): Promise<Measurement> =>
  limited(['stats', '--json', file, '--engine', engine], seconds, program);

/** How many nets `stats` answers within LIMIT seconds each, counting the whole process. */
export async function answered(names: string[]): Promise<void> {
  const columns = ['Net', 'Digits of the markings', 'Time, memory', ...(RELEASED ? ['The release'] : [])];
  table(`\`stats\` within ${seconds} s and ${memory}`, ...columns);
  const [files, engine] = [netFiles(names), process.env.ENGINE ?? 'auto'];
  let [answers, earlierAnswers] = [0, 0];
  for (const file of files) {
    const [result, earlier] = [await stats(file, engine), RELEASED && (await stats(file, engine, RELEASED))];
    answers += +isAnswer(result, seconds);
    earlierAnswers += +(earlier !== undefined && isAnswer(earlier, seconds));
    row(
      nameOf(file),
      isAnswer(result, seconds) ? /"cellsByDim":\[(\d+)/.exec(result.stdout)![1].length : 'no answer',
      figure(result),
      ...(earlier ? [isAnswer(earlier, seconds) ? figure(earlier) : 'no answer'] : []),
    );
  }
  console.log(
    `\n${answers} of ${files.length} nets answered${RELEASED ? `; by the release ${earlierAnswers}` : ''}`,
  );
}

/** What running both engines costs against the better one alone. */
export async function engines(names: string[], rounds: number): Promise<void> {
  table('Both engines against each', 'Net', 'explicit', 'symbolic', 'auto', '(auto − 0.5 s) / better');
  for (const file of netFiles(names)) {
    const { explicit, symbolic, auto } = await race(rounds, {
      explicit: () => stats(file, 'explicit'),
      symbolic: () => stats(file, 'symbolic'),
      auto: () => stats(file, 'auto'),
    });
    const better = Math.min(explicit.seconds, symbolic.seconds);
    row(
      nameOf(file),
      figure(explicit),
      figure(symbolic),
      figure(auto),
      (Math.max(0, auto.seconds - 0.5) / better).toFixed(2),
    );
  }
}
