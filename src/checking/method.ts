import type { Budget } from '../base/budget.js';
import type { Progress } from '../base/progress.js';
import type { Stop } from '../base/stop.js';
import type { Task } from '../base/task.js';
import type { EngineName } from '../engines/engine.js';
import type { Run } from '../engines/run.js';
import type { Over } from '../logic/formula.js';
import type { Question } from './question.js';
import type { Views } from './views.js';

/** A way to answer questions, which works in short turns. It needs only the first two members. */
export interface Method {
  /** Whether it might add to a question that lacks something. */
  helpsWith(question: Question): boolean;
  /** Works on the questions that it helps with, and returns soon after the turn is over. */
  work(questions: Question[], turn: Turn): void | Promise<void>;

  /** Set if it is sure to answer all that it helps with, given the time and finitely many states. */
  readonly isExhaustive?: boolean;
  /** Why it can do no more: for any question, or for this one. */
  failureWith?(question: Question): Stop | undefined;
  /** Set once it has seen that the states are too many for any method to go through. */
  readonly infinity?: Stop;
  /** Set once it has seen that they are finitely many. */
  readonly isFinite?: boolean;
  /** While this is set it has all turns: in a small net for as long as that takes, and in a large one at first. */
  readonly goesFirst?: boolean;
  /** Set if `work` only looks after another thread. Then it is called before each turn of the others. */
  readonly news?: Promise<unknown>;
  readonly progress?: Progress;

  /** Reads back what it has saved. The clock does not run yet. */
  load?(questions: Question[]): Promise<void>;
  /** Is called at each checkpoint and at the end. What it gives is kept in the store, for its next `Setting`. */
  save?(): Promise<SavedMethod | undefined>;
  close?(): Promise<void>;
}

export interface Turn {
  isOver(): boolean;
  /** All open questions about the method's states, for one that answers more than it works for. */
  all: Question[];
}

export interface SavedMethod {
  /** JSON. */
  state: unknown;
  /** Those of the store that the state needs. */
  pages: number[];
}

/** What a method is made from. */
export interface Setting {
  run: Run;
  over: Over;
  engines: EngineName[];
  /** Its part of the memory. */
  budget: Budget;
  views: Views;
  saved?: SavedMethod;
  /** An order of places that has worked for the net. */
  order?: number[][];
  /** A search for a shorter path than one in hand looks at so many states. */
  shortestWithin?: number;
}

/** A method, as `methods.ts` lists it. */
export interface MethodKind {
  /** A store keeps its state under this name. */
  name: string;
  /** It is left out if that engine is not to be used. */
  engine?: EngineName;
  /** Set if one method serves markings and cells alike. Otherwise each gets its own. */
  isForAllStates?: boolean;
  /** The methods that say yes to some question share the explicit engine's memory. */
  needsMemoryFor?(question: Question): boolean;
  /** What it needs besides, however small the net is. It is left out if that is more than half of the memory. */
  leastBytes?: number;
  /** The microseconds that its first turn takes for each place, transition and arc. In a large net, the others get as long before it. */
  setup?: number;
  /** So many milliseconds more go to the others first. */
  delay?: number;
  /** It gets so many times as much time as another. */
  shares?: number;
  /** Set if it also takes the questions that are only lemmas. */
  provesLemmas?: boolean;
  create(setting: Setting): Method;
}

/** Lets a task go on for the rest of a turn, and says whether it is done. */
export function advance(task: Task<unknown>, turn: Turn): boolean {
  for (;;) {
    if (task.next().done) return true;
    if (turn.isOver()) return false;
  }
}
