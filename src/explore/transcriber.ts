import { type CellBatch, JOINT, TERMINATOR } from '../cells/batch.js';
import type { Memory } from '../net/multiset.js';
import { CellIds, ID_WORDS } from '../semantics/cell-ids.js';
import type { Cell } from '../semantics/cell.js';
import type { Model } from '../semantics/model.js';

/** Copies the cell that a walk stands on into a batch, naming it and its neighbours. */
export class Transcriber {
  private readonly ids: CellIds;

  constructor(private readonly model: Model) {
    this.ids = new CellIds(model);
  }

  append(cell: Cell, batch: CellBatch): void {
    const { marking, events, dimension } = cell;
    const { tokens, marked } = marking;
    const edges = cell.lastStarter - cell.firstStarter + cell.terminatorCount + cell.joints.length;
    batch.reserve(marking.size, dimension, edges);
    const words = batch.ids.reserve((edges + 1) * (ID_WORDS + 1));

    const first = batch.markingStart[batch.size];
    let next = first;
    for (let i = 0; i < marking.size; i++) {
      const held = tokens[marked[i]];
      batch.place[next] = marked[i];
      batch.tokens[next] = held;
      if (held > 0) next++;
    }
    const firstEvent = batch.eventStart[batch.size];
    for (let at = 0; at < dimension; at++) batch.event[firstEvent + at] = events[at];

    this.ids.load(cell);
    batch.id[batch.size] = batch.ids.end;
    batch.ids.end = this.ids.write(words, batch.ids.end);
    if (this.model.hasMemory || cell.joints.length > 0) this.appendAnyEdges(cell, batch);
    else this.appendConstantEdges(cell, batch);
    batch.finishCell(next - first, dimension, edges);
  }

  private appendConstantEdges(cell: Cell, batch: CellBatch): void {
    const { ids } = this;
    const { starters, terminators, events, dimension } = cell;
    const { words } = batch.ids;
    let { end } = batch.ids;
    let edge = batch.edgeStart[batch.size];
    for (let i = cell.firstStarter, at = 0; i < cell.lastStarter; i++) {
      while (at < dimension && events[at] <= starters[i]) at++;
      batch.setEdge(edge++, starters[i], at, end);
      end = ids.writeTarget(words, end, ids.starts, starters[i]);
    }
    for (let i = 0; i < cell.terminatorCount; i++) {
      batch.setEdge(edge++, TERMINATOR, terminators[i], end);
      end = ids.writeTarget(words, end, ids.ends, events[terminators[i]]);
    }
    batch.ids.end = end;
  }

  private appendAnyEdges(cell: Cell, batch: CellBatch): void {
    const { ids, model } = this;
    const running = (at: number): [number, Memory] => [
      cell.events[at],
      cell.memories[at] ?? model.events[cell.events[at]],
    ];
    let edge = batch.edgeStart[batch.size];
    const add = (event: number, at: number, step: Int32Array): void => {
      batch.setEdge(edge++, event, at, batch.ids.end);
      batch.ids.end = ids.writeTarget(batch.ids.words, batch.ids.end, step, 0);
    };
    for (let at = 0; at < cell.dimension; at++)
      batch.memory[batch.eventStart[batch.size] + at] = running(at)[1];
    for (let i = cell.firstStarter; i < cell.lastStarter; i++) {
      const event = cell.starters[i];
      const memory = (batch.edgeMemory[edge] = cell.starterMemories[i] ?? model.events[event]);
      add(event, cell.positionFor(event, memory), ids.startOf(event, memory));
    }
    for (const at of cell.terminators.subarray(0, cell.terminatorCount))
      add(TERMINATOR, at, ids.endOf([running(at)]));
    for (const joint of cell.joints) add(JOINT, batch.joints.push(joint) - 1, ids.endOf(joint.map(running)));
  }
}
