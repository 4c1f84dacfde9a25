import type { Warn } from '../../base/errors.js';
import type { Stop } from '../../base/stop.js';
import type { Task } from '../../base/task.js';
import type { Over } from '../formula.js';
import type { Query } from '../queries.js';
import type { Names } from './names.js';
import { queryOf, warnOfCutNames, type Property } from './property.js';

const OPERATORS = /[<>=&|!]|\b(?:and|or|not|[EA]?[XFG]|[UWR])\b/g;
/** What a formula takes of the heap, garbage included: by itself, for each sign of an operator, and for each character. */
const [FORMULA_BYTES, OPERATOR_BYTES, CHARACTER_BYTES] = [1000, 1200, 25];
/** Larger lots gain nothing, and keep the first answers waiting. */
const MOST_BYTES = 2 ** 28;

export const TOO_LARGE: Stop = {
  reason: 'memory-limit',
  message: 'the formula is too large for --memory. Raise it, or split the formula',
};

function bytesOf({ text }: Property): number {
  let bytes = FORMULA_BYTES + CHARACTER_BYTES * text.length;
  for (OPERATORS.lastIndex = 0; OPERATORS.test(text);) bytes += OPERATOR_BYTES;
  return bytes;
}

/** A formula takes a hundred times the memory of its text. So properties are read in lots, of which one is held at a time. */
export class Lots {
  /** There is only one, unless there are thousands of formulas. */
  readonly all = [{ first: 0, count: 0, bytes: 0 }];
  /** The queries of the first lot, until they are asked for. */
  private readonly kept = new Map<number, Query>();

  /** `usual` are the states of a formula that does not speak of running events. */
  constructor(
    readonly properties: readonly Property[],
    private readonly names: Names,
    private readonly usual: Over,
    private readonly mostBytes: number,
  ) {}

  /** Reads each property once, throws the first fault, and notes which states each is about. */
  *validate(warn?: Warn): Task<undefined> {
    const [{ all }, warned] = [this, new Set<string>()];
    for (const [index, property] of this.properties.entries()) {
      const [query, bytes] = [yield* this.queryAt(index), bytesOf(property)];
      if (warn) warnOfCutNames(property, this.names, warn, warned);
      property.over = query.over;
      const held = bytes > this.mostBytes ? 0 : bytes;
      if (all.at(-1)!.count > 0 && all.at(-1)!.bytes + held > Math.min(this.mostBytes, MOST_BYTES))
        all.push({ first: index, count: 0, bytes: 0 });
      all.at(-1)!.count++;
      all.at(-1)!.bytes += held;
      if (all.length === 1) this.kept.set(index, query);
      yield;
    }
    return undefined;
  }

  *queryAt(index: number): Task<Query> {
    const [property, kept] = [this.properties[index], this.kept.get(index)];
    if (this.kept.delete(index)) return kept!;
    if (bytesOf(property) <= this.mostBytes) return yield* queryOf(property, this.names, this.usual);
    return { kind: 'unsupported', over: property.over ?? this.usual, reason: TOO_LARGE.message };
  }
}
