import { KeyBuffer, type Keys } from '../../base/keys/key-buffer.js';
import type { CellBatch } from '../../cells/batch.js';

/** The two things of which the paper counts the distinct ones, with the expected words of a key. */
export const ASPECTS = { conclists: 2, markings: 5 } as const;
export type Aspect = keyof typeof ASPECTS;

/** Turns each cell's conclist or free marking into a short key: naturals in groups of three bits. */
export class ListPacker {
  private readonly keys = new KeyBuffer();
  private start = 0;
  private shift = 0;

  /** One key for each cell, valid until the next call. */
  pack(batch: CellBatch, aspect: Aspect): Keys {
    this.keys.end = 0;
    for (let cell = 0; cell < batch.size; cell++) {
      if (aspect === 'conclists') this.conclist(batch, cell);
      else this.marking(batch, cell);
    }
    return this.keys.view();
  }

  private conclist({ eventStart, event }: CellBatch, cell: number): void {
    this.open(eventStart[cell + 1] - eventStart[cell]);
    for (let i = eventStart[cell]; i < eventStart[cell + 1]; i++) this.push(event[i]);
  }

  /** Gaps between places are at least 1, which leaves 0 to announce a count other than one token. */
  private marking({ markingStart, place, tokens }: CellBatch, cell: number): void {
    this.open(3 * (markingStart[cell + 1] - markingStart[cell]));
    for (let i = markingStart[cell], previous = -1; i < markingStart[cell + 1]; previous = place[i++]) {
      this.push(place[i] - previous);
      if (tokens[i] === 1) continue;
      this.push(0);
      this.push(tokens[i] - 2);
    }
  }

  /** Starts a list of at most this many numbers. */
  private open(length: number): void {
    this.keys.reserve(2 + 3 * length)[(this.start = this.keys.end++)] = 0;
    this.shift = 32;
  }

  /** The fourth bit of a group says that another follows. One is added, so that padding is no number. */
  private push(natural: number): void {
    const { keys } = this;
    const { words } = keys;
    for (let rest = natural + 1; rest > 0; this.shift += 4) {
      if (this.shift === 32) {
        words[keys.end++] = this.shift = 0;
        words[this.start]++;
      }
      words[keys.end - 1] |= ((rest & 7) | (rest > 7 ? 8 : 0)) << this.shift;
      rest = rest > 7 ? Math.floor(rest / 8) : 0;
    }
  }
}
