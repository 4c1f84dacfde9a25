import { quote } from '../base/errors.js';
import type { Keys } from '../base/keys/key-buffer.js';
import { Halt } from '../base/stop.js';
import type { Task } from '../base/task.js';
import { CycleStart } from '../engines/boundedness/lasso.js';
import { textOfKey, type StateWalk } from '../engines/successors/state-walk.js';
import { holds } from '../logic/conditions.js';
import type { Formula } from '../logic/formula.js';
import { HIDDEN } from '../net/actions.js';
import { guardsOf } from '../semantics/enabled.js';
import { endlessEvent, mayStartAtOnce } from '../semantics/finiteness.js';
import { compareMemories } from '../semantics/memory.js';
import type { Model } from '../semantics/model.js';
import type { Move } from '../semantics/moves.js';
import { isMeasured } from '../semantics/time.js';

/** What an object, its typed array and its entry in a map take, besides their words. */
const STATE_BYTES = 400;
/** Hidden moves are searched for growth once they have reached so many states, and then twice as many, and so on. */
const FIRST_LOOK = 64;

/** A visible event as an observer knows it: by its action, and by the step of the run in which it started. */
export type Letter = number;

/** A cell, and the letter of each event of its conclist. */
interface State {
  key: Keys;
  letters: Letter[];
}

/** All states in which one observation may leave the net. Hidden moves lead to no further one. */
export interface Belief {
  states: State[];
  bytes: number;
}

export const NO_BELIEF: Belief = { states: [], bytes: 0 };

export interface ObserverLimits {
  bytes: number;
  /** Is told each cell that is looked at, and may throw. */
  onCell?: (key: Keys) => void;
}

const textOf = ({ key, letters }: State): string => textOfKey(key) + letters.join();
const seenAmong = (letters: readonly Letter[]): Letter[] =>
  letters.filter((letter) => letter !== HIDDEN).sort((a, b) => a - b);

export const tooManyStates = (): Halt =>
  new Halt('memory-limit', 'the language does not fit into --memory. Raise it, or lower --max-events');

/** The subset construction: what someone who sees only actions start and end can know of the cell. */
export class Observer {
  private readonly hasHidden: boolean;

  /** The walk is over `model.truncated`. Actions are numbers below `actions`. */
  constructor(
    private readonly model: Model,
    private readonly walk: StateWalk,
    private readonly actionOf: Int32Array,
    readonly actions: number,
    private readonly limits: ObserverLimits,
  ) {
    this.hasHidden = actionOf.includes(HIDDEN);
  }

  get hasJoints(): boolean {
    return this.model.isPartial;
  }

  initial(): Task<Belief> {
    return this.believing([{ key: this.walk.space.initialKey(), letters: [] }]);
  }

  *mayHold({ states }: Belief, condition: Formula): Task<boolean> {
    for (const state of states) {
      yield this.load(state);
      if (holds(condition, this.walk.cell)) return true;
    }
    return false;
  }

  /** The visible moves of one kind, each as its sorted letters. What starts belongs to this `step`. */
  *moves({ states }: Belief, kind: Move['kind'], step: number): Task<Letter[][]> {
    const moves = new Map<string, Letter[]>();
    for (const state of states)
      yield this.forEachMove(state, kind, step, (seen) => void moves.set(seen.join(), seen));
    moves.delete('');
    return [...moves.values()].sort((a, b) => a[0] - b[0] || a.length - b.length);
  }

  /** The targets of the edges that look like this move. `believing` makes a belief of them. */
  *targets({ states }: Belief, kind: Move['kind'], step: number, move: readonly Letter[]): Task<State[]> {
    const targets: State[] = [];
    const isWanted = (seen: Letter[]): boolean =>
      seen.length === move.length && seen.every((letter, index) => letter === move[index]);
    for (const state of states)
      yield this.forEachMove(state, kind, step, (seen, target) => isWanted(seen) && targets.push(target()));
    return targets;
  }

  /** These states, and all that hidden moves lead to. */
  *believing(given: State[]): Task<Belief> {
    const sources = new Map<State, State>();
    const states = new Map(given.map((state) => [textOf(state), state]));
    let [bytes, done, nextLook] = [0, 0, FIRST_LOOK];
    for (const state of states.values()) {
      bytes += STATE_BYTES + 2 * state.key.byteLength + 16 * state.letters.length;
      if (bytes * (states.size / ++done) > this.limits.bytes) throw tooManyStates();
      if (!this.hasHidden) continue;
      for (const kind of ['starter', 'terminator'] as const)
        yield this.forEachMove(state, kind, 0, (seen, target, edge) => {
          if (seen.length > 0) return;
          if (kind === 'starter') this.checkEnds(this.walk.cell.starters[edge]);
          const next = target();
          if (states.has(textOf(next))) return;
          states.set(textOf(next), next);
          sources.set(next, state);
        });
      if (done < nextLook) continue;
      nextLook *= 2;
      yield* this.checkGrowth(state, sources);
    }
    return { states: [...states.values()], bytes };
  }

  private load({ key }: State): void {
    this.limits.onCell?.(key);
    this.walk.load(key);
  }

  private forEachMove(
    state: State,
    kind: Move['kind'],
    step: number,
    visit: (seen: Letter[], target: () => State, edge: number) => unknown,
  ): void {
    const { walk, actionOf } = this;
    const { letters } = state;
    this.load(state);
    const { cell } = walk;
    if (kind === 'starter')
      for (let edge = 0; edge < cell.lastStarter; edge++) {
        const event = cell.starters[edge];
        const letter = actionOf[event] === HIDDEN ? HIDDEN : step * this.actions + actionOf[event];
        const target = (): State => ({
          key: walk.target(edge),
          letters: letters.toSpliced(cell.positionFor(event, cell.starterMemories[edge]), 0, letter),
        });
        visit(letter === HIDDEN ? [] : [letter], target, edge);
      }
    else
      for (let edge = cell.lastStarter; edge < walk.edges; edge++)
        for (const ended of this.choicesOf(walk.endedBy(edge), letters)) {
          const target = (): State => ({
            key: walk.target(edge),
            letters: letters.filter((_, at) => !ended.includes(at)),
          });
          visit(seenAmong(ended.map((at) => letters[at])), target, edge);
        }
  }

  /** A terminator may end any copies of its events. Copies lie side by side, in the order of their letters. */
  private choicesOf(positions: readonly number[], letters: readonly Letter[]): number[][] {
    const { events, memories } = this.walk.cell;
    const clock = this.model.timing?.clocks.terminator[events[positions[0]]];
    // Copies with clocks of their own have a terminator each.
    if (clock && isMeasured(clock)) return [[...positions]];
    const areCopies = (one: number, other: number): boolean =>
      events[one] === events[other] && compareMemories(memories[one], memories[other]) === 0;
    return positions.reduce(
      (choices: number[][], position) =>
        choices.flatMap((chosen) => {
          const first = (chosen.at(-1) ?? -1) + 1;
          const isNew = (at: number): boolean =>
            at === first || !areCopies(at - 1, at) || letters[at - 1] !== letters[at];
          return [...letters.keys()]
            .filter((at) => at >= first && areCopies(at, position) && isNew(at))
            .map((at) => [...chosen, at]);
        }),
      [[]],
    );
  }

  /** Only the number of visible events is bounded, so a hidden one that needs nothing would start without end. */
  private checkEnds(event: number): void {
    const { model } = this;
    const rule = model.events[event];
    if (rule.pre.length > 0 || rule.weights || !model.rules.autoconcurrency || model.maxDim < Infinity)
      return;
    if (guardsOf(model, rule).length === 0 && mayStartAtOnce(model, event)) throw endlessEvent(model, event);
  }

  private *checkGrowth(last: State, sources: Map<State, State>): Task<void> {
    const { walk } = this;
    for (let earlier = sources.get(last); earlier; earlier = sources.get(earlier), yield) {
      walk.load(earlier.key);
      const start = new CycleStart(walk, earlier.key);
      walk.load(last.key);
      const [gain] = start.gainsAt(last.key) ?? [];
      if (gain)
        throw new Halt(
          'unbounded',
          `hidden transitions alone put ever more tokens on place ${quote(this.model.labels.places[gain[0]])}, so --max-events does not bound the search. Hide less, or give the place a capacity`,
        );
    }
  }
}
