import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Answer } from 'hdaflow';
import { figure, limited, type Measurement, RELEASED, row, table } from './measure.js';
import { nameOf, netFiles } from './nets.js';

export type Known = boolean | number | string | null;

const seconds = Number(process.env.LIMIT ?? 10);
const KINDS = ['Reachability', 'UpperBounds', 'CTL', 'LTL'];

/** The contest's examinations that have no file of properties. */
const VERDICTS = {
  ReachabilityDeadlock: 'EF deadlock',
  QuasiLiveness: 'quasilive()',
  StableMarking: 'stable()',
  Liveness: 'live()',
  OneSafe: 'safe()',
};
export type Verdicts = Partial<Record<keyof typeof VERDICTS, boolean | null>>;
const EXAMINATIONS = Object.keys(VERDICTS) as (keyof Verdicts)[];

export const VERDICT_FORMULAS = EXAMINATIONS.map((id) => `${id}: ${VERDICTS[id]}`);
export const hasVerdicts = (line: Verdicts): boolean => EXAMINATIONS.some((id) => id in line);
/** In the order of the formulas. */
export const verdictsIn = (line: Verdicts): Known[] => EXAMINATIONS.map((id) => line[id] ?? null);

const EXAMPLES = [
  ['philosophers:100', 'AG !(running(release1) && running(release2))'],
  ['philosophers:100', 'max(dim)'],
  ['philosophers:100', 'AG (running(release1) -> EF !running(release1))'],
  ['philosophers:20000', 'AG !(running(release1) && running(release2))'],
  ['ring:200', 'EF (busy0 && busy1)', '--semantics', 'a-posteriori'],
  ['ring:200', 'EF (busy0 && busy1)', '--semantics', 'a-priori', '--witness'],
];

export function answersIn(jsonLines: string): Answer[] {
  return jsonLines
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line) as Answer);
}

function linesIn<Line>(list: string): Line[] {
  return readFileSync(list, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line) as Line);
}

const share = (decided: number, all: number): string[] => [
  `${decided} of ${all}`,
  `${((100 * decided) / all).toFixed(1)}%`,
];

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
  const lines = linesIn<{ file: string; net: string; answers: Known[] }>(resolve(folder, 'expected.jsonl'));
  const totals = KINDS.map(() => ({ decided: 0, all: 0, earlier: 0 }));
  for (const { file, net, answers: known } of lines) {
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
    if (all > 0) row(KINDS[i], ...share(decided, all), ...(RELEASED ? [earlier] : []));
}

/** The share of the verdicts on whole nets that is decided in LIMIT seconds a net. It takes a list, and a pattern for its nets. */
export async function verdicts([list, pattern = '']: string[]): Promise<void> {
  const lines = linesIn<Verdicts & { file: string }>(list).filter(({ file }) =>
    new RegExp(pattern).test(file),
  );
  if (lines.length === 0) throw new Error(`No net of ${list} matches ${pattern}`);
  table(`\`check\` within ${seconds} s a net`, 'Net', 'Decided', 'Undecided', 'Time, memory');
  const decidedIds: string[] = [];
  for (const line of lines) {
    const net = resolve(dirname(list), line.file);
    const result = await limited(['check', '--json', net, ...VERDICT_FORMULAS], seconds);
    const answers = answersIn(result.stdout);
    const wrong = wrongAmong(answers, verdictsIn(line));
    if (wrong.length > 0) throw new Error([line.file, ...wrong].join('\n'));
    const ids = answers.filter(({ decided }) => decided).map(({ id }) => id);
    decidedIds.push(...ids);
    const open = EXAMINATIONS.filter((id) => !ids.includes(id));
    row(nameOf(net), `${ids.length} of ${EXAMINATIONS.length}`, open.join(', '), figure(result));
  }
  table('In all', 'Examination', 'Decided', 'Share');
  for (const id of EXAMINATIONS)
    row(id, ...share(decidedIds.filter((other) => other === id).length, lines.length));
  row('all', ...share(decidedIds.length, lines.length * EXAMINATIONS.length));
}
