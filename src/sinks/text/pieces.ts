import { pinned } from '../../base/keys/words.js';

/** A place has a piece for each number of tokens below this, which spares a branch that is hard to predict. */
export const COUNTS = 4;

/**
 * Texts encoded once, as pairs of doubles, so that writing one is mostly two stores. No eight bytes of UTF-8
 * form a NaN, the only double that a copy might alter.
 */
export class Pieces {
  readonly words: Float64Array;
  /** By piece: its first word, and its length in bytes. */
  readonly start: Int32Array;
  readonly length: Int32Array;

  constructor(texts: readonly string[]) {
    const length = (this.length = pinned(Int32Array, texts.length));
    const start = (this.start = pinned(Int32Array, texts.length + 1));
    texts.forEach((text, piece) => {
      length[piece] = Buffer.byteLength(text);
      start[piece + 1] = start[piece] + 2 * (1 + (length[piece] >>> 4));
    });
    this.words = pinned(Float64Array, start[texts.length]);
    const bytes = Buffer.from(this.words.buffer);
    texts.forEach((text, piece) => bytes.write(text, 8 * start[piece]));
  }
}

export function literal(text: string): Pieces {
  return new Pieces([text]);
}

/** The pieces of a marking. Without `tokens`, `print` gives the piece that goes with any larger number. */
export function termPieces(
  places: readonly string[],
  print: (place: string, tokens?: number) => string,
): Pieces {
  return new Pieces(
    places.flatMap((place) =>
      Array.from({ length: COUNTS }, (_, tokens) => print(place, tokens || undefined)),
    ),
  );
}

export function termPiece(place: number, tokens: number): number {
  return COUNTS * place + (tokens < COUNTS ? tokens | 0 : 0);
}

/** Up to four ASCII characters as one word. */
export function short(text: string): number {
  return Buffer.from(text.padEnd(4, '\0')).readInt32LE();
}
