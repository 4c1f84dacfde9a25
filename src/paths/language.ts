import type { Task } from '../base/task.js';
import type { Formula } from '../logic/formula.js';
import type { Move } from '../semantics/moves.js';
import type { IntervalOrder } from './ipomset.js';
import { NO_BELIEF, tooManyStates, type Belief, type Letter, type Observer } from './observer.js';
import { MostConcurrent } from './subsumption.js';

// An ipomset is a sequence of steps in just one way: some events start, then some end, then some start, and so on, and no
// step is empty. So a search through such sequences meets each ipomset once, and needs no record of those that it has listed.

const BYTES_PER_KEPT_EVENT = 200;
const BYTES_PER_ENTRY = 200;

/** A sequence of steps. `letters` are those of the last, in order. */
interface Prefix {
  earlier?: Prefix;
  steps: number;
  letters: readonly Letter[];
  events: number;
  belief: Belief;
}

/** Yields nothing where it may pause. */
type Listing<T> = Generator<T | void, void>;

const kindOf = (step: number): Move['kind'] => (step % 2 === 0 ? 'starter' : 'terminator');

/** Beliefs that may be needed again. All are dropped when they are too many. */
class BeliefCache {
  private readonly beliefs = new Map<string, Belief>();
  private bytes = 0;
  /** Tells the entries of one step from those of all others. */
  owners = 0;

  constructor(private readonly mostBytes: number) {}

  get(key: string): Belief | undefined {
    return this.beliefs.get(key);
  }

  set(key: string, belief: Belief): void {
    if ((this.bytes += belief.bytes + BYTES_PER_ENTRY) > this.mostBytes) {
      this.beliefs.clear();
      this.bytes = 0;
    }
    this.beliefs.set(key, belief);
  }
}

/** The steps that can follow a prefix. Their moves may come in any order, and the order may matter to the net. */
class NextSteps {
  private readonly kind: Move['kind'];
  private readonly owner: number;

  constructor(
    private readonly observer: Observer,
    private readonly cache: BeliefCache,
    private readonly prefix: Prefix,
  ) {
    [this.kind, this.owner] = [kindOf(prefix.steps), cache.owners++];
  }

  /** Each step of at most `most` letters. It is made from a smaller one, by the first of its last moves. */
  *upTo(most: number): Listing<Prefix> {
    const { observer, prefix, kind } = this;
    const pending: (readonly Letter[])[] = [[]];
    for (let letters; (letters = pending.pop());) {
      const belief = yield* this.beliefAfter(letters);
      const events = prefix.events + (kind === 'starter' ? letters.length : 0);
      if (letters.length > 0) yield { earlier: prefix, steps: prefix.steps + 1, letters, events, belief };
      if (letters.length >= most) continue;
      for (const move of (yield* observer.moves(belief, kind, prefix.steps)).reverse()) {
        const larger = [...letters, ...move].sort((a, b) => a - b);
        if (yield* this.isFirstLastMove(move, larger)) pending.push(larger);
      }
    }
  }

  private *isFirstLastMove(move: readonly Letter[], letters: readonly Letter[]): Task<boolean> {
    for (const [rest, last] of this.splits(letters)) {
      if (last.join() === move.join()) break;
      const { observer, kind, prefix } = this;
      if ((yield* observer.targets(yield* this.beliefAfter(rest), kind, prefix.steps, last)).length > 0)
        return false;
    }
    return true;
  }

  private *beliefAfter(letters: readonly Letter[]): Task<Belief> {
    const { observer, cache, kind, prefix } = this;
    if (letters.length === 0) return prefix.belief;
    const key = `${this.owner} ${letters.join()}`;
    let belief = cache.get(key);
    if (belief) return belief;
    const targets = [];
    for (const [rest, last] of this.splits(letters))
      targets.push(yield* observer.targets(yield* this.beliefAfter(rest), kind, prefix.steps, last));
    belief = targets.some(({ length }) => length > 0) ? yield* observer.believing(targets.flat()) : NO_BELIEF;
    cache.set(key, belief);
    return belief;
  }

  /** The ways to take a last move off some letters. That of the highest letter comes first. */
  private splits(letters: readonly Letter[]): [rest: Letter[], last: Letter[]][] {
    const distinct = [...new Set(letters)].reverse();
    const without = (all: readonly Letter[], letter: Letter): Letter[] =>
      all.toSpliced(all.indexOf(letter), 1);
    const splits = distinct.map((letter): [Letter[], Letter[]] => [without(letters, letter), [letter]]);
    if (this.kind === 'terminator' && this.observer.hasJoints)
      for (const [rest, last] of splits)
        for (const letter of distinct.filter((each) => each <= last[0] && rest.includes(each)))
          splits.push([without(rest, letter), [letter, ...last]]);
    return splits;
  }
}

function orderOf(prefix: Prefix, actions: readonly string[]): IntervalOrder {
  const steps: (readonly Letter[])[] = [];
  for (let step = prefix; step.earlier; step = step.earlier) steps.push(step.letters);
  const order: IntervalOrder = { events: [], firstAfter: [], isRunning: [] };
  const running = new Map<Letter, number[]>();
  steps.reverse().forEach((letters, step) => {
    for (const letter of letters) {
      const isStart = kindOf(step) === 'starter';
      const x = isStart
        ? order.events.push(actions[letter % actions.length]) - 1
        : running.get(letter)!.shift()!;
      if (isStart) running.set(letter, [...(running.get(letter) ?? []), x]);
      [order.firstAfter[x], order.isRunning[x]] = [isStart ? prefix.events : order.events.length, isStart];
    }
  });
  return order;
}

export interface LanguageQuery {
  /** By number. */
  actions: readonly string[];
  maxEvents: number;
  accept: Formula;
  isMostConcurrent: boolean;
  /** For each of three things: the prefixes in hand, the cache, and the most concurrent ipomsets. */
  bytes: number;
}

/** The accepted ipomsets of exactly so many events, depth first. It returns whether any run has that many. */
function* ofSize(
  observer: Observer,
  query: LanguageQuery,
  size: number,
): Generator<IntervalOrder | void, boolean> {
  const cache = new BeliefCache(Math.min(query.bytes, 2 ** 25));
  const empty: Prefix = { steps: 0, letters: [], events: 0, belief: yield* observer.initial() };
  const stack: { steps: Iterator<Prefix | void>; bytes: number }[] = [{ steps: [empty].values(), bytes: 0 }];
  let isReached = false;
  while (stack.length > 0) {
    const { steps, bytes } = stack.at(-1)!;
    const next = steps.next();
    if (next.done) stack.pop();
    if (next.done || !next.value) {
      yield;
      continue;
    }
    const prefix = next.value;
    const isFull = prefix.events === size;
    isReached ||= isFull;
    if (isFull && (yield* observer.mayHold(prefix.belief, query.accept)))
      yield orderOf(prefix, query.actions);
    const most = kindOf(prefix.steps) === 'starter' ? size - prefix.events : Infinity;
    if (bytes > query.bytes) throw tooManyStates();
    if (most > 0)
      stack.push({
        steps: new NextSteps(observer, cache, prefix).upTo(most),
        bytes: bytes + prefix.belief.bytes,
      });
  }
  return isReached;
}

/** Each ipomset of the language once, those with fewer events first. */
export function* ipomsetsOf(observer: Observer, query: LanguageQuery): Listing<IntervalOrder> {
  for (let [size, isReached] = [0, true]; isReached && size <= query.maxEvents; size++) {
    const [listing, kept] = [ofSize(observer, query, size), new MostConcurrent()];
    let next;
    while (!(next = listing.next()).done) {
      if (next.value && query.isMostConcurrent) yield* kept.add(next.value);
      else yield next.value;
      if (kept.size * BYTES_PER_KEPT_EVENT > query.bytes) throw tooManyStates();
    }
    yield* kept.all;
    isReached = next.value;
  }
}
