import { atLeast } from '../../../base/keys/words.js';

/** The largest value of a level. Sums of two still fit into 32 bits. */
export const MOST_VALUE = 2 ** 30 - 1;

/** At one level: a value from `least` to `most` is needed, and `delta` is added to it. */
export interface Update {
  level: number;
  least: number;
  most: number;
  delta: number;
}

export function isEffective({ least, most, delta }: Update): boolean {
  return least > 0 || most < MOST_VALUE || delta !== 0;
}

/** The updates that undo these. */
export function reversed(updates: readonly Update[]): Update[] {
  return updates.map(({ level, least, most, delta }) => ({
    level,
    least: least + delta,
    most: most === MOST_VALUE ? most : most + delta,
    delta: -delta,
  }));
}

/** A relation is its level, where its branches for single values begin, where they end, and then the branches. */
export const [LEVEL, EXACT, END, BRANCHES] = [0, 1, 2, 3];
/** A branch is an update, and the relation that the rest of the vector must go through. */
export const [LEAST, MOST, DELTA, REST, BRANCH] = [0, 1, 2, 3, 4];

export const IDENTITY = 0;
/** Like the identity, it changes nothing, but it is followed down to the leaf. Its one branch serves for skipped levels. */
export const SKIP = BRANCHES;
export const NO_BRANCH = -1;

type Branch = [least: number, most: number, delta: number, rest: number];

/** Relations between vectors, as diagrams that skip the levels that they leave alone. Equal ones share a number. */
export class Relations {
  words: Int32Array = new Int32Array(1024);
  private end = BRANCHES;
  private readonly numbers = new Map<string, number>();

  constructor() {
    this.make(0, [[0, MOST_VALUE, 0, SKIP]]);
  }

  get bytes(): number {
    return this.words.byteLength + 100 * this.numbers.size;
  }

  /** The relation that makes all these updates, which are on different levels. */
  chain(updates: readonly Update[]): number {
    return updates
      .toSorted((a, b) => a.level - b.level)
      .reduce(
        (rest, { level, least, most, delta }) => this.make(level, [[least, most, delta, rest]]),
        IDENTITY,
      );
  }

  /** The distinct chains of some lists of updates, by the level at which they begin. The identity is at level 0. */
  byLevel(all: readonly (readonly Update[] | undefined)[], levels: number): number[][] {
    const byLevel = Array.from({ length: levels + 1 }, (): number[] => []);
    for (const chain of new Set(all.flatMap((updates) => (updates ? this.chain(updates) : []))))
      byLevel[this.words[chain + LEVEL]].push(chain);
    return byLevel;
  }

  /** The union of some chains, none of them the identity. What they have in common is then followed only once. */
  union(chains: readonly number[]): number {
    if (chains.length === 1) return chains[0];
    const { words } = this;
    const level = chains.reduce((top, chain) => Math.max(top, words[chain + LEVEL]), 0);
    const branches: Branch[] = [];
    const rests = new Map<string, number[]>();
    for (const chain of new Set(chains)) {
      const [least, most, delta, rest] =
        words[chain + LEVEL] === level ? words.subarray(chain + BRANCHES) : [0, MOST_VALUE, 0, chain];
      const update = `${least},${most},${delta}`;
      if (rest === IDENTITY) branches.push([least, most, delta, rest]);
      else if (!rests.get(update)?.push(rest)) rests.set(update, [rest]);
    }
    for (const [update, rest] of rests)
      branches.push([...update.split(',').map(Number), this.union(rest)] as Branch);
    return this.make(level, branches);
  }

  /** The first branch of a relation that takes this value, from the offset `from` on. */
  branchFor(relation: number, from: number, value: number): number {
    const { words } = this;
    let branch = from;
    for (const exact = words[relation + EXACT]; branch < exact; branch += BRANCH) {
      if (words[branch + LEAST] <= value && value <= words[branch + MOST]) return branch;
    }
    const end = words[relation + END];
    for (let high = end; branch < high && words[branch + LEAST] < value;) {
      const middle = branch + (((high - branch) >>> 3) << 2);
      if (words[middle + LEAST] < value) branch = middle + BRANCH;
      else high = middle;
    }
    return branch < end && words[branch + LEAST] === value ? branch : NO_BRANCH;
  }

  private make(level: number, branches: Branch[]): number {
    const isExact = ([least, most]: Branch): number => +(least === most);
    branches.sort(
      (a, b) => isExact(a) - isExact(b) || a[LEAST] - b[LEAST] || a[DELTA] - b[DELTA] || a[REST] - b[REST],
    );
    const key = `${level},${branches.join()}`;
    const known = this.numbers.get(key);
    if (known !== undefined) return known;
    const relation = this.end;
    const ranges = branches.filter((branch) => !isExact(branch)).length;
    this.end += BRANCHES + BRANCH * branches.length;
    this.words = atLeast(this.words, this.end);
    this.words.set([level, relation + BRANCHES + BRANCH * ranges, this.end], relation);
    branches.forEach((branch, index) => this.words.set(branch, relation + BRANCHES + BRANCH * index));
    this.numbers.set(key, relation);
    return relation;
  }
}
