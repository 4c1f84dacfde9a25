/** A fault in a formula, at an offset of its text. */
export class FormulaError extends Error {
  constructor(
    readonly at: number,
    problem: string,
    /** The name that was not found, if that is the fault. */
    readonly unknownName?: string,
  ) {
    super(problem);
  }
}

export interface Token {
  /** A `symbol` is an operator or a keyword. A `word` is a name without quotes. */
  kind: 'number' | 'word' | 'quoted' | 'symbol' | 'end';
  /** Without quotes, and in one spelling for all that mean the same. */
  text: string;
  at: number;
  end: number;
}

export const KEYWORDS =
  'true false deadlock enabled running dim max min count not and or EX EF EG AX AF AG'.split(' ');
const SPELLINGS = new Map(Object.entries({ not: '!', and: '&&', or: '||', '=': '==' }));
const WORD = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_.]*`;
const TOKEN = new RegExp(
  String.raw`(\s+|#.*)|(\d+)|(${WORD})|(<?->|<>|\[\]|&&|\|\||[<>=!]=?|[-+*,()[\]])`,
  'uy',
);
const WHOLE_WORD = new RegExp(`^${WORD}$`, 'u');
const ADVICE = new Map(
  Object.entries({ '"': 'Close the quotes', '&': 'Write && or "and"', '|': 'Write || or "or"' }),
);

export const isPlainName = (name: string): boolean => WHOLE_WORD.test(name) && !KEYWORDS.includes(name);

/** A name as a formula must spell it. */
export const spelled = (name: string): string => (isPlainName(name) ? name : JSON.stringify(name));

/** Just past the quote that closes the one at `at`, if any does. A regular expression would need stack for each character. */
export function endOfQuoted(text: string, at: number): number | undefined {
  for (let end = at + 1; end < text.length; end += text[end] === '\\' ? 2 : 1)
    if (text[end] === '"') return end + 1;
  return undefined;
}

function unquoted(text: string, at: number): string {
  try {
    return JSON.parse(text) as string;
  } catch {
    throw new FormulaError(at, 'this name is not quoted as in JSON. Write a backslash as \\\\');
  }
}

/** The token that begins at an offset or after blanks, and where it ends. */
export function tokenAt(text: string, from: number): Token {
  for (let at = from; at < text.length; at = TOKEN.lastIndex) {
    const close = text[at] === '"' ? endOfQuoted(text, at) : undefined;
    if (close) return { kind: 'quoted', text: unquoted(text.slice(at, close), at), at, end: close };
    TOKEN.lastIndex = at;
    const match = TOKEN.exec(text);
    if (match === null) {
      const character = String.fromCodePoint(text.codePointAt(at)!);
      const advice = ADVICE.get(character) ?? 'If it is part of a name, put that in double quotes';
      throw new FormulaError(at, `unexpected ${JSON.stringify(character)}. ${advice}`);
    }
    const [whole, blank, number, word] = match;
    if (blank) continue;
    const kind = number ? 'number' : word && !KEYWORDS.includes(word) ? 'word' : 'symbol';
    return { kind, text: (kind === 'symbol' && SPELLINGS.get(whole)) || whole, at, end: TOKEN.lastIndex };
  }
  return { kind: 'end', text: '', at: from, end: from };
}
