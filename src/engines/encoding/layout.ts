import type { Sample } from '../../simulation/sample.js';

const WIDEST = 30;

/** Where each place's bit field lies in a packed marking. Fields follow place order and never span words. */
export class Layout {
  readonly words: number;
  readonly word: Int32Array;
  readonly shift: Int32Array;
  /** The most tokens that the field holds, which is also its mask. */
  readonly most: Int32Array;
  /** The place of each bit. */
  readonly owner: Int32Array;

  constructor(readonly widths: readonly number[]) {
    this.word = new Int32Array(widths.length);
    this.shift = new Int32Array(widths.length);
    this.most = Int32Array.from(widths, (width) => 2 ** width - 1);
    let words = 0;
    let used = 32;
    widths.forEach((width, place) => {
      if (width === 0) return;
      if (used + width > 32) [words, used] = [words + 1, 0];
      this.word[place] = words - 1;
      this.shift[place] = used;
      used += width;
    });
    this.words = words;
    this.owner = new Int32Array(32 * words);
    widths.forEach((width, place) => {
      const first = 32 * this.word[place] + this.shift[place];
      this.owner.fill(place, first, first + width);
    });
  }
}

const bitsFor = (tokens: number): number =>
  tokens >= 2 ** WIDEST ? WIDEST : Math.max(1, 32 - Math.clz32(tokens));

/** Guesses field widths. A wrong guess costs only time and space, since any place may overflow. */
export function chooseWidths({ most, frequency }: Sample): number[] {
  const seen = Array.from(most);
  const widest = bitsFor(seen.reduce((a, b) => Math.max(a, b), 0));
  // A place that the sample saw filling up may well go on to take all the tokens there are.
  let widths = seen.map((tokens) => (tokens >= 32 ? widest : bitsFor(tokens)));
  const { words } = new Layout(widths);
  const markedPlaces = frequency.reduce((a, b) => a + b, 0);
  if (words > 16 && words > 2 * markedPlaces) return seen.map(() => 0);
  const widenings = [
    { least: 2, allowed: 1.34 * words },
    { least: 0, allowed: words },
  ];
  for (const { least, allowed } of widenings) {
    const wider = widths.map((width, place) => (seen[place] >= least ? widest : width));
    if (new Layout(wider).words <= allowed) widths = wider;
  }
  return withSpareBits(widths, seen);
}

/** Hands the unused bits of each word to its fields, the fullest places first. */
function withSpareBits(widths: number[], seen: number[]): number[] {
  const layout = new Layout(widths);
  const fields = Array.from({ length: layout.words }, (): number[] => []);
  widths.forEach((_, place) => fields[layout.word[place]].push(place));
  const wider = [...widths];
  for (const places of fields) {
    places.sort((a, b) => seen[b] - seen[a]);
    const spare = places.reduce((bits, place) => bits - widths[place], 32);
    for (let bit = 0; bit < spare; bit++) {
      const place = places[bit % places.length];
      wider[place] = Math.min(WIDEST, wider[place] + 1);
    }
  }
  return wider;
}
