import { KeyBuffer, type Keys } from '../../base/key-buffer.js';
import { KeyMap } from '../../base/key-map.js';
import { writeNatural } from '../../base/words.js';
import type { Claims } from '../claims.js';
import type { Shape } from './shape.js';

/** Stands for an infinite slack in a key. */
const NO_LIMIT = 2 ** 62;

/** A claim as one word if its numbers are small, and else as several, of which the first is negative. */
function writeClaim(words: Int32Array, at: number, name: number, use: number, slack: number): number {
  if (name < 2 ** 13 && use < 2 ** 7 && slack < 2 ** 11) {
    words[at] = (name << 18) | (use << 11) | slack;
    return at + 1;
  }
  words[at] = ~name;
  return writeNatural(words, writeNatural(words, at + 1, use), Math.min(slack, NO_LIMIT));
}

/** A rough size on the heap, with room for the collector's slack. */
export function heapBytes(shape: Shape): number {
  const largest = shape.edges[shape.edges.length >>> 1];
  return (
    600 + shape.cells.length * (typeof largest === 'number' ? 80 : 300 + 4 * largest.toString(16).length)
  );
}

/** Remembers the shapes of groups of events. Equal shapes share a number, so few objects stay alive. */
export class ShapeCache {
  shapes: Shape[] = [];
  private numbers = new Map<string, number>();
  private readonly groups: KeyMap;
  private readonly key = new KeyBuffer();
  /** By resource, when it was last numbered. Serials only grow, so nothing needs clearing. */
  private readonly serials: Float64Array;
  private serial = 1;
  private heap = 0;

  constructor(
    private readonly claims: Claims,
    private readonly bytes: number,
  ) {
    this.groups = new KeyMap(bytes / 2, 16);
    this.serials = new Float64Array(claims.resourceCount);
  }

  get isFull(): boolean {
    return this.heap > this.bytes / 2;
  }

  /**
   * All that a group's shape depends on: the room, and the use and slack of each claim. Events go unnamed
   * and resources are numbered as they appear, so groups that look alike share a key. Valid until the next call.
   */
  keyOf(events: ArrayLike<number>, from: number, to: number, room: number): Keys {
    const { claims, key, serials } = this;
    const { start, resource, use } = claims;
    const firstSerial = this.serial;
    let { words } = key;
    words[1] = room === Infinity ? 0 : room;
    key.end = 2;
    for (let i = from; i < to; i++) {
      const first = start[events[i]];
      const last = start[events[i] + 1];
      words = key.reserve(6 * (last - first));
      for (let claim = first; claim < last; claim++) {
        if (serials[resource[claim]] < firstSerial) serials[resource[claim]] = this.serial++;
        const name = 2 * (serials[resource[claim]] - firstSerial) + (claim === first ? 1 : 0);
        key.end = writeClaim(words, key.end, name, use[claim], claims.slack(claim));
      }
    }
    words[0] = key.end - 1;
    return words;
  }

  /** The number of the group's shape, or -1. */
  find(key: Keys): number {
    return this.groups.get(key, 0);
  }

  remember(key: Keys, shape: Shape): void {
    if (!this.groups.set(key, 0, this.numberOf(shape))) this.groups.clear();
  }

  numberOf(shape: Shape): number {
    const text = `${shape.cells.join()};${shape.edges.join()}`;
    let number = this.numbers.get(text);
    if (number === undefined) {
      this.numbers.set(text, (number = this.shapes.push(shape) - 1));
      this.heap += heapBytes(shape);
    }
    return number;
  }

  clear(): void {
    this.groups.clear();
    this.shapes = [];
    this.numbers = new Map();
    this.heap = 0;
  }
}
