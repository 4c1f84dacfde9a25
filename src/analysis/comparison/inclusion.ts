import { TAU, type Lts } from './lts.js';
import { Numbers } from './meter.js';

const NONE = -1;

/**
 * Looks for a shortest trace of one state that another lacks. It goes breadth first through pairs of a state and the
 * set of states that the same trace leads the other to. A pair is dropped if an earlier one has the same state and a
 * subset, since that fails at least as soon: the pairs that count form an antichain.
 */
export class InclusionSearch {
  /** By pair: its state, where its set lies, the pair and label that it came by, and the pair before it with the same state. */
  private readonly state: Numbers;
  private readonly set: Numbers;
  private readonly parent: Numbers;
  private readonly label: Numbers;
  private readonly sibling: Numbers;
  /** Sorted lists of states, each after its length. */
  private readonly sets: Numbers;
  /** By state, its latest pair. */
  private readonly latest: Numbers;

  /** `expand` is for a system that is built as it is needed, and which `mayHide` actions in the part that is not built yet. */
  constructor(
    private readonly lts: Lts,
    private readonly expand?: (state: number) => Iterable<void>,
    private readonly mayHide = lts.hasInternalMoves,
  ) {
    [this.state, this.set, this.parent, this.label, this.sibling, this.sets, this.latest] = Array.from(
      { length: 7 },
      () => new Numbers(lts.meter),
    );
  }

  /** The labels of such a trace, or nothing if there is none. */
  *find(own: number, other: number): Generator<void, number[] | undefined> {
    const { lts, state } = this;
    try {
      this.add(own, this.store(yield* this.closed([other])), NONE, TAU);
      for (let from = 0, to; from < state.length; from = to) {
        // Internal moves add nothing to a trace, so their pairs belong to the same depth.
        for (to = from; to < state.length; to++) {
          if (!this.mayHide) continue;
          if (this.expand) yield* this.expand(state.words[to]);
          for (const target of lts.targetsOf(state.words[to], TAU))
            this.add(target, this.set.words[to], to, TAU);
          if (to % 256 === 0) yield lts.meter.check();
        }
        for (let pair = from; pair < to; pair++) {
          const lacking = yield* this.follow(pair);
          if (lacking !== undefined) return [...this.traceTo(pair), lacking];
        }
      }
      return undefined;
    } finally {
      for (const list of [state, this.set, this.parent, this.label, this.sibling, this.sets, this.latest])
        lts.meter.forget(list);
    }
  }

  /** Adds the pairs that visible moves lead to, unless the set cannot follow one. Then it gives that label. */
  private *follow(pair: number): Generator<void, number | undefined> {
    const { lts } = this;
    const own = this.state.words[pair];
    if (this.expand) yield* this.expand(own);
    const others = this.membersOf(this.set.words[pair]);
    for (const other of this.expand ? others : []) yield* this.expand!(other);
    for (let at = lts.firstWith(own, TAU + 1); at < lts.last[own];) {
      const label = lts.moves[at + 1];
      const targets =
        others.length === 1
          ? lts.targetsOf(others[0], label)
          : [...others].flatMap((other) => lts.targetsOf(other, label));
      if (targets.length === 0) return label;
      const before = [this.state.length, this.sets.length];
      const set = this.store(targets.length === 1 && !this.mayHide ? targets : yield* this.closed(targets));
      for (; at < lts.last[own] && lts.moves[at + 1] === label; at += 2)
        this.add(lts.moves[at], set, pair, label);
      if (this.state.length === before[0]) this.sets.length = before[1];
      if (++lts.meter.work % 1024 === 0) yield lts.meter.check();
    }
    return undefined;
  }

  /** The states, with all that internal moves lead to, in order. */
  private *closed(states: number[]): Generator<void, number[]> {
    const found = new Set(states);
    for (const state of this.mayHide ? found : []) {
      if (this.expand) yield* this.expand(state);
      for (const target of this.lts.targetsOf(state, TAU)) found.add(target);
    }
    this.lts.meter.work += found.size;
    return [...found].sort((a, b) => a - b);
  }

  private store(states: readonly number[]): number {
    const set = this.sets.push(states.length);
    for (const state of states) this.sets.push(state);
    return set;
  }

  private membersOf(set: number): Int32Array {
    return this.sets.words.subarray(set + 1, set + 1 + this.sets.words[set]);
  }

  private add(state: number, set: number, parent: number, label: number): void {
    const { latest, sibling } = this;
    // A state has all its own traces.
    if (this.membersOf(set).includes(state)) return;
    while (latest.length <= state) latest.push(NONE);
    for (let pair = latest.words[state]; pair !== NONE; pair = sibling.words[pair])
      if (this.isSubset(this.set.words[pair], set)) return;
    sibling.push(latest.words[state]);
    latest.words[state] = this.state.push(state);
    this.set.push(set);
    this.parent.push(parent);
    this.label.push(label);
  }

  private isSubset(part: number, whole: number): boolean {
    const { words } = this.sets;
    let at = part + 1;
    const end = at + words[part];
    for (
      let i = whole + 1, last = i + words[whole];
      at < end && end - at <= last - i && words[i] <= words[at];
      i++
    )
      if (words[i] === words[at]) at++;
    this.lts.meter.work++;
    return at === end;
  }

  private traceTo(last: number): number[] {
    const labels: number[] = [];
    for (let pair = last; pair !== NONE; pair = this.parent.words[pair])
      if (this.label.words[pair] !== TAU) labels.push(this.label.words[pair]);
    return labels.reverse();
  }
}
