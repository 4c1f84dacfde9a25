import { setImmediate } from 'node:timers/promises';
import { KeyBuffer, sameKey, sizeAt, type Keys } from '../base/keys/key-buffer.js';
import { CellBatch } from '../cells/batch.js';
import { labelledCell, type Cell } from '../cells/cell.js';
import { vocabularyOf } from '../cells/header.js';
import { StateSpace } from '../engines/explicit/encoding/state-space.js';
import { BatchWriter } from '../engines/explicit/listing/batch-writer.js';
import { plainExpanderFor } from '../engines/explicit/successors/choose.js';
import { BATCH_WORDS, type Expander } from '../engines/explicit/successors/expander.js';
import { GeneralWalk } from '../engines/explicit/successors/general-walk.js';
import { StepConstraints } from '../engines/explicit/successors/step-constraints.js';
import type { Goal } from '../engines/symbolic/witness.js';
import { Model } from '../semantics/model.js';
import { firing, starting } from '../semantics/moves.js';
import { DeduplicatingSet } from '../store/deduplicating-set.js';
import type { Pages } from '../store/pages.js';
import { pathOf, type PathStep } from './paths.js';
import type { Questions } from './questions.js';

export interface SearchMeans {
  pages: Pages;
  bytes: number;
  /** Whether to give up, having seen this many states. */
  givesUp(states: number): boolean;
  signal?: AbortSignal;
}

/** Asked of a state that has just been expanded, or of a very wide one after each part. Its new successors start at `from`. */
type Test = (keys: Keys, at: number, from: number) => boolean;

const isKey = (keys: Keys, at: number, key: Keys): boolean => sameKey(keys, at, key, 0, sizeAt(key, 0));

const keyAt = (keys: Keys, at: number): Keys => keys.slice(at, at + sizeAt(keys, at));

/**
 * Finds shortest paths, breadth first and within the memory budget. It keeps no parents: it goes back
 * by looking through each level for a state with the right successor.
 */
export class PathSearch {
  private readonly space: StateSpace;
  private readonly expander: Expander;
  private readonly visited: DeduplicatingSet;
  private readonly successors = new KeyBuffer();
  /** The position at which each level starts. */
  private readonly levels = [0];

  private readonly walk: GeneralWalk;
  private readonly constraints: StepConstraints;

  constructor(
    private readonly questions: Questions,
    private readonly means: SearchMeans,
  ) {
    const { model } = questions;
    // In an HDA every event costs one starter and one terminator, so running them one at a time loses nothing.
    this.space = model.isOverMarkings
      ? new StateSpace(new Model(model.net, { ...model.rules, maxDim: 1 }))
      : new StateSpace(model, 'general');
    this.expander = plainExpanderFor(this.space);
    this.walk = new GeneralWalk(this.space);
    this.constraints = new StepConstraints(model);
    this.visited = new DeduplicatingSet(means.pages, means.bytes, this.space.keyWords);
  }

  /** Answers as many of the questions as it can. One search uses the object up. */
  async answer(): Promise<void> {
    const { visited, levels, expander, questions } = this;
    const open = new Map(questions.open.map((goal) => [goal, this.testFor(goal)]));
    const found: { goal: Goal; key: Keys; level: number }[] = [];
    const look: Test = (keys, at, from) => {
      if (expander.stop) return false;
      if (questions.unseen.size > 0)
        for (const event of this.startersAt(keys, at)) questions.unseen.delete(event);
      for (const [goal, test] of open) {
        if (test(keys, at, from) && open.delete(goal))
          found.push({ goal, key: keyAt(keys, at), level: levels.length - 2 });
      }
      return open.size + questions.unseen.size === 0;
    };
    await visited.add(this.space.initialKey());
    let isOver = false;
    while (!isOver && levels.at(-1)! < visited.length) {
      levels.push(visited.length);
      isOver = (await this.scan(levels.length - 2, look, true)) !== undefined;
      while (!(isOver ||= this.givesUp) && visited.hasDelayed) await visited.detectSome();
      if (levels.length % 256 === 0) await setImmediate();
    }
    questions.areDead ||= !isOver;
    for (const goal of isOver ? [] : open.keys()) questions.answers.set(goal, { status: 'unreachable' });
    for (const { goal, key, level } of found) {
      const states = await this.backtrack(key, level);
      if (states) questions.answers.set(goal, { status: 'reachable', path: this.spell(states, goal) });
    }
  }

  private get givesUp(): boolean {
    return this.expander.stop !== undefined || this.means.givesUp(this.visited.size);
  }

  private startersAt(keys: Keys, at: number): Int32Array {
    this.walk.load(keys, at);
    return this.walk.cell.starters.subarray(0, this.walk.cell.lastStarter);
  }

  private testFor(goal: Goal): Test {
    const { space, constraints } = this;
    const { cell } = this.walk;
    if (goal.kind === 'deadlock') return (_, __, from) => this.successors.end === from;
    if (goal.kind === 'marking') {
      const wanted = new KeyBuffer();
      space.marking().appendChanged(wanted, goal.marking, 0);
      return (keys, at) => isKey(keys, at, wanted.words);
    }
    const events = Int32Array.from(goal.events);
    return (keys, at) => {
      const starters = this.startersAt(keys, at);
      if (!space.encoding.corners) {
        const running = cell.events.subarray(0, cell.dimension);
        return (
          running.reduce((matched, event) => matched + +(event === events[matched]), 0) === events.length
        );
      }
      if (!events.every((event) => starters.includes(event))) return false;
      constraints.load(cell.marking.tokens, events, events.length);
      for (const event of events) {
        if (!constraints.allows(event)) return false;
        constraints.begin(event);
      }
      return true;
    };
  }

  /** Expands a level state by state until one `matches`. */
  private async scan(level: number, matches: Test, growing: boolean): Promise<Keys | undefined> {
    const { visited, successors, expander } = this;
    expander.restart();
    for (let position = this.levels[level], end = this.levels[level + 1]; position < end;) {
      const keys = (await visited.read(position)).subarray(0, end - position);
      let at = (successors.end = 0);
      while (at < keys.length && successors.end < BATCH_WORDS) {
        const from = successors.end;
        const next = expander.expand(keys, at, at + sizeAt(keys, at), successors);
        if (matches(keys, at, from)) return keyAt(keys, at);
        at = expander.stop ? at + sizeAt(keys, at) : next;
      }
      position += at;
      if (growing) await visited.add(successors.view());
      if (position < end) await setImmediate();
      if (growing ? this.givesUp : this.means.signal?.aborted) break;
    }
    return undefined;
  }

  private async backtrack(goal: Keys, depth: number): Promise<Keys[] | undefined> {
    const { successors } = this;
    const path = [goal];
    // The goal's own expansion may have hit a limit, which is of no concern to the states before it.
    this.expander.stop = undefined;
    const leadsOn = (_: Keys, __: number, from: number): boolean => {
      for (let at = from; at < successors.end; at += sizeAt(successors.words, at))
        if (isKey(successors.words, at, path.at(-1)!)) return true;
      return false;
    };
    for (let level = depth - 1; level >= 0; level--) {
      const parent = await this.scan(level, leadsOn, false);
      if (parent === undefined) return undefined;
      path.push(parent);
    }
    return path.reverse();
  }

  /** The edges along a list of states. Between two markings that is a starter and its terminator. */
  private spell(states: Keys[], goal: Goal): PathStep[] {
    const { space, walk } = this;
    const vocabulary = vocabularyOf(space.model);
    const writer = new BatchWriter(space.model, walk.cell);
    const batch = new CellBatch(vocabulary);
    writer.turnTo(batch);
    const cellAt = (key: Keys): Cell => {
      walk.load(key, 0);
      batch.clear();
      writer.append();
      return labelledCell(batch.record(0), vocabulary);
    };
    const step = (from: Keys, to: Keys): PathStep => {
      const { starters, terminators } = cellAt(from);
      const edge = this.edgeTo(to);
      const { marking, conclist, memory } = cellAt(to);
      const { events } = [...starters, ...terminators][edge];
      const kind = edge < starters.length ? 'starter' : 'terminator';
      return { kind, events, marking, conclist, ...(memory && { memory }) };
    };
    if (!space.encoding.corners) return states.slice(1).map((to, index) => step(states[index], to));
    const firings = states.slice(1).flatMap((to, index) => firing(this.firingBetween(states[index], to)));
    return pathOf(space.model, [...firings, ...(goal.kind === 'together' ? goal.events.map(starting) : [])]);
  }

  /** The first edge of the walk's cell that leads to a state. */
  private edgeTo(target: Keys): number {
    const { walk, successors } = this;
    for (let edge = 0; ;) {
      successors.end = 0;
      walk.appendTargets(successors, edge);
      for (let at = 0; at < successors.end; at += sizeAt(successors.words, at), edge++)
        if (isKey(successors.words, at, target)) return edge;
    }
  }

  private firingBetween(from: Keys, to: Keys): number {
    const { space, successors } = this;
    const marking = space.marking();
    marking.load(from, 0);
    return this.startersAt(from, 0).find((event) => {
      successors.end = 0;
      marking.appendChanged(successors, space.model.events[event].effect, 0);
      return isKey(successors.words, 0, to);
    })!;
  }
}
