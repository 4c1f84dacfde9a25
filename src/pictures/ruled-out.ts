import { idOfCell, type Header } from '../cells/header.js';
import { IdVectors } from '../cells/ids/id-vectors.js';
import type { CellRecord } from '../cells/record.js';
import { Model } from '../semantics/model.js';
import { ending, starting, type Move } from '../semantics/moves.js';
import { Position } from '../semantics/position.js';

/** With more than so many cells, and as many again as time allows, those that it rules out would hide the others. */
const MOST_RULED_OUT = 120;

type State = Pick<CellRecord, 'id' | 'marking' | 'events'>;

/**
 * The cells of a timed automaton with all their untimed edges, and after them cells that time rules out. Those are all if they are
 * few; else those next to a timed cell, with their upper faces; else none.
 */
export function withRuledOut(
  { net, rules }: Header,
  timed: readonly CellRecord[],
): { cells: readonly CellRecord[]; isWhole: boolean } {
  const model = new Model(net, { ...rules, time: false });
  const [position, vectors] = [new Position(model), new IdVectors(model)];
  const gathered = (goesOn: boolean): CellRecord[] | undefined => {
    const states = new Map<string, State>(timed.map((cell) => [cell.id, cell]));
    const records: CellRecord[] = [];
    for (const { id, marking, events } of states.values()) {
      if (states.size > 2 * timed.length + MOST_RULED_OUT) return undefined;
      position.place(
        marking,
        events.map(({ event }) => ending(event)),
      );
      const targetOf = (move: Move, isFollowed: boolean): string => {
        position.make(move);
        const running = position.running.map(({ events: [event] }) => ({ event }));
        const target = { id: idOfCell(vectors, position), marking: position.marking, events: running };
        position.undo(move);
        if (isFollowed && !states.has(target.id)) states.set(target.id, target);
        return target.id;
      };
      const isNear = goesOn || records.length < timed.length;
      records.push({
        ...{ id, marking, events },
        starters: position.starters().map((event) => ({
          event,
          at: position.cell.positionFor(event),
          to: targetOf(starting(event), isNear),
        })),
        terminators: position
          .terminators()
          .map((move) => ({ at: [position.cell.positionFor(move.events[0]) - 1], to: targetOf(move, true) })),
      });
    }
    return records;
  };
  const whole = gathered(true);
  return { cells: whole ?? gathered(false) ?? timed, isWhole: whole !== undefined };
}
