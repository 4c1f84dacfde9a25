import type { Multiset } from '../net/multiset.js';
import type { Memory } from '../semantics/memory.js';
import type { Vocabulary } from './header.js';
import type { CellRecord } from './record.js';

/** Tokens by place label. Only marked places appear. */
export type Tokens = Record<string, number>;

/** What a running event of a G-net has consumed and will produce. */
export interface EventMemory {
  pre: Tokens;
  post: Tokens;
}

export interface Edge {
  /** One event, or several for a joint terminator. */
  events: string[];
  to: string;
}

/** A cell with its outgoing edges, by label. */
export interface Cell {
  id: string;
  marking: Tokens;
  conclist: string[];
  /** Only in G-nets: one entry for each event of the conclist. */
  memory?: EventMemory[];
  /** Only of a state class: bounds on the times of the next moves, such as `a+ in [1,2]` or `a+ - b- <= 1`. */
  domain?: string[];
  starters: Edge[];
  terminators: Edge[];
}

export function labelledCell(record: CellRecord, { places, transitions, hasMemory }: Vocabulary): Cell {
  const tokens = (terms: Multiset): Tokens =>
    Object.fromEntries(terms.map(([place, count]) => [places[place], count]));
  const remembered = ({ pre, post }: Memory): EventMemory => ({ pre: tokens(pre), post: tokens(post) });
  const conclist = record.events.map(({ event }) => transitions[event]);
  return {
    id: record.id,
    marking: tokens(record.marking),
    conclist,
    ...(hasMemory && { memory: record.events.map(({ memory }) => remembered(memory!)) }),
    ...(record.domain && { domain: [...record.domain] }),
    starters: record.starters.map(({ event, to }) => ({ events: [transitions[event]], to })),
    terminators: record.terminators.map(({ at, to }) => ({
      events: at.map((position) => conclist[position]),
      to,
    })),
  };
}
