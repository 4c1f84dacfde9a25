import { KeyBuffer, sizeAt, type Keys } from '../../base/keys/key-buffer.js';
import type { StateSpace } from '../../engines/encoding/state-space.js';
import { GeneralWalk } from '../../engines/successors/general-walk.js';
import { compareMemories } from '../../semantics/memory.js';
import { HIDDEN } from '../../net/actions.js';
import { STARTS, type Alphabet } from './actions.js';
import { TAU } from './lts.js';
import type { Moves } from './step-moves.js';

type Visit = (label: number, targets: Keys, at: number) => void;

/**
 * Starters and terminators. The age of a running event is its rank by start among those of its action. Copies of one
 * event are alike, so they take their ages in order. Only where different events can share an action does that leave a
 * choice, and only there does a key end with the ages, and then their number.
 */
export class StMoves implements Moves {
  readonly initial: Keys;
  private readonly walk: GeneralWalk;
  private readonly keepsAges: boolean;
  private readonly targets = new KeyBuffer();
  private readonly key = new KeyBuffer();
  /** By age and then event. */
  private readonly labels: number[][] = [];

  /** The edges that are done, of a state in which it has paused. */
  private done = 0;

  constructor(
    space: StateSpace,
    private readonly actionOf: Int32Array,
    private readonly alphabet: Alphabet,
  ) {
    const visible = actionOf.filter((action) => action !== HIDDEN);
    this.keepsAges = space.model.hasMemory || new Set(visible).size < visible.length;
    this.walk = new GeneralWalk(space);
    this.initial = (this.keepsAges ? this.withAges(space.initialKey(), 0, []) : space.initialKey()).slice();
  }

  expand(keys: Keys, at: number, visit: Visit): boolean {
    const { walk, targets, keepsAges } = this;
    const { cell } = walk;
    let ages = keepsAges ? this.loadWithAges(keys, at) : void walk.load(keys, at);
    targets.end = 0;
    const last = walk.appendTargets(targets, this.done);
    const { words } = targets;
    const { events, starters, lastStarter, terminators, terminatorCount, joints } = cell;
    for (let edge = this.done, next = 0; edge < last; edge++, next += sizeAt(words, next)) {
      if (edge < lastStarter) {
        const label = this.labelOf(starters[edge], STARTS);
        if (ages) visit(label, this.withAges(words, next, this.afterStart(ages, edge)), 0);
        else visit(label, words, next);
      } else if (edge >= lastStarter + terminatorCount) {
        this.end((ages ??= this.evidentAges()), joints[edge - lastStarter - terminatorCount], next, visit);
      } else {
        const ended = terminators[edge - lastStarter];
        if (ages) this.end(ages, [ended], next, visit);
        else
          for (let age = 1; events[ended + 1 - age] === events[ended]; age++)
            visit(this.labelOf(events[ended], age), words, next);
      }
    }
    this.done = last < walk.edges ? last : 0;
    return this.done === 0;
  }

  private labelOf(event: number, age: number): number {
    const action = this.actionOf[event];
    return action === HIDDEN
      ? TAU
      : ((this.labels[age] ??= new Array<number>(this.actionOf.length))[event] ??= this.alphabet.labelOf([
          action,
          age,
        ]));
  }

  private loadWithAges(keys: Keys, at: number): number[] {
    const end = at + sizeAt(keys, at) - 1;
    const first = end - keys[end];
    this.walk.load(Int32Array.of(first - at - 1, ...keys.subarray(at + 1, first)), 0);
    return [...keys.subarray(first, end)];
  }

  private withAges(keys: Keys, at: number, ages: readonly number[]): Keys {
    this.key.end = 0;
    this.key.push([...keys.subarray(at + 1, at + sizeAt(keys, at)), ...ages, ages.length]);
    return this.key.words;
  }

  private evidentAges(): number[] {
    const { events, dimension } = this.walk.cell;
    return Array.from({ length: dimension }, (_, at) => 1 + at - events.indexOf(events[at]));
  }

  private afterStart(ages: readonly number[], starter: number): number[] {
    const { cell } = this.walk;
    const event = cell.starters[starter];
    const action = this.actionOf[event];
    const older = ages.filter((_, at) => this.actionOf[cell.events[at]] === action).length;
    return ages.toSpliced(
      cell.positionFor(event, cell.starterMemories[starter]),
      0,
      action === HIDDEN ? 0 : older + 1,
    );
  }

  /** The moves of one terminator: any copies may stand in for those at its positions. */
  private end(ages: readonly number[], positions: readonly number[], target: number, visit: Visit): void {
    const actionAt = (at: number): number => this.actionOf[this.walk.cell.events[at]];
    for (const ended of this.choices(positions)) {
      const pairs = ended.filter((at) => actionAt(at) !== HIDDEN).map((at) => [actionAt(at), ages[at]]);
      const label = this.alphabet.labelOf(pairs.sort((a, b) => a[0] - b[0] || a[1] - b[1]).flat());
      const left = ages.flatMap((age, at) =>
        ended.includes(at)
          ? []
          : age - pairs.filter(([action, other]) => action === actionAt(at) && other < age).length,
      );
      if (this.keepsAges) visit(label, this.withAges(this.targets.words, target, left), 0);
      else visit(label, this.targets.words, target);
    }
  }

  /** Each position may move down within its run of copies, as long as the order stays. */
  private *choices(positions: readonly number[], below = Infinity): Generator<number[]> {
    if (positions.length === 0) {
      yield [];
      return;
    }
    const { events, memories } = this.walk.cell;
    const last = positions.at(-1)!;
    for (
      let at = Math.min(last, below - 1);
      at >= 0 && events[at] === events[last] && compareMemories(memories[at], memories[last]) === 0;
      at--
    ) {
      for (const earlier of this.choices(positions.slice(0, -1), at)) yield [...earlier, at];
    }
  }
}
