import type { KeyBuffer, Keys } from '../../base/keys/key-buffer.js';
import { LIMITS } from '../../base/limits.js';
import { Domain, includes } from '../../domains/domain.js';
import type { DomainPacking } from '../../domains/packing.js';
import { checkCopies, tooManyEvents } from '../../semantics/finiteness.js';
import type { Model } from '../../semantics/model.js';
import { beginKey, CELL_OFFSET, CLASS, packingFor, restAt } from '../encoding/class-keys.js';
import type { StateSpace } from '../encoding/state-space.js';
import { TimedCells, type EndingCopies, type TimedCell, type TimedEdge } from './timed-cells.js';

export const USUAL_CACHE_BYTES = 2 ** 23;

/** A state class: a cell and a domain, with the moves whose time can be the least. One object stands for class after class. */
export class StateClass {
  readonly cells: TimedCells;
  readonly packing: DomainPacking;
  cell!: TimedCell;
  readonly domain = new Domain();
  /** The first `edgeCount` are those of this class. */
  readonly edges: TimedEdge[] = [];
  edgeCount = 0;
  /** After `fire`, the domain of the target. */
  readonly next = new Domain();
  private readonly model: Model;

  /** With `mergesEdges`, copies that lead to the same class have one terminator, as the edges of an automaton do. */
  constructor(
    space: StateSpace,
    ending: EndingCopies,
    cacheBytes = USUAL_CACHE_BYTES,
    private readonly mergesEdges = false,
  ) {
    this.model = space.model;
    this.cells = new TimedCells(space, ending, cacheBytes);
    this.packing = packingFor(space.model.timing!);
  }

  /** `findEdges` must follow, unless only the cell and the domain are wanted. */
  load(keys: Keys, at: number): void {
    this.cells.makeRoom();
    this.cell = this.cells.at(keys, at + CELL_OFFSET);
    this.packing.unpack(keys, restAt(keys, at), this.cell.variables.length + 1, this.domain);
  }

  findEdges(): void {
    const { cell, domain, edges, model } = this;
    const candidates = cell.edges ?? this.cells.findEdges(cell);
    if (cell.dimension === LIMITS.dimension && model.maxDim === Infinity) throw tooManyEvents(model);
    domain.findLeast(cell.isUrgent);
    let count = 0;
    for (const edge of candidates) {
      if (!domain.mayBeLeast(edge.variable)) continue;
      if (edge.copies > LIMITS.dimension) checkCopies(model, edge.event, edge.copies);
      if (this.mergesEdges && count > 0 && edges[count - 1].index === edge.index && this.repeats(edge, count))
        continue;
      edges[count++] = edge;
    }
    this.edgeCount = count;
  }

  /** It gives the cell of the target. */
  fire(edge: TimedEdge): TimedCell {
    if (edge.target === undefined) this.cells.follow(this.cell, edge);
    this.domain.fire(edge.variable, edge.renewal!, this.next);
    return edge.target!;
  }

  /** Appends the key of the target that `fire` has given. */
  appendNext(out: KeyBuffer, target: TimedCell): void {
    const { packing, next } = this;
    const words = beginKey(out, CLASS, target.key, packing.wordsFor(next.size));
    out.end = packing.pack(next, words, out.end);
  }

  private repeats(edge: TimedEdge, count: number): boolean {
    this.fire(edge);
    const own = this.next.copy();
    return this.edges.slice(0, count).some((other) => {
      if (other.index !== edge.index) return false;
      this.fire(other);
      return includes(own, this.next.bounds, own.length) && includes(this.next.bounds, own, own.length);
    });
  }
}
