import { REJECT, type Acceptor } from './acceptor.js';
import { LEAF, NO_PATH } from './diagram.js';
import type { Call } from './frame.js';
import { MISS } from './operation-cache.js';
import { IDENTITY, SKIP, type Update } from './relations.js';
import { Saturation, type SavedSaturation } from './saturation.js';
import type { SetOperations } from './set-operations.js';

/**
 * A saturation that never leaves a set (Zhao and Ciardo). A node is built for a state of the set's acceptor: the one that
 * the values above it lead to. A firing that changes that state has to saturate the levels below again.
 */
export class ConstrainedSaturation extends Saturation {
  /** By relation and state, the number under which their images are cached. */
  private keys = new Map<number, Map<number, number>>();
  private keyCount = 0;

  constructor(
    sets: SetOperations,
    levels: number,
    events: readonly (readonly Update[] | undefined)[],
    private readonly acceptor: Acceptor,
  ) {
    super(sets, levels, events);
    // A node that is saturated for one state need not be so for another.
    this.saturatedFrom = Infinity;
  }

  override get bytes(): number {
    return super.bytes + 50 * this.keyCount + (this.acceptor.bytes ?? 0);
  }

  override get start(): number {
    return this.acceptor.start;
  }

  override stateBelow(level: number, state: number, value: number): number {
    return state === REJECT ? REJECT : this.acceptor.next(level, state, value);
  }

  override save(): SavedSaturation {
    return { ...super.save(), keys: this.keys };
  }

  override restore(saved: SavedSaturation): void {
    super.restore(saved);
    this.keys = saved.keys!;
    this.keyCount = [...this.keys.values()].reduce((count, { size }) => count + size, 0);
  }

  protected override imageBelow(level: number, call: Call, rest: number, value: number): number {
    const state = this.acceptor.next(level, call.state, value);
    const sourceState = this.stateBelow(level, call.isFiring ? call.state : call.sourceState, call.value);
    return this.imageOf(call.child, rest, state, sourceState);
  }

  protected override imageOf(node: number, given: number, state: number, sourceState: number): number {
    if (state === REJECT) return NO_PATH;
    const relation = given === IDENTITY ? SKIP : given;
    if (node === LEAF || (relation === SKIP && state === sourceState)) return node;
    const key = this.keyOf(relation, state);
    const image = this.images.get(node, key);
    if (image === MISS) Object.assign(this.call(node, relation, key), { state, sourceState });
    return image;
  }

  private keyOf(relation: number, state: number): number {
    const byState = this.keys.get(relation) ?? this.keys.set(relation, new Map()).get(relation)!;
    let key = byState.get(state);
    if (key !== undefined) return key;
    this.diagram.needRoom(8 * this.keyCount);
    byState.set(state, (key = ++this.keyCount));
    return key;
  }
}
