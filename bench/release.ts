import {
  agree,
  figure,
  HDAFLOW,
  measure,
  type Measurement,
  race,
  ratio,
  RELEASED,
  row,
  table,
} from './measure.js';
import { nameOf, netFiles } from './nets.js';

const COMMANDS = ['stats --expander auto', 'stats --expander general', 'dot', 'st', 'jsonl'];

/** This build beside the one in the folder that RELEASE names: the same bytes, and how much faster. */
export async function release(names: string[], rounds: number): Promise<void> {
  const old = RELEASED;
  if (!old) throw new Error('Set RELEASE to a built clone of the release to compare with');
  table('Beside a release', 'Net', 'Command', 'Release', 'This build', 'Speed-up');
  for (const file of netFiles(names)) {
    for (const command of COMMANDS) {
      const line = (program: string[]): string[] => [
        ...program,
        ...command.split(' '),
        file,
        '--workers',
        '1',
        '--memory',
        '4G',
      ];
      const checksum = async (program: string[]): Promise<string> =>
        (await measure(['sh', '-c', '"$@" | grep -v \'^{"type":"end"\' | cksum', 'sh', ...line(program)]))
          .stdout;
      agree(`the output of ${command}`, await checksum(HDAFLOW), await checksum(old));
      const timed = (program: string[]) => (): Promise<Measurement> =>
        measure(line(program), { discard: true });
      const { before, now } = await race(rounds, { before: timed(old), now: timed(HDAFLOW) });
      row(nameOf(file), `\`${command}\``, figure(before), figure(now), ratio(before, now));
    }
  }
}
