// The diagrams' work without its thread, which starts too slowly for property tests and cannot be disturbed at will.
import { PAUSE, SHARED_WORDS } from '../../dist/engines/symbolic/diagram-api.js';
import { DiagramWork } from '../../dist/engines/symbolic/diagram-work.js';
import { DiagramFull } from '../../dist/engines/symbolic/diagrams/diagram.js';
import { Attempt } from '../../dist/engines/symbolic/attempt.js';
import { ATTEMPT } from '../../dist/engines/symbolic/saved-diagrams.js';
import { Model } from '../../dist/semantics/model.js';
import { normalizeNet } from '../../dist/net/normalize.js';
import { resolveRules } from '../../dist/semantics/options.js';
import { skeletonOf } from '../../dist/structure/skeleton.js';
import { deserialize, serialize } from 'node:v8';

/** Made once, since recording a stack takes longer than most steps. */
const FULL = new DiagramFull();

export function modelOf(given, rules = {}) {
  const net = normalizeNet(given, { file: 'net' });
  return new Model(net, resolveRules(net, rules));
}

/**
 * Works tasks out on one attempt, under the order given or one made from `seed`. Wherever the diagram asks for room or reads its
 * clock, it is now and then found full. The attempt is then collected, or saved and restored. With no seed it is left alone. It gives a function that takes a
 * task to its end, whose `step` takes one step only.
 */
export function disturbed(model, seed, givenOrder) {
  let state = seed ?? 0;
  const random = (below) => (state = (state * 48271 + 11) % 2147483647) % below;
  const skeleton = skeletonOf(model);
  const order = skeleton.places
    .map((place) => [random(100), place])
    .sort(([a], [b]) => a - b)
    .map(([, place]) => [place]);
  // What is broken off is asked again, so the gaps must grow.
  let [untilFull, gap] = [random(20), 20];
  const disturb = () => {
    if (seed === undefined || untilFull-- > 0) return;
    untilFull = random((gap += 2));
    throw FULL;
  };
  const open = (saved, old) => {
    const attempt = new Attempt(skeleton, saved, 2 ** 26, () => undefined);
    const { diagram } = attempt;
    if (old) {
      diagram.restore(old.nodes.slice(0, old.end), 0);
      diagram.rehash();
      old.images.forEach((...entry) => diagram.images.set(...entry));
    }
    const { needRoom } = diagram;
    diagram.needRoom = (words) => (disturb(), needRoom.call(diagram, words));
    return attempt;
  };
  let attempt = open({ order: givenOrder ?? order, pass: 0 });
  const step = (key, task) => {
    try {
      const next = attempt.step(key, task);
      if (next.done) attempt.forget(key);
      return next;
    } catch (error) {
      if (!(error instanceof DiagramFull)) throw error;
      if (random(2) === 0) attempt.collect();
      else attempt = open(ATTEMPT.parse(deserialize(serialize(attempt.save()))), attempt.diagram);
      return { done: false };
    }
  };
  const solve = (key, task) => {
    for (;;) {
      const { done, value } = step(key, task);
      if (done) return value;
    }
  };
  return Object.assign(solve, { step });
}

/** Opens the work on a net. After `pause`, each call takes a single turn. */
export async function work(model, more) {
  const shared = new Int32Array(new SharedArrayBuffer(4 * SHARED_WORDS));
  const opened = new DiagramWork();
  await opened.open({ net: model.net, rules: model.rules, bytes: 2 ** 28, shared, ...more });
  return { opened, pause: () => (shared[PAUSE] = 1) };
}
