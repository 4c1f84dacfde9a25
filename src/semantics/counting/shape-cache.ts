import { KeyBuffer, type Keys } from '../../base/key-buffer.js';
import { KeyMap } from '../../base/key-map.js';
import { writeNatural } from '../../base/words.js';
import type { Claims } from '../claims.js';
import type { Shape } from './shape.js';

/** Stands for an infinite slack in a key. */
const NO_LIMIT = 2 ** 62;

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
  private heap = 0;

  constructor(
    private readonly claims: Claims,
    private readonly bytes: number,
  ) {
    this.groups = new KeyMap(bytes / 2, 16);
  }

  get isFull(): boolean {
    return this.heap > this.bytes / 2;
  }

  /** All that a group's shape depends on: the room, the events and their slacks. Valid until the next call. */
  keyOf(events: ArrayLike<number>, from: number, to: number, room: number): Keys {
    const { claims, key } = this;
    const { start } = claims;
    let words = key.words;
    words[1] = room === Infinity ? 0 : room;
    key.end = 2;
    for (let i = from; i < to; i++) {
      const event = events[i];
      words = key.reserve(1 + 2 * (start[event + 1] - start[event]));
      let end = key.end;
      words[end++] = event;
      for (let claim = start[event]; claim < start[event + 1]; claim++) {
        const slack = claims.slack(claim);
        end = writeNatural(words, end, slack < NO_LIMIT ? slack : NO_LIMIT);
      }
      key.end = end;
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
