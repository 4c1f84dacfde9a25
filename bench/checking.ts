import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Answer } from 'hdaflow';
import { figure, limited, type Measurement, RELEASED, row, table } from './measure.js';
import { nameOf, netFiles } from './nets.js';

type Known = boolean | number | string | null;

const seconds = Number(process.env.LIMIT ?? 10);
const KINDS = ['Reachability', 'UpperBounds', 'CTL'];

const EXAMPLES = [
  ['philosophers:100', 'AG !(running(release1) && running(release2))'],
  ['philosophers:100', 'max(dim)'],
  ['philosophers:100', 'AG (running(release1) -> EF !running(release1))'],
  ['ring:200', 'EF (busy0 && busy1)', '--semantics', 'a-posteriori'],
  ['ring:200', 'EF (busy0 && busy1)', '--semantics', 'a-priori', '--witness'],
];

export function answersIn(jsonLines: string): Answer[] {
  return jsonLines
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line) as Answer);
}

const decidedIn = ({ stdout }: Measurement): number =>
  answersIn(stdout).filter(({ decided }) => decided).length;

/** The decided answers that differ from known ones. */
export function wrongAmong(answers: Answer[], known: Known[]): string[] {
  return answers.flatMap(({ id, value, decided }, i) =>
    decided && known[i] !== null && String(value) !== String(known[i])
      ? `${id}: ${value}, expected ${known[i]}`
      : [],
  );
}

/** Questions about what runs together, on nets too large to list. */
export async function formulas(): Promise<void> {
  table('`check`', 'Net', 'Formula', 'Value', 'Time, memory');
  for (const [net, ...args] of EXAMPLES) {
    const [file] = netFiles([net]);
    const result = await limited(['check', '--json', file, ...args], seconds);
    const [{ value, decided }] = answersIn(result.stdout);
    row(nameOf(file), `\`${args.join(' ')}\``, decided ? String(value) : 'undecided', figure(result));
  }
}

/** The share of the contest's formulas that is decided in LIMIT seconds a file. It takes a corpus, and a pattern for its nets and files. */
export async function properties([folder, pattern = '']: string[]): Promise<void> {
  table(
    `\`check\` within ${seconds} s a file`,
    'File',
    'Decided',
    'Time, memory',
    ...(RELEASED ? ['The release'] : []),
  );
  const lines = readFileSync(resolve(folder, 'expected.jsonl'), 'utf8').trim().split('\n');
  const totals = KINDS.map(() => ({ decided: 0, all: 0, earlier: 0 }));
  for (const { file, net, answers: known } of lines.map(
    (line) => JSON.parse(line) as { file: string; net: string; answers: Known[] },
  )) {
    if (!new RegExp(pattern).test(`${net} ${file}`)) continue;
    const args = ['check', '--json', resolve(folder, net), '--properties', resolve(folder, file)];
    const [result, earlier] = [
      await limited(args, seconds),
      RELEASED && (await limited(args, seconds, RELEASED)),
    ];
    const wrong = wrongAmong(answersIn(result.stdout), known);
    if (wrong.length > 0) throw new Error(wrong.join('\n'));
    const total = totals[KINDS.findIndex((kind) => file.includes(`.${kind}`))];
    total.decided += decidedIn(result);
    total.earlier += earlier ? decidedIn(earlier) : 0;
    total.all += known.length;
    const beside = earlier ? [`${decidedIn(earlier)}, ${figure(earlier)}`] : [];
    row(file.replace(/\.xml.*/, ''), `${decidedIn(result)} of ${known.length}`, figure(result), ...beside);
  }
  table('In all', 'Kind', 'Decided', 'Share', ...(RELEASED ? ['The release'] : []));
  for (const [i, { decided, all, earlier }] of totals.entries())
    if (all > 0)
      row(
        KINDS[i],
        `${decided} of ${all}`,
        `${((100 * decided) / all).toFixed(1)}%`,
        ...(RELEASED ? [earlier] : []),
      );
}
