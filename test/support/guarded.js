// Random guarded nets, their graphs, and the four ways in which two graphs can look alike. It shares no code with the reductions.
import fc from 'fast-check';

const PLACES = 6;
const place = fc.nat(PLACES - 1);
const weight = fc.constantFrom(1, 1, 1, 1, 2);
const arcs = (...lengths) =>
  fc
    .constantFrom(...lengths)
    .chain((length) => fc.array(fc.tuple(place, weight), { minLength: length, maxLength: length }));
const transition = fc.record({
  inputs: arcs(1, 1, 1, 2),
  outputs: arcs(0, 1, 1, 1, 1, 2),
  reads: arcs(0, 0, 0, 0, 0, 1),
  inhibitors: arcs(0, 0, 0, 0, 0, 1),
});

/** The last place copies the arcs of the first, so that it is a twin. Capacities become guards of the transitions that fill a place. */
function guarded({ inputs, outputs, reads, inhibitors }, capacities, hasTwin) {
  const guards = [];
  const effect = [];
  for (let place = 0; place < PLACES; place++) {
    const on = (list, which = place) => list.filter(([at]) => at === which).map(([, tokens]) => tokens);
    const total = (list) => on(list, hasTwin && place === PLACES - 1 ? 0 : place).reduce((a, b) => a + b, 0);
    const gain = total(outputs) - total(inputs);
    const least = Math.max(total(inputs), ...on(reads));
    const room = gain > 0 ? capacities[place] - gain : Infinity;
    const most = Math.min(room, ...on(inhibitors).map((tokens) => tokens - 1));
    if (least > 0 || most < Infinity) guards.push({ place, least, most });
    if (gain !== 0) effect.push([place, gain]);
  }
  return { guards, effect };
}

const each = (arbitrary) => fc.array(arbitrary, { minLength: PLACES, maxLength: PLACES });

/** Bounded nets with weights, tests and capacities. The first transition may come again with further tests. */
export const guardedNets = fc
  .record({
    tokens: each(fc.constantFrom(0, 0, 0, 1, 1, 2)),
    room: each(fc.constantFrom(...Array(9).fill(Infinity), 1)),
    transitions: fc.array(transition, { minLength: 3, maxLength: 7, size: 'max' }),
    again: fc.option(transition, { freq: 2 }),
    hasTwin: fc.constantFrom(false, false, true),
  })
  .map(({ tokens, room, transitions, again, hasTwin }) => {
    const capacities = tokens.map((count, at) => count + room[at]);
    const copies = again ? [{ ...transitions[0], reads: again.inputs, inhibitors: again.inhibitors }] : [];
    return {
      initial: Float64Array.from(tokens),
      transitions: [...transitions, ...copies].map((one) => guarded(one, capacities, hasTwin)),
    };
  })
  .filter((net) => graphOf(net, [])?.length > 2);

export const observedPlaces = fc.uniqueArray(place, { minLength: 1, maxLength: 2 });

export const isEnabled = ({ guards }, tokens) =>
  guards.every(({ place, least, most }) => least <= tokens[place] && tokens[place] <= most);

export function after({ effect }, tokens) {
  const next = [...tokens];
  for (const [place, gain] of effect) next[place] += gain;
  return next;
}

/** The states, with the initial one first. Each has its tokens, those of some places as its label, and its successors. */
export function graphOf({ initial, transitions }, observed, most = 80) {
  const states = new Map();
  const stateOf = (tokens) => {
    const key = String(tokens);
    if (!states.has(key)) states.set(key, { tokens, label: String(observed.map((place) => tokens[place])) });
    return states.get(key);
  };
  stateOf([...initial]);
  for (const state of states.values()) {
    if (states.size > most) return undefined;
    const enabled = transitions.filter((one) => isEnabled(one, state.tokens));
    state.next = enabled.map((one) => stateOf(after(one, state.tokens)));
  }
  return [...states.values()];
}

const setOf = (items) => String([...new Set(items)].sort());

/** The states that some can reach within those that `stays` accepts. */
function closure(states, stays) {
  const all = new Set(states);
  for (const state of all) for (const next of state.next.filter(stays)) all.add(next);
  return [...all];
}

/** Whether a maximal path stays within a closure: it ends there, or goes round. */
function canStay(states) {
  const left = new Set(states);
  for (let size; size !== left.size;) {
    size = left.size;
    for (const state of left)
      if (state.next.length > 0 && !state.next.some((next) => left.has(next))) left.delete(state);
  }
  return left.size > 0;
}

/** Splits the states by what `signature` says of them until nothing changes, and says whether the initial ones stay together. */
function staysTogether(left, right, signature) {
  const states = [...left, ...right];
  let blocks = new Map(states.map((state) => [state, state.label]));
  for (let count; count !== new Set(blocks.values()).size;) {
    count = new Set(blocks.values()).size;
    const blockOf = Map.prototype.get.bind(blocks);
    const texts = states.map((state) => `${blockOf(state)} ${signature(state, blockOf)}`);
    blocks = new Map(states.map((state, at) => [state, texts.indexOf(texts[at])]));
  }
  return blocks.get(left[0]) === blocks.get(right[0]);
}

function haveSameSequences(left, right) {
  const all = [...left, ...right];
  const seen = new Set();
  const pairs = [[[left[0]], [right[0]]]];
  for (const pair of pairs) {
    const { label } = pair[0][0];
    const sides = pair.map((states) => closure(states, (state) => state.label === label));
    const key = sides.map((states) => setOf(states.map((state) => all.indexOf(state)))).join(';');
    if (seen.has(key)) continue;
    seen.add(key);
    const exits = sides.map((states) =>
      states.flatMap(({ next }) => next).filter((to) => to.label !== label),
    );
    const [labels, others] = exits.map((states) => states.map((state) => state.label));
    if (setOf(labels) !== setOf(others) || canStay(sides[0]) !== canStay(sides[1])) return false;
    for (const next of new Set(labels))
      pairs.push(exits.map((states) => states.filter((state) => state.label === next)));
  }
  return left[0].label === right[0].label;
}

/** From the weakest to the strongest. */
export const EQUIVALENCES = {
  'the same markings': (left, right) =>
    setOf(left.map(({ label }) => `(${label})`)) === setOf(right.map(({ label }) => `(${label})`)),
  'the same sequences, up to repetition': haveSameSequences,
  'the same branching, up to repetition': (left, right) =>
    staysTogether(left, right, (state, blockOf) => {
      const isInert = (other) => blockOf(other) === blockOf(state);
      const inside = closure([state], isInert);
      const exits = inside.flatMap(({ next }) => next).filter((other) => !isInert(other));
      return `${canStay(inside)} ${setOf(exits.map((other) => `(${blockOf(other)})`))}`;
    }),
  'the same steps': (left, right) =>
    staysTogether(left, right, ({ next }, blockOf) => setOf(next.map((other) => `(${blockOf(other)})`))),
};
