import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readNet, writeTina } from 'hdaflow';
import { agree, counted, figure, HDAFLOW, measure, race, ratio, row, scratch, table } from './measure.js';
import { nameOf, netFiles } from './nets.js';

/** `cycles:N` is N independent cycles of two transitions, which wait `[1,2]` and `[0,3]`. */
async function tinaFileOf(name: string): Promise<string> {
  const [, count] = /^cycles:(\d+)$/.exec(name) ?? [];
  const cycle = (_: unknown, i: number): string =>
    `tr a${i} [1,2] p${i} -> q${i}\ntr b${i} [0,3] q${i} -> p${i}\npl p${i} (1)\n`;
  const [source] = count ? [`cycles-${count}`] : netFiles([name]);
  const file = join(scratch, `${nameOf(source)}.net`);
  writeFileSync(
    file,
    count
      ? Array.from({ length: Number(count) }, cycle).join('')
      : writeTina(await readNet(source, { time: true })),
  );
  return file;
}

/** State classes on one worker. If PANDA names the binary of PaNDA, that runs beside it. */
export async function classes(names: string[], rounds: number): Promise<void> {
  const { PANDA, MEMORY = '4G' } = process.env;
  table('State classes', 'Net', 'Classes', 'hdaflow', ...(PANDA ? ['`panda -W`', 'Speed-up'] : []));
  for (const name of names) {
    const file = await tinaFileOf(name);
    const flags = ['--classes', '--max-dim', '1', '--workers', '1', '--memory', MEMORY, '--json'];
    const contestants = {
      own: () => measure([...HDAFLOW, 'stats', file, ...flags]),
      ...(PANDA && { peer: () => measure(['sh', '-c', '"$0" -W "$1" 2>&1', PANDA, file]) }),
    };
    const { own, peer } = await race(rounds, contestants as Required<typeof contestants>);
    const [found] = counted(own).cellsByDim;
    if (PANDA) agree('classes', found, Number(/(\d+) classe/.exec(peer.stdout)?.[1]));
    row(
      nameOf(file),
      found.toLocaleString('en'),
      figure(own),
      ...(PANDA ? [figure(peer), ratio(peer, own)] : []),
    );
  }
}
