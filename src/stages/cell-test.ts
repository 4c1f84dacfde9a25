import { JOINT, type CellBatch } from '../cells/batch.js';
import { holds } from '../logic/conditions.js';
import { outermost, type Formula } from '../logic/formula.js';
import type { Multiset } from '../net/multiset.js';
import { NumberedCell } from '../semantics/cell.js';
import { guardsOf, type Guard } from '../semantics/enabled.js';
import { Marking } from '../semantics/marking.js';
import type { Memory } from '../semantics/memory.js';
import type { Model } from '../semantics/model.js';
import { start, testsFreeMarking } from '../semantics/starters.js';

type Running = [event: number, memory: Memory];

/** Tests a condition on cells of a stream and on their targets. An edge says how its target differs, so no cell is looked up. */
export class CellTest {
  private readonly cell: NumberedCell;
  /** The events of which the condition asks whether they are enabled. The net says that, whatever edges the stream has kept. */
  private readonly asked: { event: number; guards: Guard[] }[];
  private running: Running[] = [];

  constructor(
    private readonly model: Model,
    private readonly condition: Formula,
  ) {
    this.cell = new NumberedCell(new Marking(model.placeCount));
    const atoms = outermost([condition], ({ kind }) => kind === 'enabled');
    const events = [...new Set(atoms.flatMap((atom) => ('events' in atom ? atom.events : [])))].sort(
      (a, b) => a - b,
    );
    this.asked = events.map((event) => ({
      event,
      guards: guardsOf(model, model.events[event], testsFreeMarking(model)),
    }));
    this.cell.reserveStarters(events.length);
  }

  holdsIn(batch: CellBatch, index: number): boolean {
    const { model } = this;
    const { marking } = this.cell;
    marking.clear();
    for (let i = batch.markingStart[index]; i < batch.markingStart[index + 1]; i++)
      marking.tokens[(marking.marked[marking.size++] = batch.place[i])] = batch.tokens[i];
    this.running = [];
    for (let i = batch.eventStart[index]; i < batch.eventStart[index + 1]; i++)
      this.running.push([batch.event[i], model.hasMemory ? batch.memory[i] : model.events[batch.event[i]]]);
    return this.holdsWith(this.running);
  }

  /** For an edge of the cell that was tested last. */
  holdsAfter(batch: CellBatch, edge: number): boolean {
    const { model, running } = this;
    const [event, at] = [batch.edgeEvent[edge], batch.edgeAt[edge]];
    if (event >= 0) {
      const memory = model.hasMemory ? batch.edgeMemory[edge] : model.events[event];
      return this.holdsWithChange([...running, [event, memory]], memory.pre, -1);
    }
    const ended = event === JOINT ? batch.joints[at] : [at];
    return this.holdsWithChange(
      running.filter((_, position) => !ended.includes(position)),
      ended.flatMap((position) => running[position][1].post),
      1,
    );
  }

  private holdsWithChange(running: Running[], change: Multiset, sign: number): boolean {
    const { tokens } = this.cell.marking;
    for (const [place, count] of change) tokens[place] += sign * count;
    const result = this.holdsWith(running);
    for (const [place, count] of change) tokens[place] -= sign * count;
    return result;
  }

  private holdsWith(running: Running[]): boolean {
    const { cell, model } = this;
    const { tokens } = cell.marking;
    // A symmetric stream has its conclists in any order.
    running
      .toSorted(([a], [b]) => a - b)
      .forEach(([event, memory], at) => {
        cell.events[at] = event;
        if (model.hasMemory) cell.memories[at] = memory;
      });
    [cell.dimension, cell.lastStarter] = [running.length, 0];
    for (const { event, guards } of running.length < model.maxDim || model.timing ? this.asked : [])
      if (
        guards.every(({ place, least, most }) => least <= tokens[place] && tokens[place] <= most) &&
        start(model, cell, event)
      )
        cell.starters[cell.lastStarter++] = event;
    return holds(this.condition, cell);
  }
}
