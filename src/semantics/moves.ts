/** One step of a path. The events of a terminator may be several edges' worth, if only all of them lead to a cell for sure. */
export interface Move {
  kind: 'starter' | 'terminator';
  events: number[];
}

export const starting = (event: number): Move => ({ kind: 'starter', events: [event] });
export const ending = (...events: number[]): Move => ({ kind: 'terminator', events });
export const firing = (event: number): Move[] => [starting(event), ending(event)];
