import { badInput, HdaflowError, quote, type Warn } from '../../base/errors.js';
import { finished, type Task } from '../../base/task.js';
import type { Formula, Over } from '../formula.js';
import type { Query } from '../queries.js';
import { cutNamesIn } from './cut-names.js';
import type { Names } from './names.js';
import { parseQuery } from './parser.js';
import { endOfQuoted, FormulaError } from './tokens.js';

/** A formula as text, with what is needed to read it and to point into it. This is plain data, which a store keeps. */
export interface Property {
  id: string;
  text: string;
  /** Where the text begins. */
  file: string;
  line: number;
  column: number;
  /** Set if the text was translated from the contest's XML, which names nodes by id. It holds the first line of each name. */
  linesOfNames?: [name: string, line: number][];
  /** The whole line, with its id and its comment. A store does not keep it. */
  written?: string;
  /** Set if another formula follows it in a file of lines, or comes before it. */
  isAmongLines?: true;
  /** Set if it is no LTL either. */
  isNotCtl?: true;
  /** Set if the user has chosen. */
  over?: Over;
}

const NOT_CTL =
  'this is neither CTL, where each temporal operator has a path quantifier of its own, nor LTL, where only the whole formula has one';
/** The characters shown on each side of a fault. */
const CONTEXT = 40;
const MOST_WARNINGS = 5;

/** A line without its comment. */
function uncommented(text: string): string {
  const marks = /["#]/g;
  for (let mark; (mark = marks.exec(text));) {
    if (mark[0] === '#') return text.slice(0, mark.index);
    marks.lastIndex = endOfQuoted(text, mark.index) ?? marks.lastIndex;
  }
  return text;
}

function isFormula(text: string): boolean {
  try {
    return finished(parseQuery(text, undefined)) !== undefined;
  } catch (error) {
    if (error instanceof FormulaError) return false;
    throw error;
  }
}

/** Reads `[id:] formula`. */
export function propertyOf(given: string, file: string, line: number, otherwise: string): Property {
  const mark = given.search(/[:"#]/);
  const id = given[mark] === ':' ? given.slice(0, mark).trim() : '';
  const rest = given.slice(given[mark] === ':' && mark > 0 ? mark + 1 : 0).trimStart();
  const text = (given.trim().includes('\n') ? rest : uncommented(rest)).trimEnd();
  // Other tools write `sink:1` for a token on a place. That must not pass for the formula `1` with an id.
  const isTight = /\S/.test(given[mark + 1]) && /[\s!(<=>&|]/.test(id);
  if (id && (/^\d+$/.test(text) || isTight) && isFormula(id))
    throw refusal(
      { id, text: given, file, line, column: 1 },
      new FormulaError(
        mark,
        'a colon ends the id of a formula. Compare tokens as in "p >= 1", and put a name with a colon in double quotes',
      ),
    );
  return { id: id || otherwise, text, file, line, column: given.length - rest.length + 1, written: given };
}

function refusal(property: Property, { at, message, unknownName }: FormulaError): HdaflowError {
  const { text, file, line, column, linesOfNames, isAmongLines } = property;
  if (linesOfNames) return badInput({ file, line: new Map(linesOfNames).get(unknownName!) ?? line }, message);
  const start = text.lastIndexOf('\n', at - 1) + 1;
  const visible = (part: string): string[] => [...part.replace(/\p{Cc}/gu, ' ')];
  // A line may have millions of characters, and a character takes at most two units.
  const before = visible(text.slice(Math.max(start, at - 4 * CONTEXT), at));
  const after = visible(text.slice(at, at + 4 * CONTEXT).split('\n', 1)[0]);
  const left = (before.length > CONTEXT ? '…' : '') + before.slice(-CONTEXT).join('');
  const right = after.slice(0, CONTEXT).join('') + (after.length > CONTEXT ? '…' : '');
  const lines = text.slice(0, at).split('\n').length - 1;
  const offset = text.slice(start, at).replace(/[\u{10000}-\u{10ffff}]/gu, ' ').length;
  const isSplit = isAmongLines && unknownName === undefined && (at === 0 || at === text.length);
  return new HdaflowError(
    'BAD_INPUT',
    `${file}:${line + lines}:${(lines > 0 ? 1 : column) + offset}: ${message}${isSplit ? '. Keep each formula on one line' : ''}` +
      `\n  ${left}${right}\n  ${' '.repeat([...left].length)}^`,
  );
}

function* pointing<T>(property: Property, read: Task<T>): Task<T> {
  try {
    return yield* read;
  } catch (error) {
    throw error instanceof FormulaError ? refusal(property, error) : error;
  }
}

/** What a property asks, and of which states. `usual` are those of a formula that does not speak of running events. */
export function* queryOf(property: Property, names: Names | undefined, usual: Over): Task<Query> {
  const { text, over, isNotCtl, linesOfNames } = property;
  if (isNotCtl) return { kind: 'unsupported', over: over ?? usual, reason: NOT_CTL };
  const { query, cellWord } = yield* pointing(property, parseQuery(text, names, linesOfNames !== undefined));
  if (cellWord && over === 'markings')
    throw refusal(
      property,
      new FormulaError(
        cellWord.at,
        `nothing runs in a marking, so ${cellWord.text} needs cells. Drop --over markings`,
      ),
    );
  return { ...query, over: over ?? (cellWord ? 'cells' : usual) };
}

/** Warns of each name that some formula holds without the quotes that it needs, unless that is among the `warned`. */
export function warnOfCutNames(
  { written = '', file, line }: Property,
  names: Names,
  warn: Warn,
  warned = new Set<string>(),
): void {
  for (const name of cutNamesIn(written, names.awkward)) {
    if (warned.size < MOST_WARNINGS && warned.size < warned.add(name).size)
      warn(
        `${file}:${line}: ${quote(name)} is also the name of a node, and is not read as that. If you mean the node, put it in double quotes`,
      );
  }
}

function whatItIs(query: Query): string {
  if (query.kind === 'verdict') return `${query.verdict}() speaks of the whole net`;
  return query.kind === 'ltl'
    ? 'LTL speaks of paths'
    : `${'extreme' in query ? query.extreme : query.kind} gives a number`;
}

/** The formula of `--where`, or of another flag. */
export function whereFormula(text: string, names: Names, warn?: Warn, flag = '--where'): Formula {
  const property = { id: '', text, written: text, file: flag, line: 1, column: 1 };
  const { query } = finished(pointing(property, parseQuery(text, names)));
  if (query.kind !== 'truth')
    throw refusal(
      property,
      new FormulaError(0, `${whatItIs(query)}. Give a formula of CTL, which holds in some cells`),
    );
  if (warn) warnOfCutNames(property, names, warn);
  return query.formula;
}
