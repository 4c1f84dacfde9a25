import type { Diagram, Roots } from '../diagrams/diagram.js';

/** Part of the work on a level: some items that are worked out one by one, and what is made of them all. */
export interface Stage<Carry, Item> {
  /** The item that follows those so far, or nothing if they are all. */
  next?(items: readonly Item[]): Item | undefined;
  /** What is carried on. */
  finish(items: Item[]): Carry;
}

/**
 * A pass over the levels of a diagram, in either direction, which carries plain data from stage to stage. It changes
 * nothing that it is given, so whatever is broken off by a pause or a full diagram can be asked again.
 */
export interface Traversal<Carry, Item> {
  from: number;
  to: number;
  first: Carry;
  /** The default is one stage on each level. */
  stagesAt?(level: number): number;
  stage(carry: Carry, level: number, index: number): Stage<Carry, Item>;
  /** Those of its lists that hold nodes, which the collector must keep and may renumber. */
  nodesIn?(carry: Carry, items: Item[]): number[][];
  /** The heap that it takes, roughly. */
  bytesOf?(carry: Carry): number;
  /** Whether it has so few nodes in hand that no other order could do much better. */
  isNarrow?(carry: Carry): boolean;
}

/** Where a traversal stands. */
export interface SavedTraversal<Carry = unknown, Item = unknown> {
  kind: 'traversal';
  level: number;
  /** The stages of that level that are done. */
  done: number;
  carry: Carry;
  items: Item[];
  /** Only a saturation has any. */
  images?: unknown;
}

/** How much work lies between two pauses. */
export const STEP_WORK = 10_000;

/** Takes a traversal, a step at a time. */
export class Traverser<Carry, Item> {
  private readonly at: SavedTraversal<Carry, Item>;
  private stage: Stage<Carry, Item> | undefined;
  private readonly direction: number;

  constructor(
    private readonly diagram: Diagram,
    private readonly traversal: Traversal<Carry, Item>,
    saved?: SavedTraversal<Carry, Item>,
  ) {
    this.at = saved ?? {
      kind: 'traversal',
      level: traversal.from,
      done: 0,
      carry: traversal.first,
      items: [],
    };
    this.direction = traversal.to < traversal.from ? -1 : 1;
  }

  get bytes(): number {
    return this.traversal.bytesOf?.(this.at.carry) ?? 0;
  }

  get isNarrow(): boolean {
    return this.traversal.isNarrow?.(this.at.carry) ?? false;
  }

  /** The share of the levels that is done. */
  get share(): number {
    const { from, to } = this.traversal;
    return Math.abs(this.at.level - from) / (Math.abs(to - from) + 1);
  }

  /** Gives what is carried out of the last level, once it has come that far. */
  step(): Carry | undefined {
    const { at, traversal, diagram } = this;
    for (const until = diagram.work + STEP_WORK; diagram.work++ < until;) {
      if (at.level === traversal.to + this.direction) return at.carry;
      if (at.done >= (traversal.stagesAt?.(at.level) ?? 1))
        [at.level, at.done] = [at.level + this.direction, 0];
      else this.work((this.stage ??= traversal.stage(at.carry, at.level, at.done)));
    }
    return undefined;
  }

  readonly roots: Roots = (visit) => {
    // A stage may have looked nodes up by their old numbers.
    this.stage = undefined;
    for (const nodes of this.traversal.nodesIn?.(this.at.carry, this.at.items) ?? [])
      for (let i = 0; i < nodes.length; i++) nodes[i] = visit(nodes[i]);
  };

  save(): SavedTraversal<Carry, Item> {
    return this.at;
  }

  private work(stage: Stage<Carry, Item>): void {
    const { at } = this;
    const item = stage.next?.(at.items);
    if (item !== undefined) return void at.items.push(item);
    at.carry = stage.finish(at.items);
    at.items = [];
    at.done++;
    this.stage = undefined;
  }
}
