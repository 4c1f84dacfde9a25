import { setImmediate } from 'node:timers/promises';
import { KeyBuffer, type Keys, sameKey, sizeAt } from '../base/keys/key-buffer.js';
import { CellBatch } from '../cells/batch.js';
import { type Cell, labelledCell } from '../cells/cell.js';
import type { Vocabulary } from '../cells/header.js';
import { StateSpace } from '../engines/explicit/encoding/state-space.js';
import { BatchWriter } from '../engines/explicit/listing/batch-writer.js';
import { plainExpanderFor } from '../engines/explicit/successors/choose.js';
import { BATCH_WORDS, type Expander } from '../engines/explicit/successors/expander.js';
import { GeneralWalk } from '../engines/explicit/successors/general-walk.js';
import type { Multiset } from '../net/multiset.js';
import { Model } from '../semantics/model.js';
import { DeduplicatingSet } from '../store/deduplicating-set.js';
import type { Pages } from '../store/pages.js';

/** A starter or a terminator, and the cell that it leads to. */
export interface PathStep extends Pick<Cell, 'marking' | 'conclist' | 'memory'> {
  kind: 'starter' | 'terminator';
  events: string[];
}

/** `unreachable` comes only after a complete search. */
export type Reachability = { status: 'reachable'; path: PathStep[] } | { status: 'unreachable' | 'unknown' };

export interface SearchMeans {
  pages: Pages;
  bytes: number;
  /** Whether to give up, having seen this many states. */
  givesUp(states: number): boolean;
}

const isKey = (keys: Keys, at: number, key: Keys): boolean => sameKey(keys, at, key, 0, sizeAt(key, 0));

const keyAt = (keys: Keys, at: number): Keys => keys.slice(at, at + sizeAt(keys, at));

/**
 * Finds a shortest path, breadth first and within the memory budget. It keeps no parents: it goes back
 * by looking through each level for a state with the right successor.
 */
export class PathSearch {
  private readonly space: StateSpace;
  private readonly expander: Expander;
  private readonly visited: DeduplicatingSet;
  private readonly successors = new KeyBuffer();
  /** The position at which each level starts. */
  private readonly levels = [0];

  constructor(
    model: Model,
    private readonly vocabulary: Vocabulary,
    private readonly means: SearchMeans,
  ) {
    // In an HDA every event costs one starter and one terminator, so running them one at a time loses nothing.
    const byMarkings = model.hasCorners && !model.isPartial;
    this.space = byMarkings
      ? new StateSpace(new Model(model.net, { ...model.rules, maxDim: 1 }))
      : new StateSpace(model, 'general');
    this.expander = plainExpanderFor(this.space);
    this.visited = new DeduplicatingSet(means.pages, means.bytes, this.space.keyWords);
  }

  /** Searches for a 0-cell with this marking, or else for a deadlock. One search uses the object up. */
  async find(marking?: Multiset): Promise<Reachability> {
    const { visited, levels, successors, expander } = this;
    const wanted = new KeyBuffer();
    if (marking) this.space.marking().appendChanged(wanted, marking, 0);
    await visited.add(this.space.initialKey());
    while (levels.at(-1)! < visited.length) {
      levels.push(visited.length);
      const isGoal = (keys: Keys, at: number, from: number): boolean =>
        marking ? isKey(keys, at, wanted.words) : successors.end === from && !expander.stop;
      const goal = await this.scan(levels.length - 2, isGoal, true);
      if (goal) return { status: 'reachable', path: this.spell(await this.backtrack(goal)) };
      if (expander.stop || this.means.givesUp(visited.size)) return { status: 'unknown' };
      await visited.detectAll();
      if (levels.length % 256 === 0) await setImmediate();
    }
    return { status: 'unreachable' };
  }

  /** Expands a level state by state until one `matches`; its successors start at `from`. */
  private async scan(
    level: number,
    matches: (keys: Keys, at: number, from: number) => boolean,
    growing: boolean,
  ): Promise<Keys | undefined> {
    const { visited, successors, expander } = this;
    for (let position = this.levels[level], end = this.levels[level + 1]; position < end;) {
      const keys = (await visited.read(position)).subarray(0, end - position);
      let at = (successors.end = 0);
      for (; at < keys.length && successors.end < BATCH_WORDS; at += sizeAt(keys, at)) {
        const from = successors.end;
        expander.expand(keys, at, at + sizeAt(keys, at), successors);
        if (matches(keys, at, from)) return keyAt(keys, at);
      }
      position += at;
      if (growing) await visited.add(successors.view());
      if (position < end) await setImmediate();
      if (growing && (expander.stop || this.means.givesUp(visited.size))) break;
    }
    return undefined;
  }

  private async backtrack(goal: Keys): Promise<Keys[]> {
    const { successors } = this;
    const path = [goal];
    // The goal's own expansion may have hit a limit, which is of no concern to the states before it.
    this.expander.stop = undefined;
    const leadsOn = (_: Keys, __: number, from: number): boolean => {
      for (let at = from; at < successors.end; at += sizeAt(successors.words, at))
        if (isKey(successors.words, at, path.at(-1)!)) return true;
      return false;
    };
    for (let level = this.levels.length - 3; level >= 0; level--)
      path.push((await this.scan(level, leadsOn, false))!);
    return path.reverse();
  }

  /** The edges along a list of states. Between two markings that is a starter and its terminator. */
  private spell(states: Keys[]): PathStep[] {
    const { space, vocabulary } = this;
    const walk = new GeneralWalk(space);
    const writer = new BatchWriter(space.model, walk.cell);
    const batch = new CellBatch(vocabulary);
    writer.turnTo(batch);
    const visit = (key: Keys): { cell: Cell; targets: Keys[] } => {
      const out = new KeyBuffer();
      const targets: Keys[] = [];
      walk.load(key, 0);
      walk.appendTargets(out);
      for (let at = 0; at < out.end; at += sizeAt(out.words, at)) targets.push(keyAt(out.words, at));
      batch.clear();
      writer.append();
      return { cell: labelledCell(batch.record(0), vocabulary), targets };
    };
    const step = (from: Keys, to: Keys): PathStep => {
      const { cell, targets } = visit(from);
      const edge = targets.findIndex((target) => isKey(target, 0, to));
      const { marking, conclist, memory } = visit(to).cell;
      const { events } = [...cell.starters, ...cell.terminators][edge];
      const kind = edge < cell.starters.length ? 'starter' : 'terminator';
      return { kind, events, marking, conclist, ...(memory && { memory }) };
    };
    return states.slice(1).flatMap((to, index) => {
      if (!space.encoding.corners) return [step(states[index], to)];
      const between = visit(states[index]).targets.find((target) => isKey(visit(target).targets[0], 0, to))!;
      return [step(states[index], between), step(between, to)];
    });
  }
}
