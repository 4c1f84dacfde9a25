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
}

export const KEYWORDS =
  'true false deadlock enabled running dim max min count not and or EX EF EG AX AF AG'.split(' ');
const SPELLINGS = new Map(Object.entries({ not: '!', and: '&&', or: '||', '=': '==' }));
const WORD = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_.]*`;
const TOKEN = new RegExp(
  String.raw`(\s+|#.*)|(\d+)|(${WORD})|("(?:[^"\\]|\\.)*")|(->|&&|\|\||[<>=!]=?|[-+*,()[\]])`,
  'uy',
);
const ADVICE = new Map(
  Object.entries({ '"': 'Close the quotes', '&': 'Write && or "and"', '|': 'Write || or "or"' }),
);

/** A name as a formula must spell it. */
export function spelled(name: string): string {
  return new RegExp(`^${WORD}$`, 'u').test(name) && !KEYWORDS.includes(name) ? name : JSON.stringify(name);
}

function unquoted(text: string, at: number): string {
  try {
    return JSON.parse(text) as string;
  } catch {
    throw new FormulaError(at, 'this name is not quoted as in JSON. Write a backslash as \\\\');
  }
}

export function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  let end = 0;
  for (let at = 0; at < text.length; at = TOKEN.lastIndex) {
    TOKEN.lastIndex = at;
    const match = TOKEN.exec(text);
    if (match === null) {
      const character = String.fromCodePoint(text.codePointAt(at)!);
      const advice = ADVICE.get(character) ?? 'If it is part of a name, put that in double quotes';
      throw new FormulaError(at, `unexpected ${JSON.stringify(character)}. ${advice}`);
    }
    const [whole, blank, number, word, quoted] = match;
    if (blank) continue;
    end = TOKEN.lastIndex;
    if (quoted) tokens.push({ kind: 'quoted', text: unquoted(quoted, at), at });
    else if (number || (word && !KEYWORDS.includes(word)))
      tokens.push({ kind: number ? 'number' : 'word', text: whole, at });
    else tokens.push({ kind: 'symbol', text: SPELLINGS.get(whole) ?? whole, at });
  }
  return [...tokens, { kind: 'end', text: '', at: end }];
}
