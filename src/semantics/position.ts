import { LIMITS } from '../base/limits.js';
import type { Multiset, Term } from '../net/multiset.js';
import { NumberedCell } from './cell.js';
import { guardsOf, type Guard } from './enabled.js';
import { tooManyEvents, tooManyTokens } from './finiteness.js';
import { copiesIn, failedTest, type FailedTest } from './inhibitor-arcs.js';
import { Marking } from './marking.js';
import { compareMemories, type Memory } from './memory.js';
import type { Model } from './model.js';
import { ending, starting, withMemories, type Move } from './moves.js';
import { start, testsFreeMarking } from './starters.js';
import { Terminators } from './terminators.js';

/** A cell that makes given moves, and takes them back. A move costs only its own arcs, however many others are possible. */
export class Position {
  /** Only its tokens and its conclist are kept up to date. */
  readonly cell: NumberedCell;
  private readonly marked = new Set<number>();
  private readonly truncated: Model;
  private readonly guards: Guard[][] = [];
  private finder: Terminators | undefined;

  constructor(readonly model: Model) {
    this.cell = new NumberedCell(new Marking(model.placeCount));
    this.truncated = model.truncated;
    this.add(model.initial, 1);
  }

  get marking(): Multiset {
    const { tokens } = this.cell.marking;
    return [...this.marked].sort((a, b) => a - b).map((place): Term => [place, tokens[place]]);
  }

  /** For each running event, in the order of the conclist, the move that ends it alone. That need not lead to a cell. */
  get running(): Move[] {
    return Array.from({ length: this.cell.dimension }, (_, at) => this.endingAt([at]));
  }

  /** Goes to the cell with these free tokens, and the events of these moves. */
  place(marking: Multiset, running: readonly Move[]): void {
    this.add(this.marking, -1);
    this.add(marking, 1);
    this.cell.dimension = this.cell.memories.length = 0;
    for (const { events, memories } of running) this.enter(events[0], memories?.[0]);
  }

  /** The starter of an event, if it has one here. */
  starter(event: number): Move | undefined {
    const { model, cell } = this;
    const { tokens } = cell.marking;
    const guards = (this.guards[event] ??= guardsOf(model, model.events[event], testsFreeMarking(model)));
    if (cell.dimension >= model.maxDim) return undefined;
    if (guards.some(({ place, least, most }) => tokens[place] < least || tokens[place] > most))
      return undefined;
    const memory = start(this.truncated, cell, event);
    if (memory && cell.dimension === LIMITS.dimension) throw tooManyEvents(model);
    return memory && (model.hasMemory ? withMemories(starting(event), [memory]) : starting(event));
  }

  /** The events that have one. */
  starters(): number[] {
    return [...this.model.events.keys()].filter((event) => this.starter(event));
  }

  /** All that are edges: the single ones, and then the joint ones. */
  terminators(): Move[] {
    const { cell } = this;
    (this.finder ??= new Terminators(this.model)).find(cell);
    const singles = Array.from(cell.terminators.subarray(0, cell.terminatorCount), (at) => [at]);
    return [...singles, ...cell.joints].map((positions) => this.endingAt(positions));
  }

  /** Whether a move leads to a cell. One that ends several events may be several edges. */
  allows(move: Move): boolean {
    if (move.kind === 'terminator')
      return this.runs(move) && !(this.model.isPartial && this.failedTestAfter(move));
    const starter = this.starter(move.events[0]);
    return starter !== undefined && compareMemories(starter.memories?.[0], move.memories?.[0]) === 0;
  }

  /** The lasting test, if any, that keeps the target of a move from being a cell. `blocked` is its event. */
  failedTestAfter({ kind, events }: Move): FailedTest | undefined {
    const { model, cell } = this;
    const conclist = copiesIn(model, cell);
    for (const event of events) {
      const running = conclist.find((copies) => copies.event === model.events[event]);
      if (running) running.after += kind === 'starter' ? 1 : -1;
      else conclist.push({ event: model.events[event], before: 0, after: 1 });
    }
    const failure = failedTest(model.definition, cell.marking.tokens, conclist);
    return failure && { ...failure, blocked: model.events.indexOf(conclist[failure.blocked].event) };
  }

  make(move: Move): void {
    this.change(move, 1);
  }

  undo(move: Move): void {
    this.change(move, -1);
  }

  private change({ kind, events, memories }: Move, direction: 1 | -1): void {
    events.forEach((event, index) => {
      const { pre, post } = memories?.[index] ?? this.model.events[event];
      if (kind === 'starter') this.add(pre, -direction);
      else this.add(post, direction);
      if ((kind === 'starter') === direction > 0) this.enter(event, memories?.[index]);
      else this.leave(event, memories?.[index]);
    });
  }

  private add(terms: Multiset, factor: number): void {
    const { tokens } = this.cell.marking;
    for (const [place, count] of terms) {
      if ((tokens[place] += factor * count) > LIMITS.tokens) throw tooManyTokens(this.model, place);
      if (tokens[place] === 0) this.marked.delete(place);
      else this.marked.add(place);
    }
  }

  private enter(event: number, memory: Memory | undefined): void {
    const { cell } = this;
    const at = cell.positionFor(event, memory);
    cell.events.copyWithin(at + 1, at, cell.dimension++)[at] = event;
    if (memory) cell.memories.splice(at, 0, memory);
  }

  private leave(event: number, memory: Memory | undefined): void {
    const { cell } = this;
    const at = cell.positionFor(event, memory) - 1;
    cell.events.copyWithin(at, at + 1, cell.dimension--);
    cell.memories.splice(at, 1);
  }

  /** Whether all events of a terminator run, each as often as it is named. */
  private runs({ events, memories }: Move): boolean {
    const { cell } = this;
    const taken = new Map<number, number>();
    return events.every((event, index) => {
      const last = cell.positionFor(event, memories?.[index]) - 1;
      const at = (taken.get(last) ?? last + 1) - 1;
      taken.set(last, at);
      return cell.events[at] === event && compareMemories(cell.memories[at], memories?.[index]) === 0;
    });
  }

  private endingAt(positions: readonly number[]): Move {
    const { events, memories } = this.cell;
    const move = ending(...positions.map((at) => events[at]));
    return this.model.hasMemory
      ? withMemories(
          move,
          positions.map((at) => memories[at]),
        )
      : move;
  }
}
