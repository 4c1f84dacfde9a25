import { type CellBatch, JOINT, TERMINATOR } from '../../../cells/batch.js';
import { CellIds, ID_WORDS } from '../../../cells/ids/cell-ids.js';
import { PRIMES } from '../../../cells/ids/lanes.js';
import type { NumberedCell } from '../../../semantics/cell.js';
import type { Memory } from '../../../semantics/memory.js';
import type { Model } from '../../../semantics/model.js';
import type { DomainsShown } from './domains-shown.js';

/** Copies the cell that a walk stands on into a batch, naming it and its neighbours. */
export class BatchWriter {
  private batch!: CellBatch;
  private readonly ids: CellIds;
  private readonly steps = new WeakMap<Memory, Int32Array[]>();

  constructor(
    private readonly model: Model,
    private readonly cell: NumberedCell,
    private readonly domains?: DomainsShown,
  ) {
    this.ids = new CellIds(model, cell);
  }

  /** From now on, cells go to this batch. */
  turnTo(batch: CellBatch): void {
    if (this.batch !== batch) this.batch = batch;
  }

  readonly append = (): void => {
    const { batch, cell, ids, domains } = this;
    const { marking, dimension } = cell;
    const edges = cell.lastStarter - cell.firstStarter + cell.terminatorCount + cell.joints.length;
    batch.reserve(marking.size, dimension, edges);
    const words = batch.ids.reserve((edges + 1) * (ID_WORDS + 1));

    const places = this.appendState();
    ids.load();
    batch.id[batch.size] = batch.ids.end;
    batch.ids.end = domains
      ? ids.writeAfter(words, batch.ids.end, domains.ownShift)
      : ids.writeOwn(words, batch.ids.end);
    if (domains) batch.domains[batch.size] = domains.constraints(cell.events.subarray(0, dimension));
    if (domains || this.model.hasMemory || cell.joints.length > 0) this.appendAnyEdges(batch);
    else this.appendConstantEdges();
    batch.finishCell(places, dimension, edges);
  };

  /** Appends the marking and the conclist, and returns the number of places with tokens. */
  private readonly appendState = (): number => {
    const { batch } = this;
    const { marking, events, dimension } = this.cell;
    const { tokens, marked, size } = marking;
    const { place, tokens: held, event } = batch;
    const first = batch.markingStart[batch.size];
    let next = first;
    for (let i = 0; i < size; i++) {
      const count = tokens[marked[i]];
      place[next] = marked[i];
      held[next] = count;
      next += +(count > 0);
    }
    const firstEvent = batch.eventStart[batch.size];
    for (let at = 0; at < dimension; at++) event[firstEvent + at] = events[at];
    return next - first;
  };

  private readonly appendConstantEdges = (): void => {
    const { batch, cell, ids } = this;
    const { starters, terminators, events, dimension } = cell;
    const { words } = batch.ids;
    let { end } = batch.ids;
    let edge = batch.edgeStart[batch.size];
    for (let i = cell.firstStarter, at = 0; i < cell.lastStarter; i++) {
      while (at < dimension && events[at] <= starters[i]) at++;
      batch.setEdge(edge++, starters[i], at, end);
      end = ids.writeStarted(words, end, starters[i]);
    }
    for (let i = 0; i < cell.terminatorCount; i++) {
      batch.setEdge(edge++, TERMINATOR, terminators[i], end);
      end = ids.writeEnded(words, end, events[terminators[i]]);
    }
    batch.ids.end = end;
  };

  /** What the starter and the terminator of a running event add to an id. */
  private stepsOf(event: number, memory: Memory): Int32Array[] {
    const { vectors } = this.ids;
    return (
      this.steps.get(memory) ??
      this.steps.set(memory, [vectors.startOf(event, memory), vectors.endOf([[event, memory]])]).get(memory)!
    );
  }

  private appendAnyEdges(batch: CellBatch): void {
    const { cell, ids, model } = this;
    const running = (at: number): [number, Memory] => [
      cell.events[at],
      cell.memories[at] ?? model.events[cell.events[at]],
    ];
    let edge = batch.edgeStart[batch.size];
    const add = (event: number, at: number, step: Int32Array): void => {
      const shift = this.domains?.shiftAlong(edge - batch.edgeStart[batch.size]);
      const shifted = shift ? step.map((lane, index) => (lane + shift[index]) % PRIMES[index]) : step;
      batch.setEdge(edge++, event, at, batch.ids.end);
      batch.ids.end = ids.writeAfter(batch.ids.words, batch.ids.end, shifted);
    };
    for (let at = 0; at < cell.dimension; at++)
      batch.memory[batch.eventStart[batch.size] + at] = running(at)[1];
    for (let i = cell.firstStarter; i < cell.lastStarter; i++) {
      const event = cell.starters[i];
      const memory = (batch.edgeMemory[edge] = cell.starterMemories[i] ?? model.events[event]);
      add(event, cell.positionFor(event, memory), this.stepsOf(event, memory)[0]);
    }
    for (const at of cell.terminators.subarray(0, cell.terminatorCount))
      add(TERMINATOR, at, this.stepsOf(...running(at))[1]);
    for (const joint of cell.joints)
      add(JOINT, batch.joints.push(joint) - 1, ids.vectors.endOf(joint.map(running)));
  }
}
