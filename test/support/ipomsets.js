// Ipomsets by their definition: every path is followed, and every bijection is tried. It shares no code with the engine.
import { subsets } from './reference.js';

const permutations = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((item, at) => permutations(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));

export function closed({ events, before, running }) {
  const pairs = new Set(before.map(String));
  for (const y of events.keys())
    for (const x of events.keys())
      for (const z of events.keys())
        if (pairs.has(`${x},${y}`) && pairs.has(`${y},${z}`)) pairs.add(`${x},${z}`);
  return { events, running, before: [...pairs].map((pair) => pair.split(',').map(Number)) };
}

/** The ipomset under each numbering of its events. */
const images = ({ events, before, running }) =>
  permutations([...events.keys()]).map((order) => ({
    kinds: order.map((x) => events[x] + (running.includes(x) ? '•' : '')).join(),
    pairs: before.map(([x, y]) => `${order.indexOf(x)}<${order.indexOf(y)}`).sort(),
  }));

/** Equal for isomorphic ipomsets. */
export const canonical = (ipomset) =>
  images(closed(ipomset))
    .map(({ kinds, pairs }) => `${kinds} ${pairs}`)
    .sort()[0];

export function mostConcurrent(ipomsets) {
  const all = ipomsets.map(images);
  const isBelow = ([p], qs) =>
    qs.some(
      (q) =>
        q.kinds === p.kinds &&
        p.pairs.length < q.pairs.length &&
        p.pairs.every((pair) => q.pairs.includes(pair)),
    );
  const sorted = (ipomset) => ipomset.events.toSorted().join();
  return ipomsets.filter(
    (q, at) => !ipomsets.some((p, other) => sorted(p) === sorted(q) && isBelow(all[other], all[at])),
  );
}

/** The ipomset of a path of labels, in which the oldest copy ends. `actionOf` gives nothing for a hidden event. */
export function ipomsetAlong(path, actionOf) {
  const [events, before, ended, open] = [[], [], [], []];
  for (const { kind, events: ids } of path)
    for (const id of ids.filter(actionOf)) {
      if (kind === 'terminator')
        ended.push(
          open.splice(
            open.findIndex((each) => each.id === id),
            1,
          )[0].x,
        );
      else {
        before.push(...ended.map((x) => [x, events.length]));
        open.push({ id, x: events.push(actionOf(id)) - 1 });
      }
    }
  return { events, before, running: open.map(({ x }) => x) };
}

/** The distinct ipomsets of at most `most` events, of the paths to the cells that are accepted. */
export function languageOf(reference, actionOf, most, accepts) {
  const [found, seen] = [new Map(), new Set()];
  const pending = [{ cell: reference.initial, events: [], before: [] }];
  for (const { cell, events, before } of pending) {
    const tags = cell.events.map((event) => `${reference.eventKey(event)}@${event.x}`).sort();
    if (seen.size === seen.add(`${reference.key(cell)} ${tags} ${events} ${before.join(' ')}`).size) continue;
    const running = cell.events.flatMap(({ x }) => x ?? []);
    if (accepts(cell)) found.set(canonical({ events, before, running }), { events, before, running });
    for (const {
      events: [event],
      to,
    } of reference.starters(cell)) {
      const action = actionOf(event.id);
      const ended = [...events.keys()].filter((x) => !running.includes(x));
      if (!action) pending.push({ cell: to, events, before });
      else if (events.length < most)
        pending.push({
          cell: { ...to, events: [...cell.events, { ...event, x: events.length }] },
          events: [...events, action],
          before: [...before, ...ended.map((x) => [x, events.length])],
        });
    }
    const targets = new Set(reference.terminators(cell).map(({ to }) => reference.key(to)));
    for (const to of subsets(cell.events).map((part) => reference.after(cell, part)))
      if (targets.has(reference.key(to))) pending.push({ cell: to, events, before });
  }
  return [...found.values()];
}
