import { hash } from 'node:crypto';
import type { Cell } from './cell.js';
import { multiset, negated, tokensAt, type Multiset } from '../net/multiset.js';
import { NumberedCell } from '../semantics/cell.js';
import { Marking } from '../semantics/marking.js';
import type { Model } from '../semantics/model.js';
import { ending, type Move } from '../semantics/moves.js';
import { Terminators } from '../semantics/terminators.js';

/** A starter or a terminator, and the cell that it leads to. */
export interface PathStep extends Pick<Cell, 'marking' | 'conclist' | 'memory'> {
  kind: 'starter' | 'terminator';
  events: string[];
}

/** `unreachable` comes only after a complete search. A path is a shortest one unless it says otherwise. */
export type Reachability =
  { status: 'reachable'; path: PathStep[]; shortest?: false } | { status: 'unreachable' | 'unknown' };

/** A cell without memory: its free tokens, and the copies of its running events. */
type State = [marking: Multiset, running: Multiset];

const copiesOf = (events: readonly number[]): Multiset => multiset(events.map((event) => [event, 1]));
const conclistOf = (running: Multiset): number[] =>
  running.flatMap(([event, copies]) => new Array<number>(copies).fill(event));

function after(model: Model, [marking, running]: State, { kind, events }: Move): State {
  const tokens = events.flatMap((event) =>
    kind === 'starter' ? negated(model.events[event].pre) : model.events[event].post,
  );
  const copies = kind === 'starter' ? copiesOf(events) : negated(copiesOf(events));
  return [multiset([...marking, ...tokens]), multiset([...running, ...copies])];
}

/** The edges that some moves take from a marking. */
export function pathOf(model: Model, moves: readonly Move[], from = model.initial): PathStep[] {
  const { places, transitions } = model.labels;
  let state: State = [from, []];
  return asEdges(model, moves, from).map((move) => {
    const [marking, running] = (state = after(model, state, move));
    return {
      kind: move.kind,
      events: move.events.map((event) => transitions[event]),
      marking: Object.fromEntries(marking.map(([place, tokens]) => [places[place], tokens])),
      conclist: conclistOf(running).map((event) => transitions[event]),
    };
  });
}

/** Splits each end of several events into irreducible terminators. If the whole leads to a cell, some edge is a part of it. */
function asEdges(model: Model, moves: readonly Move[], from: Multiset): readonly Move[] {
  if (moves.every(({ events }) => events.length === 1)) return moves;
  const cell = new NumberedCell(new Marking(model.placeCount));
  const terminators = new Terminators(model);
  let state: State = [from, []];
  const edgeWithin = (left: Multiset): Move => {
    const conclist = conclistOf(state[1]);
    cell.marking.tokens.fill(0);
    for (const [place, tokens] of state[0]) cell.marking.tokens[place] = tokens;
    cell.events.set(conclist);
    cell.dimension = conclist.length;
    terminators.find(cell);
    const singles = Array.from(cell.terminators.subarray(0, cell.terminatorCount), (at) => [at]);
    const edges = [...singles, ...cell.joints].map((positions) => positions.map((at) => conclist[at]));
    return ending(
      ...edges.find((events) =>
        copiesOf(events).every(([event, copies]) => copies <= tokensAt(left, event)),
      )!,
    );
  };
  return moves.flatMap((move) => {
    const edges: Move[] = [];
    for (let left = copiesOf(move.events); left.length > 0;) {
      const edge = move.events.length === 1 ? move : edgeWithin(left);
      edges.push(edge);
      state = after(model, state, edge);
      left = multiset([...left, ...negated(copiesOf(edge.events))]);
    }
    return edges;
  });
}

/** Leaves out the parts of a path that come back to a cell. */
export function withoutLoops(model: Model, moves: readonly Move[]): Move[] {
  const kept: Move[] = [];
  const nameOf = (state: State): string => hash('sha1', state.join(';'));
  // Only the change tells cells apart, and it is often far shorter than a marking.
  let change: State = [[], []];
  const names = [nameOf(change)];
  const positions = new Map([[names[0], 0]]);
  for (const move of moves) {
    const name = nameOf((change = after(model, change, move)));
    const earlier = positions.get(name);
    if (earlier === undefined) positions.set(name, names.push(name) - 1);
    if (earlier === undefined) kept.push(move);
    else for (const undone of names.splice((kept.length = earlier) + 1)) positions.delete(undone);
  }
  return kept;
}
