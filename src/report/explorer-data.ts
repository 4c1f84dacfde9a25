import type { Header, Vocabulary } from '../cells/header.js';
import { type CellRecord, compareRunning, endsRun, missingFaces, type Running } from '../cells/record.js';
import { printMultiset } from '../net/multiset.js';
import { printCell, printConclist } from '../sinks/text/notation.js';
import type { CellData, ExplorerData } from './page-data.js';

export function explorerData(
  { initial }: Header,
  vocabulary: Vocabulary,
  cells: readonly CellRecord[],
): ExplorerData {
  const numbers = new Map(cells.map(({ id }, cell) => [id, cell]));
  const label = (events: Running[], sign: string): string =>
    events.map(({ event }) => vocabulary.transitions[event] + sign).join(', ');
  const incoming = cells.flatMap(({ starters }, cell) => starters.map((starter) => ({ starter, cell })));
  const describe = (record: CellRecord): CellData => {
    const { id, marking, events, starters, terminators } = record;
    const lower = incoming.filter(({ starter }) => starter.to === id);
    const unstarted = events.filter(
      (event, at) =>
        endsRun(events, at) && !lower.some(({ starter }) => compareRunning(starter, event) === 0),
    );
    return {
      text: printCell({ marking, events: events.map(({ event }) => ({ event })) }, vocabulary),
      marking: printMultiset(marking, vocabulary.places),
      conclist: printConclist(events, vocabulary),
      dimension: events.length,
      tokens: [...marking],
      running: events.map(({ event }) => event),
      starters: starters.map((starter) => ({ label: label([starter], '+'), cell: numbers.get(starter.to) })),
      terminators: terminators.map(({ at, to }) => ({
        label: label(
          at.map((position) => events[position]),
          '-',
        ),
        cell: numbers.get(to),
      })),
      lowerFaces: lower.map(({ starter, cell }) => ({ label: `before ${label([starter], '+')}`, cell })),
      missing: [
        ...unstarted.map((event) => `before ${label([event], '+')}`),
        ...missingFaces(record).map((at) => `after ${label([events[at]], '-')}`),
      ],
    };
  };
  return { initial: numbers.get(initial) ?? 0, cells: cells.map(describe) };
}
