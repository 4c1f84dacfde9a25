import { atLeast } from '../../base/keys/words.js';
import type { Task } from '../../base/task.js';
import { isPathFormula, valueOf, type Formula, type PathFormula } from '../../logic/formula.js';
import { reachableUnder } from '../../logic/implied.js';
import type { Firing, Path } from '../net.js';
import { PairTable } from './pair-table.js';
import type { Frame, Position } from './position.js';
import { Strategy } from './strategy.js';

/** The fields of an entry, which is a marking and a path formula. Where that is true, the path begins with this firing. */
const [VERDICT, SEARCH, TRANSITION, TIMES, FIELDS] = [0, 1, 2, 3, 4];
const [OPEN, IS_TRUE, IS_FALSE, ON_PATH] = [0, 1, 2, 3];
/** The work that a nested operator gets at least, once the search around it can no longer be exhaustive. */
const [GLANCE_AT_GOAL, GLANCE_AT_HOLD] = [300, 4000];

/** Nothing, if the work was not enough. */
type Verdict = boolean | undefined;
type Search = PathFormula & { kind: 'EU' | 'EG' };

/**
 * Checks CTL from one marking outwards. Each operator is a depth-first search, which asks for its operands only where it gets. One
 * path shows that it is true, and only running out of markings that it is false. Stubborn sets spare many of those on the way to a condition.
 */
export class LocalSearch {
  private readonly entries: PairTable;
  private fields: Int32Array = new Int32Array(0);
  private readonly numbers = new Map<string, number>();
  private searches = 0;

  constructor(
    private readonly position: Position,
    private readonly formula: PathFormula,
  ) {
    this.entries = new PairTable(position.bytes / 8);
  }

  get size(): number {
    return this.entries.size;
  }

  /** The value in the initial marking, if so much more work finds it. With `isThorough` it keeps to stubborn sets where it can. */
  decide(work: number, isThorough: boolean): Task<Verdict> {
    const [{ formula }, end] = [this, this.position.work + work];
    return isThorough && isPlainEF(formula) ? this.search(formula, end, 0) : this.value(formula, end);
  }

  /** Once it has been found true. The search is of no further use after this. */
  *path(formula = this.formula): Task<Path> {
    const firings: Firing[] = [];
    const positions = new Map<number, number>();
    for (let entry = this.entryFor(formula); this.fields[entry + TIMES] > 0; entry = this.entryFor(formula)) {
      if (positions.has(entry)) return { firings, loop: positions.get(entry) };
      positions.set(entry, firings.length);
      firings.push([this.fields[entry + TRANSITION], this.fields[entry + TIMES]]);
      yield this.position.fire(...firings.at(-1)!);
      if (formula.kind === 'EX') break;
    }
    if (formula.kind === 'EG') return { firings, endsInDeadlock: true };
    return { firings, then: yield* this.pathWithin(formula.kind === 'EU' ? formula.goal : formula.operand) };
  }

  private *pathWithin(formula: Formula): Task<Path | undefined> {
    if (isPathFormula(formula)) {
      const path = yield* this.path(formula);
      return path.firings.length > 0 ? path : path.then;
    }
    for (const part of 'parts' in formula && !formula.isPlain ? formula.parts : []) {
      // With no work to spend, only what is known counts.
      if (formula.kind === 'or' && !(yield* this.value(part, 0))) continue;
      const path = yield* this.pathWithin(part);
      if (path ?? formula.kind === 'or') return path;
    }
    return undefined;
  }

  /** It stops searching once the work has passed `end`. */
  private *value(formula: Formula, end: number): Task<Verdict> {
    const { position } = this;
    if (formula.isPlain) return position.isMet(formula);
    if (formula.kind === 'not') {
      const verdict = yield* this.value(formula.operand, end);
      return verdict === undefined ? undefined : !verdict;
    }
    if (isPathFormula(formula)) {
      const entry = this.entryFor(formula);
      if (this.fields[entry + VERDICT] !== OPEN) return this.fields[entry + VERDICT] === IS_TRUE;
      if (position.work >= end) return undefined;
      if (formula.kind === 'EX') return yield* this.next(formula.operand, entry, end);
      return yield* this.search(
        formula as Search,
        end,
        position.board.random() < 0.5 && isPlainEF(formula) ? 0 : 2,
      );
    }
    const { kind, parts } = formula as Formula & { kind: 'and' | 'or' };
    let verdict: Verdict = kind === 'and';
    for (let at = 0; at < parts.length; at++) {
      const own = yield* this.value(parts[at], position.work + (end - position.work) / (parts.length - at));
      if (own === (kind === 'or')) return own;
      if (own === undefined) verdict = undefined;
    }
    return verdict;
  }

  private *next(operand: Formula, entry: number, end: number): Task<Verdict> {
    const { position } = this;
    let verdict: Verdict = false;
    for (const untried = position.allEnabled(); untried.length > 0;) {
      if (position.work >= end && !operand.isPlain) return undefined;
      const share = verdict === false ? 2 : 1 + (untried.length - 1) * position.board.random();
      const transition = untried.pop()!;
      position.fire(transition, 1);
      const own = operand.isPlain
        ? position.isMet(operand)
        : yield* this.value(operand, position.work + (end - position.work) / share);
      position.fire(transition, -1);
      if (own) return this.markTrue(entry, transition, 1);
      if (own === undefined) verdict = undefined;
      if (position.isPauseDue()) yield;
    }
    if (verdict === false) this.fields[entry + VERDICT] = IS_FALSE;
    return verdict;
  }

  /** At each marking it lets a strategy draw so many firings, before it goes through all that matter. */
  private *search(formula: Search, end: number, draws: number): Task<Verdict> {
    const { position } = this;
    const { game, random } = position.board;
    const [hold, goal] = formula.kind === 'EU' ? [formula.hold, formula.goal] : [formula.operand, undefined];
    const [search, path, seen] = [++this.searches, [] as Frame[], [] as number[]];
    // An operand that is too hard takes this share of the work before that shows.
    const patience = random() < 0.5 ? 1 / 2 : 1 / 32;
    let strategy: Strategy | undefined;
    let isFound: boolean;
    let isExhaustive = true;
    const endFor = (glance: number): number =>
      game.work +
      Math.min((end - game.work) * patience, isExhaustive ? Infinity : glance * (seen.length & -seen.length));
    const successors = this.successorsFor(formula);
    // Firings in a row keep the conditions between them, but perhaps not a nested operator.
    const advance = (): boolean => {
      while (path.length > 0 && !position.advance(path[path.length - 1], strategy!, successors, hold.isPlain))
        this.leave(path);
      return path.length > 0;
    };
    do {
      const entry = this.entryFor(formula);
      const known = this.fields[entry + VERDICT];
      isFound = known === IS_TRUE || (known === ON_PATH && goal === undefined);
      if (known === OPEN && this.fields[entry + SEARCH] !== search) {
        this.fields[entry + SEARCH] = search;
        seen.push(entry);
        const isGoal = goal?.isPlain
          ? position.isMet(goal)
          : goal !== undefined && (yield* this.value(goal, endFor(GLANCE_AT_GOAL)));
        const mayPass =
          isGoal || (hold.isPlain ? position.isMet(hold) : yield* this.value(hold, endFor(GLANCE_AT_HOLD)));
        isExhaustive &&= isGoal !== undefined && mayPass !== undefined;
        if (isGoal === true || (mayPass && goal === undefined && game.count === 0))
          isFound = this.markTrue(entry, 0, 0);
        else if (path.length === 0 && goal && this.isOutOfReach(goal)) isExhaustive = true;
        else if (mayPass && game.count > 0) {
          this.fields[entry + VERDICT] = ON_PATH;
          path.push(position.enter(entry, draws));
        }
      }
      if (position.isPauseDue()) yield;
      if (path.length === 0) break;
      if (strategy === undefined || random() * seen.length < 1) strategy = this.strategyFor(formula);
    } while (!isFound && game.work < end && advance());
    isExhaustive &&= path.length === 0;
    while (path.length > 0) {
      const { entry, transition, times } = this.leave(path);
      if (isFound) this.markTrue(entry, transition, times);
      if (position.isPauseDue()) yield;
    }
    if (isFound || !isExhaustive) return isFound || undefined;
    for (const entry of seen) this.fields[entry + VERDICT] = IS_FALSE;
    return false;
  }

  /** Takes the last marking off the path, and gives its frame as it was. */
  private leave(path: Frame[]): Frame {
    const frame = path.pop()!;
    this.position.leave(frame);
    this.fields[frame.entry + VERDICT] = OPEN;
    return frame;
  }

  private successorsFor(formula: Search): () => number[] {
    const { position } = this;
    if (!isPlainEF(formula)) return position.allEnabled;
    return () => position.board.stubborn.enabledFor(position.readingOf(formula.goal)).reverse();
  }

  /** Whether the arcs show that no marking from here on satisfies a formula. */
  private isOutOfReach(formula: Formula): boolean {
    const { position } = this;
    return reachableUnder(formula).some(
      (condition) =>
        !position.isMet(condition) &&
        position.board.stubborn.chainTo(position.readingOf(condition), false).length === 0,
    );
  }

  private strategyFor(formula: Search): Strategy {
    const { position } = this;
    const aims = formula.kind === 'EU' ? reachableUnder(formula.goal) : [];
    const aim = aims.at(Math.floor(position.board.random() * (aims.length + +!isPlainEF(formula))));
    return new Strategy(position.board, aim && position.readingOf(aim), formula.kind === 'EG');
  }

  private markTrue(entry: number, transition: number, times: number): true {
    const { fields } = this;
    fields[entry + VERDICT] = IS_TRUE;
    fields[entry + TRANSITION] = transition;
    fields[entry + TIMES] = times;
    return true;
  }

  private entryFor({ key }: Formula): number {
    const { numbers, position } = this;
    const number = numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
    const entry = FIELDS * this.entries.numberOf(position.marking, number);
    if (entry + FIELDS > this.fields.length) this.fields = atLeast(this.fields, Math.max(2 * entry, 1024));
    position.board.game.work += 20;
    return entry;
  }
}

const isPlainEF = (formula: PathFormula): formula is PathFormula & { kind: 'EU' } =>
  formula.kind === 'EU' && formula.goal.isPlain && valueOf(formula.hold) === true;
