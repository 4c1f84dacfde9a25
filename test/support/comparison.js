// Transition systems and their equivalences, straight from the definitions. A system is a list of move lists.
import { markingKey, Reference, subsets } from './reference.js';

const TAU = 'tau';

function explored(initial, key, movesOf) {
  const states = new Map([[key(initial), { state: initial, number: 0 }]]);
  const system = [];
  for (const { state } of states.values()) {
    if (states.size > 150) return undefined;
    system.push(
      movesOf(state).map(([label, to]) => {
        if (!states.has(key(to))) states.set(key(to), { state: to, number: states.size });
        return [label || TAU, states.get(key(to)).number];
      }),
    );
  }
  return system;
}

/** Nothing, if it is too large. Running events are kept in the order in which they started. */
export function systemOf(net, rules, level, hidden) {
  const reference = new Reference(net, { ...rules, ...(level === 'interleaving' && { maxDim: 1 }) });
  if (reference.explore(100) === undefined) return undefined;
  const action = ({ id }) => net.transitions.find((transition) => transition.id === id).label;
  const visible = (events) => events.filter((event) => !hidden.includes(action(event)));
  if (level !== 'st') {
    const steps = (cell) => reference.starters(cell).flatMap(({ to }) => [to, ...steps(to)]);
    const text = (actions) =>
      [...new Set(actions)]
        .sort()
        .map((name) => `${actions.filter((other) => other === name).length}${name}`.replace(/^1/, ''))
        .join(' + ');
    return explored(
      reference.initial,
      ({ marking }) => markingKey(marking),
      (cell) =>
        steps(cell).map((step) => [
          text(visible(step.events).map(action)),
          reference.after(step, step.events),
        ]),
    );
  }
  const byAction = (events) => visible(events).toSorted((a, b) => action(a).localeCompare(action(b)));
  return explored(
    reference.initial,
    (cell) => reference.key(cell) + byAction(cell.events).map((event) => reference.eventKey(event)),
    (cell) => {
      const ends = new Set(
        reference.terminators(cell).map(({ events }) => reference.key({ marking: {}, events })),
      );
      const age = (event) =>
        cell.events.filter((other) => action(other) === action(event)).indexOf(event) + 1;
      return [
        ...reference.starters(cell).map(({ events, to }) => [
          visible(events)
            .map((event) => `${action(event)}+`)
            .join(),
          to,
        ]),
        ...subsets(cell.events)
          .filter((events) => ends.has(reference.key({ marking: {}, events })))
          .map((events) => [
            visible(events)
              .map((event) => `${action(event)}-${age(event)}`)
              .sort()
              .join(', '),
            reference.after(cell, events),
          ]),
      ];
    },
  );
}

function closed(system, states) {
  const found = new Set(states);
  for (const state of found) for (const [label, to] of system[state]) if (label === TAU) found.add(to);
  return [...found].sort();
}

/** The states that a label leads to, with any internal moves before and after. */
function after(system, states, label) {
  const from = closed(system, states);
  return label === TAU
    ? from
    : closed(
        system,
        from.flatMap((state) => system[state].filter((move) => move[0] === label).map((move) => move[1])),
      );
}

export const statesAfter = (system, trace) =>
  trace.reduce((states, label) => after(system, states, label), closed(system, [0]));

export const canDo = (system, state, label) => after(system, [state], label).length > 0;

export function bisimilar(left, right) {
  const related = left.map(() => right.map(() => true));
  const known = new Map([left, right].map((system) => [system, system.map(() => ({}))]));
  const replies = (system, state, label) =>
    (known.get(system)[state][label] ??= after(system, [state], label));
  const isMatched = (moves, system, state, holds) =>
    moves.every(([label, to]) => replies(system, state, label).some((reply) => holds(to, reply)));
  for (let changed = true; changed;) {
    changed = false;
    for (const p of left.keys())
      for (const q of right.keys()) {
        if (
          !related[p][q] ||
          (isMatched(left[p], right, q, (a, b) => related[a][b]) &&
            isMatched(right[q], left, p, (b, a) => related[a][b]))
        )
          continue;
        [related[p][q], changed] = [false, true];
      }
  }
  return related[0][0];
}

/** The length of a shortest trace that only the first system has, or nothing. */
export function shortestDifference(own, other) {
  const start = [closed(own, [0]), closed(other, [0])];
  const pairs = new Map([[start.join(';'), [...start, 0]]]);
  for (const [mine, theirs, length] of pairs.values()) {
    if (theirs.length === 0) return length;
    for (const [label] of mine.flatMap((state) => own[state]).filter(([name]) => name !== TAU)) {
      const next = [after(own, mine, label), after(other, theirs, label)];
      if (!pairs.has(next.join(';'))) pairs.set(next.join(';'), [...next, length + 1]);
    }
  }
  return undefined;
}
