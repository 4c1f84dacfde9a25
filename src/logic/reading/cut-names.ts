import { endOfQuoted } from './tokens.js';

/** A name is looked for among so many pieces in a row. */
const MOST_PIECES = 9;
const PIECE = /[\p{L}\p{M}\p{N}_.]+|\S/gu;
/** As a name, any other keyword leaves a formula that cannot be read. */
const LIKE_A_NAME = /^(\d+|true|false|deadlock|dim)$/;

/** The names of nodes that a text holds without quotes, and that are therefore read as something else: `slot-1` as a difference. */
export function* cutNamesIn(text: string, awkward: ReadonlySet<string>): Generator<string> {
  const pieces = new RegExp(PIECE);
  let starts: number[] = [];
  for (let piece; awkward.size > 0 && (piece = pieces.exec(text));) {
    const close = piece[0] === '"' ? endOfQuoted(text, piece.index) : undefined;
    if (close) [pieces.lastIndex, starts] = [close, []];
    if (close) continue;
    if (LIKE_A_NAME.test(piece[0]) && awkward.has(piece[0])) yield piece[0];
    for (const start of starts)
      if (awkward.has(text.slice(start, pieces.lastIndex))) yield text.slice(start, pieces.lastIndex);
    starts = [...starts.slice(1 - MOST_PIECES), piece.index];
  }
}
