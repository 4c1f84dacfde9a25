// Time that passes in whole units, with a number for each clock and no matrix. It shares no code with the engine.
import fc from 'fast-check';
import { nets } from './nets.js';
import { Reference } from './reference.js';

/** With `scale`, a unit is that part of the net's. */
function parsed(text, scale) {
  const [, opening, low, high, closing] = /^(.)(.*),(.*)(.)$/.exec(text);
  const [least, most] = [Math.round(scale * low), high === 'w' ? Infinity : Math.round(scale * high)];
  return { low: least + (opening === ']'), high: most - (closing === '[') };
}

export class TimedReference {
  constructor(net, { maxDim = Infinity, autoconcurrency }, scale = 1) {
    const intervals = (kind, otherwise) =>
      Object.fromEntries(net.transitions.map((each) => [each.id, parsed(each[kind] ?? otherwise, scale)]));
    Object.assign(this, {
      maxDim,
      wait: intervals('wait', '[0,w['),
      duration: intervals('duration', '[0,0]'),
    });
    this.untimed = new Reference(net, { semantics: 'st', autoconcurrency });
    this.initial = this.stateIn(this.untimed.initial, {});
  }

  /** Each running event has its `clock`. */
  stateIn(cell, kept) {
    const waiting = this.untimed.starters(cell).map(({ events: [{ id }] }) => [id, kept[id] ?? 0]);
    return { cell, waiting: Object.fromEntries(waiting) };
  }

  moves({ cell, waiting }) {
    const starters = (cell.events.length < this.maxDim ? this.untimed.starters(cell) : [])
      .filter(({ events: [{ id }] }) => waiting[id] >= this.wait[id].low)
      .map(({ events: [event], to }) => ({
        kind: 'starter',
        id: event.id,
        to: this.stateIn(
          { ...to, events: [...cell.events, { ...event, clock: 0 }] },
          { ...waiting, [event.id]: 0 },
        ),
      }));
    const terminators = cell.events
      .filter(({ id, clock }) => clock >= this.duration[id].low)
      .map((event) => ({
        kind: 'terminator',
        id: event.id,
        to: this.stateIn(this.untimed.after(cell, [event]), waiting),
      }));
    return [...starters, ...terminators];
  }

  /** Nothing, if a deadline is in the way. A clock with no deadline stops once its move is possible. */
  later({ cell, waiting }, units = 1) {
    const clocks = [
      ...Object.entries(waiting).map(([id, clock]) => [clock, this.wait[id]]),
      ...cell.events.map(({ id, clock }) => [clock, this.duration[id]]),
    ];
    if (clocks.some(([clock, { high }]) => clock + units > high)) return undefined;
    const moved = (clock, { low, high }) => Math.min(clock + units, high === Infinity ? low : high);
    return {
      cell: {
        ...cell,
        events: cell.events.map((event) => ({
          ...event,
          clock: moved(event.clock, this.duration[event.id]),
        })),
      },
      waiting: Object.fromEntries(
        Object.entries(waiting).map(([id, clock]) => [id, moved(clock, this.wait[id])]),
      ),
    };
  }

  key({ cell, waiting }) {
    return `${this.untimed.key(cell)} ${cell.events.map(({ id, clock }) => id + clock).sort()} ${Object.entries(waiting)}`;
  }

  /** All states, each with its `moves` and what comes a unit `later`, as positions in the list. Nothing, if they are many. */
  explore(most = 1500) {
    const [states, positions] = [[], new Map()];
    const positionOf = (state) => {
      const key = this.key(state);
      if (!positions.has(key)) positions.set(key, states.push(state) - 1);
      return positions.get(key);
    };
    positionOf(this.initial);
    for (const state of states) {
      if (states.length > most || state.cell.events.length > 4) return undefined;
      const later = this.later(state);
      state.moves = this.moves(state).map((move) => ({ ...move, to: positionOf(move.to) }));
      state.later = later && positionOf(later);
    }
    return states;
  }

  /** Every cell and every edge as a line, as `Reference.describe` gives them. */
  describe(states) {
    const keyAt = (position) => this.untimed.key(states[position].cell);
    const lines = states.flatMap(({ moves }, at) => [
      keyAt(at),
      ...moves.map(({ kind, id, to }) => `${keyAt(at)} ${kind} ${id} ${keyAt(to)}`),
    ]);
    return [...new Set(lines)].sort();
  }

  /** The states in which a path with times may end. `scale` is the one that this was made with. */
  follow(path, scale = 1) {
    let [states, now] = [[this.initial], 0];
    for (const { kind, events, time } of path) {
      const units = Math.round(scale * time) - now;
      const moves = states
        .flatMap((state) => (units < 0 ? [] : (this.later(state, units) ?? [])))
        .flatMap((state) => this.moves(state));
      const targets = moves
        .filter((move) => move.kind === kind && move.id === events[0])
        .map(({ to }) => [this.key(to), to]);
      [states, now] = [[...new Map(targets).values()], now + units];
    }
    return states;
  }
}

/** `sources` are positions of states. Times only rise, so with none left to reach after as many units as there are states, none ever is. */
export function earliest(states, sources, isGoal) {
  const seen = new Set(sources);
  for (let [time, layer] = [0, [...seen]]; layer.length > 0; time++) {
    for (const at of layer) {
      if (isGoal(states[at])) return time;
      for (const { to } of states[at].moves) if (seen.size < seen.add(to).size) layer.push(to);
    }
    layer = layer.flatMap((at) => states[at].later ?? []).filter((at) => seen.size < seen.add(at).size);
  }
  return null;
}

/** The states that have not met the goal after each further unit are a set, which is either empty at last or comes again. */
export function latest(states, sources, isGoal) {
  if (sources.length === 0) return null;
  const earlier = new Set();
  for (let [time, entered] = [0, sources]; ; time++) {
    const layer = new Set(entered.filter((at) => !isGoal(states[at])));
    for (const at of layer) for (const { to } of states[at].moves) if (!isGoal(states[to])) layer.add(to);
    entered = [...layer].flatMap((at) => states[at].later ?? []);
    if (entered.length === 0) return time;
    if (earlier.size === earlier.add([...layer].sort().join()).size) return 'unbounded';
  }
}

const CLOSED = ['[0,0]', '[0,1]', '[1,1]', '[1,2]', '[0,2]', '[2,3]', '[1,w[', '[0,w['];
const OPEN = [']0,1]', '[0,1[', ']1,2[', ']0,w[', '[1,1]', '[0,0]', '[1,2]'];

/** A small net with intervals, its rules, and all its states. With open ends those are the states at quarters of a unit. */
export function timedCases({ kind = 'tests', hasDurations = true, hasOpenEnds = false } = {}) {
  const choices = hasOpenEnds ? OPEN : CLOSED;
  const interval = (weight) =>
    fc.oneof(
      { weight, arbitrary: fc.constant(undefined) },
      { weight: 3, arbitrary: fc.constantFrom(...choices) },
    );
  const intervals = fc.record({
    wait: interval(1),
    duration: hasDurations ? interval(2) : fc.constant(undefined),
  });
  const rules = fc.record({
    maxDim: fc.constantFrom(undefined, undefined, 1, 2),
    autoconcurrency: fc.constantFrom(true, true, false),
  });
  return fc
    .tuple(nets(kind), fc.array(intervals, { minLength: 6, maxLength: 6 }), rules)
    .map(([plain, all, own]) => {
      const net = {
        ...plain,
        transitions: plain.transitions.map((transition, at) => ({ ...transition, ...all[at] })),
      };
      const reference = new TimedReference(net, own, hasOpenEnds ? 4 : 1);
      const given = { net, rules: { ...own, time: true, onWarning: () => undefined } };
      return {
        ...given,
        reference,
        states: reference.explore(),
        [fc.toStringMethod]: () => JSON.stringify(given),
      };
    })
    .filter(({ states }) => states?.length > 8);
}
