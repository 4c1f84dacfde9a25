import type { Memory } from './memory.js';

/** One step of a path. The events of a terminator may be several edges' worth, if only all of them lead to a cell for sure. */
export interface Move {
  readonly kind: 'starter' | 'terminator';
  readonly events: readonly number[];
  /** In a G-net, one for each event. */
  readonly memories?: readonly Memory[];
}

// A path may have millions of moves, so those of one event are shared.
const [starters, terminators]: Move[][] = [[], []];

export const starting = (event: number): Move => (starters[event] ??= { kind: 'starter', events: [event] });
export const ending = (...events: number[]): Move =>
  events.length === 1
    ? (terminators[events[0]] ??= { kind: 'terminator', events })
    : { kind: 'terminator', events };
export const firing = (event: number): Move[] => [starting(event), ending(event)];

export const withMemories = (move: Move, memories: readonly Memory[]): Move => ({
  ...move,
  memories: memories.map(({ pre, post }) => ({ pre, post })),
});

/** A move for each event of one. */
export const singly = ({ kind, events, memories }: Move): Move[] =>
  events.map((event, index) => ({ kind, events: [event], ...(memories && { memories: [memories[index]] }) }));

/** Equal for the events of moves that are copies of one another. */
export const copyKey = ({ events, memories }: Move, index = 0): string =>
  memories
    ? `${events[index]};${memories[index].pre.join()};${memories[index].post.join()}`
    : String(events[index]);
