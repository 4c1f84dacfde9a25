import { type KeyBuffer, type Keys, sizeAt } from '../base/key-buffer.js';
import { readNatural, skipNatural, writeNatural } from '../base/words.js';
import { type Memory, type Multiset, multiset, negated, type Term } from '../net/multiset.js';
import { Cell, type Walk } from './cell.js';
import { Changes } from './changes.js';
import type { Model } from './model.js';
import type { PackedMarking } from './packed-marking.js';
import type { Space } from './space.js';
import { Starters } from './starters.js';
import { Terminators } from './terminators.js';

type Running = readonly [event: number, memory: Memory];

/**
 * The walk in which every cell is a stored state. Its key is the free marking, then the conclist.
 * An event with marking-dependent weights is followed by its memory: two lists of (place, tokens), each
 * after its length.
 */
export class GeneralWalk implements Walk {
  readonly cell: Cell;
  private readonly model: Model;
  private readonly marking: PackedMarking;
  private readonly starters: Starters;
  private readonly terminators: Terminators;
  private readonly consume: Changes;
  private readonly produce: Changes;
  private scratch = new Int32Array(64);
  private loaded = false;

  constructor(space: Space) {
    const { events } = (this.model = space.model);
    this.marking = space.marking();
    this.cell = new Cell(this.marking);
    this.starters = new Starters(space);
    this.terminators = new Terminators(space.model);
    this.consume = new Changes(
      events.map(({ pre }) => negated(pre)),
      space.layout,
    );
    this.produce = new Changes(
      events.map(({ post }) => post),
      space.layout,
    );
  }

  load(keys: Keys, at: number): void {
    const { cell } = this;
    const end = at + sizeAt(keys, at);
    let dimension = 0;
    for (let next = this.marking.load(keys, at); next < end; dimension++) {
      cell.events[dimension] = keys[next++];
      if (this.model.hasMemory) next = this.loadMemory(keys, next, dimension);
    }
    cell.dimension = dimension;
    this.starters.find(cell);
    this.terminators.find(cell);
    this.loaded = true;
  }

  next(): boolean {
    const { loaded } = this;
    this.loaded = false;
    return loaded;
  }

  /** Appends the key of each edge's target: starters, then single terminators, then joint ones. */
  appendTargets(out: KeyBuffer): void {
    const { cell } = this;
    if (this.model.hasMemory) {
      for (let i = 0; i < cell.lastStarter; i++)
        this.appendStart(out, [cell.starters[i], cell.starterMemories[i]]);
      for (let i = 0; i < cell.terminatorCount; i++) this.appendEnd(out, [cell.terminators[i]]);
    } else {
      this.appendConstantTargets(out);
    }
    for (let i = 0; i < cell.joints.length; i++) this.appendEnd(out, cell.joints[i]);
  }

  private appendConstantTargets(out: KeyBuffer): void {
    const { marking } = this;
    const { events, dimension, starters, lastStarter, terminators, terminatorCount } = this.cell;
    for (let i = 0; i < lastStarter; i++) {
      const event = starters[i];
      marking.append(out, this.consume, event, dimension + 1);
      const { words, end } = out;
      let at = 0;
      for (; at < dimension && events[at] <= event; at++) words[end + at] = events[at];
      words[end + at] = event;
      for (; at < dimension; at++) words[end + at + 1] = events[at];
      out.end = end + dimension + 1;
    }
    for (let i = 0; i < terminatorCount; i++) {
      const ended = terminators[i];
      marking.append(out, this.produce, events[ended], dimension - 1);
      const { words, end } = out;
      for (let at = 0; at < ended; at++) words[end + at] = events[at];
      for (let at = ended + 1; at < dimension; at++) words[end + at - 1] = events[at];
      out.end = end + dimension - 1;
    }
  }

  private appendStart(out: KeyBuffer, started: Running): void {
    this.appendCell(
      out,
      negated(started[1].pre),
      this.running().toSpliced(this.cell.positionFor(...started), 0, started),
    );
  }

  private appendEnd(out: KeyBuffer, positions: readonly number[]): void {
    const running = this.running();
    const posts = positions.map((at) => running[at][1].post);
    const produced = posts.length === 1 ? posts[0] : multiset(posts.flat());
    this.appendCell(
      out,
      produced,
      running.filter((_, at) => !positions.includes(at)),
    );
  }

  private running(): Running[] {
    const { events, memories, dimension } = this.cell;
    const running: Running[] = [];
    for (let at = 0; at < dimension; at++)
      running.push([events[at], memories[at] ?? this.model.events[events[at]]]);
    return running;
  }

  private appendCell(out: KeyBuffer, change: Multiset, running: Running[]): void {
    const most = running.reduce((words, [, { pre, post }]) => words + 3 * (1 + pre.length + post.length), 0);
    if (most > this.scratch.length) this.scratch = new Int32Array(2 * most);
    const { scratch } = this;
    let size = 0;
    for (const [event, memory] of running) {
      scratch[size++] = event;
      for (const terms of this.model.events[event].weights ? [memory.pre, memory.post] : []) {
        scratch[size++] = terms.length;
        for (const [place, tokens] of terms) {
          scratch[size] = place;
          size = writeNatural(scratch, size + 1, tokens);
        }
      }
    }
    this.marking.appendChanged(out, change, size);
    for (let i = 0; i < size; i++) out.words[out.end++] = scratch[i];
  }

  private loadMemory(keys: Keys, from: number, position: number): number {
    const event = this.model.events[this.cell.events[position]];
    let at = from;
    const readTerms = (): Multiset => {
      const terms: Term[] = [];
      for (let count = keys[at++]; count > 0; count--, at = skipNatural(keys, at + 1)) {
        terms.push([keys[at], readNatural(keys, at + 1)]);
      }
      return terms;
    };
    this.cell.memories[position] = event.weights ? { pre: readTerms(), post: readTerms() } : event;
    return at;
  }
}
