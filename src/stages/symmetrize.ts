import {
  compareRunning,
  endsRun,
  type CellRecord,
  type Running,
  type Starter,
  type Terminator,
} from '../cells/record.js';
import { cellByCell, stage, type Stage } from './stage.js';

/** The distinct orders of a sorted list, in lexicographic order. */
function* permutations(sorted: readonly Running[]): Generator<Running[], void> {
  for (let events = [...sorted]; ;) {
    yield events;
    const pivot = events.findLastIndex(
      (event, at) => at + 1 < events.length && compareRunning(event, events[at + 1]) < 0,
    );
    if (pivot < 0) return;
    const next = events.findLastIndex((event) => compareRunning(events[pivot], event) < 0);
    const swapped = events.with(pivot, events[next]).with(next, events[pivot]);
    events = [...swapped.slice(0, pivot + 1), ...swapped.slice(pivot + 1).reverse()];
  }
}

/** The id of one order of a cell: its own for event order, else with each event's rank appended. */
function orderedId(id: string, events: readonly Running[]): string {
  if (events.every((event, at) => at === 0 || compareRunning(events[at - 1], event) <= 0)) return id;
  const distinct = events.toSorted(compareRunning).filter((_, at, sorted) => endsRun(sorted, at));
  return `${id}.${events.map((event) => distinct.findIndex((other) => compareRunning(event, other) === 0)).join('.')}`;
}

/** An event may start at any position, but next to a copy of itself all positions give one cell. */
function starters({ starters: sorted }: CellRecord, events: readonly Running[]): Starter[] {
  return sorted.flatMap((starter) =>
    [...Array(events.length + 1).keys()]
      .filter((at) => at === events.length || compareRunning(starter, events[at]) !== 0)
      .map((at) => ({ ...starter, at, to: orderedId(starter.to, events.toSpliced(at, 0, starter)) })),
  );
}

/** Every choice of positions that holds exactly the `wanted` events, the latest positions first. */
function* choices(
  events: readonly Running[],
  wanted: readonly Running[],
  below = events.length,
): Generator<number[], void, void> {
  if (wanted.length === 0) return yield [];
  for (let at = below - 1; at >= 0; at--) {
    const match = wanted.findIndex((event) => compareRunning(event, events[at]) === 0);
    // Of adjacent copies the last are taken, as everywhere.
    if (match < 0 || !(endsRun(events, at) || at + 1 === below)) continue;
    for (const earlier of choices(events, wanted.toSpliced(match, 1), at)) yield [...earlier, at];
  }
}

function terminators(cell: CellRecord, events: readonly Running[]): Terminator[] {
  return cell.terminators.flatMap(({ at: sorted, to }) => {
    const byTarget = new Map<string, number[]>();
    const wanted = sorted.map((position) => cell.events[position]);
    for (const at of choices(events, wanted)) {
      const rest = events.filter((_, position) => !at.includes(position));
      const target = orderedId(to, rest);
      if (!byTarget.has(target)) byTarget.set(target, at);
    }
    return [...byTarget].map(([target, at]) => ({ at, to: target })).reverse();
  });
}

/** The symmetric automaton: one cell for each distinct order of a conclist. A symmetric stream passes unchanged. */
export function symmetrize(): Stage {
  const orders = cellByCell(function* (cell): Generator<CellRecord, void, void> {
    for (const events of permutations(cell.events)) {
      yield {
        ...cell,
        id: orderedId(cell.id, events),
        events,
        starters: starters(cell, events),
        terminators: terminators(cell, events),
      };
    }
  });
  return stage(() => {
    let already = false;
    return {
      header(header) {
        already = header.symmetric;
        return { ...header, symmetric: true };
      },
      cells: (batch) => (already ? [batch] : orders(batch)),
      keepsUnexplored: false,
    };
  });
}
