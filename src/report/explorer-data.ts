import { vocabularyOf } from '../cells/header.js';
import { type CellRecord, compareRunning, endsRun, missingFaces, type Running } from '../cells/record.js';
import { captionsOf } from '../net/actions.js';
import { printMultiset } from '../net/multiset.js';
import { printCell, printConclist } from '../sinks/text/notation.js';
import type { CellData, ExplorerData } from './page-data.js';
import type { DrawnNet } from './reported-net.js';

export function explorerData({ header, cells, captions, stats, verdicts }: DrawnNet): ExplorerData {
  const labels = vocabularyOf(header);
  const vocabulary = { ...labels, transitions: captionsOf({ ...header, labels }, captions).names };
  const numbers = new Map(cells.map(({ id }, cell) => [id, cell]));
  const label = (events: Running[], sign: string): string =>
    events.map(({ event }) => vocabulary.transitions[event] + sign).join(', ');
  const incoming = cells.flatMap(({ starters }, cell) => starters.map((starter) => ({ starter, cell })));
  const describe = (record: CellRecord): CellData => {
    const { id, marking, events, starters, terminators } = record;
    const lower = incoming.filter(({ starter }) => starter.to === id);
    const unstarted = events
      .filter(
        (event, at) =>
          endsRun(events, at) && !lower.some(({ starter }) => compareRunning(starter, event) === 0),
      )
      .map((event) => `before ${label([event], '+')}`);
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
      // A lower face is known only from its starter, so in a part of the automaton it may just be unexplored.
      lowerFaces: [
        ...lower.map(({ starter, cell }) => ({ label: `before ${label([starter], '+')}`, cell })),
        ...(stats.complete ? [] : unstarted.map((face) => ({ label: face }))),
      ],
      missing: [
        ...(stats.complete ? unstarted : []),
        ...missingFaces(record).map((at) => `after ${label([events[at]], '-')}`),
      ],
    };
  };
  const witnesses = verdicts.map(({ answer, witness }) => {
    const all = witness?.ids.map((id) => numbers.get(id) ?? -1) ?? [];
    const explored = all.includes(-1) ? all.slice(0, all.indexOf(-1)) : all;
    const isWhole = explored === all && witness?.notes.length === 0;
    return { id: answer.id, cells: explored, loop: isWhole ? witness.run.loop : undefined };
  });
  return { initial: numbers.get(header.initial) ?? 0, cells: cells.map(describe), witnesses };
}
