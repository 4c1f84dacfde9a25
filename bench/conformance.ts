import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isDeepStrictEqual, parseArgs } from 'node:util';
import type { Analysis, Net } from 'hdaflow';
import {
  answersIn,
  hasVerdicts,
  VERDICT_FORMULAS,
  verdictsIn,
  wrongAmong,
  type Known,
  type Verdicts,
} from './checking.js';
import { runApart, runHere, type Ended } from './running.js';

/** One line of a corpus's list of known answers. docs/development.md describes the fields. */
interface Expectation extends Verdicts {
  file: string;
  flags?: string[];
  outcome?: 'read' | 'refuse' | 'join-or-refuse' | 'coloured' | 'unbounded';
  stats?: Record<string, unknown> & { cells: Integer; cellsByDim: Integer[] };
  published?: Record<'states' | 'transitions' | 'maxTokensInPlace' | 'maxTokensPerMarking', Integer>;
  shape?: Record<string, unknown>;
  verdicts?: { deadlock?: boolean; quasiLive?: boolean };
  /** What other tools took. A net that they found quickly is part of a quick check, whatever its size. */
  seconds?: Record<string, number>;
  cells?: string[];
  /** A word that a warning must hold. */
  stderr?: string;
  /** For a pair of nets. */
  other?: string;
  compare?: Record<string, Record<string, boolean>>;
  /** For a file of formulas: their net, and their values where those are known. */
  net?: string;
  answers?: (boolean | Integer | null)[];
  places?: number;
  transitions?: number;
  cellsByDim?: Integer[];
  /** For a net with time: its state classes, their firings and their markings, and the values of some queries. */
  classes?: number;
  firings?: number;
  markings?: number;
  queries?: Record<string, number | string | null>;
}

/** Integers too long for a double are compared as text. */
type Integer = number | string;
const parseExactly = <T>(json: string): T =>
  JSON.parse(json.replace(/(?<=[:,[]\s*)\d{16,}(?=\s*[,\]}])/g, '"$&"')) as T;

const { values, positionals } = parseArgs({
  options: {
    'max-states': { type: 'string', default: 'Infinity' },
    timeout: { type: 'string' },
  },
  allowPositionals: true,
});
const limits = values.timeout ? ['--timeout', values.timeout, '--memory', '4G'] : [];

/** With a time limit, a net that is not answered is skipped. */
class TimedOut extends Error {}

const maxStates = Number(values['max-states']);
/** A quick check has small nets and no limits, so they can share a process. */
const run = maxStates < Infinity && !values.timeout ? runHere : runApart;

/** Under a time limit, a formula may stay undecided. */
async function checkFormulas(net: string, formulas: string[], wanted: Known[]): Promise<string[]> {
  const { stdout, stderr } = await run(['check', '--json', net, ...formulas, ...limits]);
  const answers = answersIn(stdout);
  if (answers.length !== wanted.length) return [`${answers.length} answers: ${stderr.trim()}`];
  const open = answers.filter(({ decided }) => !decided).map(({ id, reason }) => `${id}: ${reason}`);
  const wrong = wrongAmong(answers, wanted);
  if (wrong.length === 0 && open.length > 0 && values.timeout) throw new TimedOut();
  return [...wrong, ...open];
}

async function check(folder: string, expected: Expectation): Promise<string[]> {
  const file = join(folder, expected.file);
  if (expected.answers)
    return checkFormulas(join(folder, expected.net!), ['--properties', file], expected.answers);
  if (hasVerdicts(expected)) return checkFormulas(file, VERDICT_FORMULAS, verdictsIn(expected));
  const problems: string[] = [];
  const same = (what: string, found: unknown, wanted: unknown): void => {
    if (!isDeepStrictEqual(found, wanted))
      problems.push(`${what}: ${JSON.stringify(found)}, expected ${JSON.stringify(wanted)}`);
  };
  const attempt = (...args: string[]): Promise<Ended> =>
    run([
      ...args,
      file,
      ...(expected.other ? [join(folder, expected.other)] : []),
      ...(expected.flags ?? []),
      ...(expected.classes ? ['--time'] : []),
      ...(args[0] === 'parse' ? [] : limits),
    ]);
  const output = async (...args: string[]): Promise<string> => {
    const { status, stdout, stderr } = await attempt(...args);
    const isAtLimit =
      status === 3 ? /--timeout|--memory/.test(stderr) : stderr.includes('does not fit into this --memory');
    if (isAtLimit) throw new TimedOut();
    if (status !== 0) throw new Error(`${args[0]} ended with exit code ${status}: ${stderr.trim()}`);
    return stdout;
  };
  const fields = async (wanted: object, ...args: string[]): Promise<Record<string, unknown>> => {
    const found = parseExactly<Record<string, unknown>>(await output(...args, '--json'));
    for (const [field, value] of Object.entries(wanted)) same(field, found[field], value);
    return found;
  };
  const { outcome, stats, published, shape, cells, cellsByDim } = expected;
  if (outcome === 'coloured' && (await attempt('parse')).status === 0) return problems;
  if (outcome === 'refuse' || outcome === 'coloured' || outcome === 'unbounded') {
    const { status, stderr } = await attempt('stats');
    same('exit code', status, outcome === 'unbounded' ? 3 : 2);
    if (outcome !== 'refuse') same(`"${outcome}" in the message`, stderr.includes(outcome), true);
    return problems;
  }
  if (outcome === 'join-or-refuse' && (await attempt('parse')).status === 2) return problems;
  if (outcome !== undefined) {
    const { places, transitions } = JSON.parse(await output('parse')) as Net;
    same(
      'places and transitions',
      [places.length, transitions.length],
      [expected.places ?? places.length, expected.transitions ?? transitions.length],
    );
  }
  if (expected.stderr)
    same(
      `"${expected.stderr}" in a warning`,
      (await attempt('parse')).stderr.includes(expected.stderr),
      true,
    );
  if (expected.compare) {
    const found = JSON.parse((await attempt('compare', '--json')).stdout) as Record<string, object>;
    for (const [level, verdicts] of Object.entries(expected.compare))
      same(level, found[level], { ...found[level], ...verdicts });
  }
  const { classes, firings, markings, queries } = expected;
  if (classes) {
    const found = await fields(firings ? { starters: firings } : {}, 'stats', '--classes', '--max-dim', '1');
    same('classes', (found.cellsByDim as Integer[])[0], classes);
  }
  if (markings)
    same('markings', ((await fields({}, 'stats', '--max-dim', '1')).cellsByDim as Integer[])[0], markings);
  if (queries) {
    const answers = answersIn(
      (await run(['check', '--json', '--time', file, ...Object.keys(queries), ...limits])).stdout,
    );
    same(
      'queries',
      answers.map(({ decided, value }) => (decided ? value : 'undecided')),
      Object.values(queries),
    );
  }
  if (cellsByDim) await fields({ cellsByDim }, 'stats', '--max-dim', '1');
  const found = stats
    ? await fields(stats, 'stats', ...('distinctMarkings' in stats ? ['--distinct'] : []))
    : published && (await fields({}, 'stats', '--max-dim', '1'));
  if (published && found) {
    const [states, transitions = 0] = found.cellsByDim as Integer[];
    const { maxTokensInPlace, maxTokensPerMarking } = found;
    for (const [field, value] of Object.entries({
      states,
      transitions,
      maxTokensInPlace,
      maxTokensPerMarking,
    })) {
      same(field, value, published[field as keyof typeof published] ?? value);
    }
  }
  if (shape) await fields(shape, 'analyze');
  if (expected.verdicts) {
    const { deadlock, deadTransitions } = parseExactly<Analysis>(
      await output('analyze', '--json', '--no-maximal', '--max-dim', '1'),
    );
    const verdicts = { deadlock: deadlock.status === 'reachable', quasiLive: deadTransitions!.length === 0 };
    same('verdicts', verdicts, { ...verdicts, ...expected.verdicts });
  }
  if (cells) {
    const listed = [...(await output('st')).matchAll(/^state \S+ (.*)$/gm)].map(([, cell]) =>
      cell.replace(/\{[^}]*\}/g, ''),
    );
    same('cells', listed.sort(), cells.toSorted());
  }
  return problems;
}

/** Counting costs by the marking, and listing by the cell, of which some 10 cost as much as a marking. */
function size({ stats, published, shape, seconds, classes }: Expectation): number {
  if (classes) return classes / 2;
  if (Math.min(...Object.values(seconds ?? {})) < 0.1) return 0;
  const listed = stats && (shape || 'distinctMarkings' in stats) ? Number(stats.cells) / 10 : 0;
  const [states = 0] = stats?.cellsByDim ?? (shape?.cellsByDim as Integer[] | undefined) ?? [];
  return Math.max(listed, Number(published?.states ?? states));
}

function linesOf(list: string): Expectation[] {
  return readFileSync(list, 'utf8')
    .split('\n')
    .filter((text) => text.trim() !== '')
    .map(parseExactly<Expectation>);
}

/** What the corpus that holds a net knows of its size. A net that nobody has counted is taken to be huge. */
function sizeOfNet(net: string): number {
  const list = join(dirname(net), 'expected.jsonl');
  const line = existsSync(list) && linesOf(list).find(({ file }) => file === basename(net));
  return line ? size({ ...line, seconds: undefined }) : Infinity;
}

/** A list of verdicts spans several folders and can only be given by name, so --max-states always holds for it. */
function isTooLarge(folder: string, expected: Expectation, most: number): boolean {
  if (hasVerdicts(expected)) return sizeOfNet(join(folder, expected.file)) > maxStates;
  return (expected.net ? sizeOfNet(join(folder, expected.net)) : size(expected)) > most;
}

/** A list by its own name is checked whole. Of those in a folder, the larger nets may be skipped. */
const lists = positionals.flatMap((path) =>
  path.endsWith('.jsonl')
    ? { list: path, most: Infinity }
    : readdirSync(path)
        .filter((name) => name.endsWith('.jsonl'))
        .map((name) => ({ list: join(path, name), most: maxStates })),
);

const totals = { passed: 0, failed: 0, skipped: 0 };
for (const { list, most } of lists) {
  const folder = dirname(list);
  for (const expected of linesOf(list)) {
    if (isTooLarge(folder, expected, most)) {
      totals.skipped++;
      continue;
    }
    const started = performance.now();
    let problems: string[];
    try {
      problems = await check(folder, expected);
    } catch (error) {
      if (error instanceof TimedOut) {
        totals.skipped++;
        console.log(`slow ${expected.file}`);
        continue;
      }
      problems = [(error as Error).message];
    }
    totals[problems.length === 0 ? 'passed' : 'failed']++;
    const seconds = ((performance.now() - started) / 1000).toFixed(1);
    console.log(
      [
        problems.length === 0 ? 'ok  ' : 'FAIL',
        expected.file,
        ...(expected.flags ?? []),
        `(${seconds} s)`,
      ].join(' '),
    );
    for (const problem of problems) console.log(`     ${problem}`);
  }
}
if (totals.skipped > 0) console.log(`${totals.skipped} skipped as too large or too slow`);
console.log(`${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed > 0 || totals.passed === 0 ? 1 : 0;
