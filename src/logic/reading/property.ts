import { badInput, HdaflowError } from '../../base/errors.js';
import type { Formula, Over } from '../formula.js';
import type { Query } from '../queries.js';
import type { Names } from './names.js';
import { parseQuery } from './parser.js';
import { FormulaError } from './tokens.js';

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
  isNotCtl?: true;
  /** Set if the user has chosen. */
  over?: Over;
}

const NOT_CTL = 'this is no CTL: each temporal operator needs a path quantifier of its own';
/** The characters shown on each side of a fault. */
const CONTEXT = 40;

/** Reads `[id:] formula`. */
export function propertyOf(given: string, file: string, line: number, otherwise: string): Property {
  const [start, id] = /^\s*(?:([^:"#]+):\s*)?/.exec(given)!;
  const text = /^(?:"(?:[^"\\]|\\.)*"|[^#])*/.exec(given.slice(start.length))![0];
  const isOneLine = !given.trim().includes('\n');
  return {
    id: id?.trim() || otherwise,
    text: (isOneLine ? text : given.slice(start.length)).trimEnd(),
    file,
    line,
    column: start.length + 1,
  };
}

function refusal(
  { text, file, line, column, linesOfNames }: Property,
  { at, message, unknownName }: FormulaError,
): HdaflowError {
  if (linesOfNames) return badInput({ file, line: new Map(linesOfNames).get(unknownName!) ?? line }, message);
  const lines = text.slice(0, at).split('\n');
  const visible = (part: string): string[] => [...part.replace(/\p{Cc}/gu, ' ')];
  const [before, after] = [visible(lines.at(-1)!), visible(text.slice(at).split('\n', 1)[0])];
  const left = (before.length > CONTEXT ? '…' : '') + before.slice(-CONTEXT).join('');
  const right = after.slice(0, CONTEXT).join('') + (after.length > CONTEXT ? '…' : '');
  const place = `${file}:${line + lines.length - 1}:${(lines.length > 1 ? 1 : column) + before.length}`;
  return new HdaflowError(
    'BAD_INPUT',
    `${place}: ${message}\n  ${left}${right}\n  ${' '.repeat([...left].length)}^`,
  );
}

function pointing<T>(property: Property, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof FormulaError ? refusal(property, error) : error;
  }
}

/** What a property asks, and of which states. `usual` are those of a formula that does not speak of running events. */
export function queryOf(property: Property, names: Names | undefined, usual: Over): Query {
  const { text, over, isNotCtl, linesOfNames } = property;
  if (isNotCtl) return { kind: 'unsupported', over: over ?? usual, reason: NOT_CTL };
  return pointing(property, () => {
    const { query, cellWord } = parseQuery(text, names, linesOfNames !== undefined);
    if (cellWord && over === 'markings')
      throw new FormulaError(
        cellWord.at,
        `nothing runs in a marking, so ${cellWord.text} needs cells. Drop --over markings`,
      );
    return { ...query, over: over ?? (cellWord ? 'cells' : usual) };
  });
}

/** The formula of `--where`. */
export function whereFormula(text: string, names: Names | undefined): Formula {
  return pointing({ id: '', text, file: '--where', line: 1, column: 1 }, () => {
    const { query } = parseQuery(text, names);
    if (query.kind === 'truth') return query.formula;
    throw new FormulaError(0, `${query.kind} gives a number. Give a formula, which holds in some cells`);
  });
}
