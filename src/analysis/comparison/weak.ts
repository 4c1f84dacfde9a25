import { allNodesOf, Components } from '../../base/components.js';
import { sizeAt } from '../../base/keys/key-buffer.js';
import { atLeast } from '../../base/keys/words.js';
import { KeyNumbers } from './key-numbers.js';
import { Lts, quotientOf, sortMoves, TAU, type Classes } from './lts.js';

/** A saturation may have this many times the moves of its system before a reduction is tried first. */
const MOST_GROWTH = 12;

/** A system whose strong bisimilarity is the weak bisimilarity of another, and where each of that one's states went. */
export interface Saturated {
  lts: Lts;
  stateOf: (state: number) => number;
}

/** Milner's saturation: a move for each τ* a τ*, and for each τ*. */
export function* saturate(given: Lts): Generator<void, Saturated> {
  const cycles = yield* internalComponents(given);
  const acyclic = yield* quotientOf(given, cycles, { isWeak: true });
  const lts = yield* weakMoves(acyclic, MOST_GROWTH * acyclic.end + 2 ** 16);
  if (lts) return { lts, stateOf: (state) => cycles.classOf[state] };
  const branching = yield* branchingClasses(acyclic);
  const reduced = yield* quotientOf(acyclic, branching, { isWeak: true });
  const order = yield* internalComponents(reduced);
  const sorted = yield* quotientOf(reduced, order, { isWeak: true });
  return {
    lts: (yield* weakMoves(sorted, Infinity))!,
    stateOf: (state) => order.classOf[branching.classOf[cycles.classOf[state]]],
  };
}

/** The strongly connected components of the internal moves, which come first in each state. No such move leads to a higher number. */
function* internalComponents({ size, first, last, moves, meter }: Lts): Generator<void, Classes> {
  meter.check(32 * size);
  const lastInternal = first.slice(0, size);
  for (let state = 0; state < size; state++)
    while (lastInternal[state] < last[state] && moves[lastInternal[state] + 1] === TAU)
      lastInternal[state] += 2;
  const components = new Components({ size, first, last: lastInternal, targets: moves, stride: 2 });
  yield* components.split(allNodesOf({ size }));
  return { classOf: components.componentOf, count: components.count };
}

/** Internal moves must lead to lower states. It gives up past `mostWords`. */
function* weakMoves(lts: Lts, mostWords: number): Generator<void, Lts | undefined> {
  const { size, first, last, moves, meter } = lts;
  const [closure, weak] = [new Lts(meter), new Lts(meter)];
  for (const result of [closure, weak]) {
    for (let state = 0; state < size && result.end <= mostWords; state++) {
      const copy = (from: Lts, source: number, label?: number): void => {
        for (let at = from.first[source]; at < from.last[source]; at += 2)
          result.addMove(label ?? from.moves[at + 1], from.moves[at]);
      };
      result.addMove(TAU, result.addState());
      for (let at = first[state]; at < last[state]; at += 2) {
        if (moves[at + 1] === TAU) copy(result, moves[at]);
        else if (result === weak) copy(closure, moves[at], moves[at + 1]);
      }
      yield result.close(state);
    }
    if (result.size < size) break;
  }
  meter.forget(closure);
  if (weak.size < size) meter.forget(weak);
  return weak.size < size ? undefined : weak;
}

/** Branching bisimilarity, by the signatures of Blom and Orzan. It is finer than weak bisimilarity, and needs no saturation. */
function* branchingClasses({ size, first, last, moves, meter }: Lts): Generator<void, Classes> {
  const signatures = new KeyNumbers(meter);
  const offsets = new Int32Array(size);
  let key = new Int32Array(64);
  for (let classOf = new Int32Array(size), count = 1; ; signatures.clear()) {
    const next = new Int32Array(size);
    let found = 0;
    for (let state = 0; state < size; state++) {
      let end = 2;
      for (let at = first[state]; at < last[state]; at += 2) {
        const target = moves[at];
        // An internal move within the class shows nothing, but the state can then do what its target can.
        const inherited =
          moves[at + 1] === TAU && classOf[target] === classOf[state]
            ? signatures.arena.subarray(
                offsets[target] + 2,
                offsets[target] + sizeAt(signatures.arena, offsets[target]),
              )
            : [classOf[target], moves[at + 1]];
        (key = atLeast(key, end + inherited.length)).set(inherited, end);
        end += inherited.length;
      }
      [key[0], key[1]] = [sortMoves(key, 2, end) - 1, classOf[state]];
      if ((next[state] = signatures.numberOf(key, 0, found)) === found) found++;
      offsets[state] = signatures.offset;
      if (state % 256 === 0) yield meter.check(12 * size);
    }
    if (found === count) {
      meter.forget(signatures);
      return { classOf, count };
    }
    [classOf, count] = [next, found];
  }
}

/** Of a minimal saturated system, the moves that no others imply. They are the same for all weakly bisimilar systems. */
export function* essentialMoves(lts: Lts): Generator<void, Lts> {
  const result = new Lts(lts.meter);
  const { first, last, moves } = lts;
  for (let state = 0; state < lts.size; state++) {
    const later = lts.targetsOf(state, TAU).filter((other) => other !== state);
    result.addState();
    for (let at = first[state]; at < last[state]; at = lts.firstWith(state, moves[at + 1] + 1)) {
      const label = moves[at + 1];
      const targets = label === TAU ? later : lts.targetsOf(state, label);
      const implied = new Set(
        targets.flatMap((target) => lts.targetsOf(target, TAU).filter((other) => other !== target)),
      );
      for (const other of label === TAU ? [] : later)
        for (const target of lts.targetsOf(other, label)) implied.add(target);
      for (const target of targets) if (!implied.has(target)) result.addMove(label, target);
    }
    yield result.close(state);
  }
  return result;
}
