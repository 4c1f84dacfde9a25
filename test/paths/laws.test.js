import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { automaton, explore, language, replay } from 'hdaflow';
import { canonical, closed, ipomsetAlong, languageOf, mostConcurrent } from '../support/ipomsets.js';
import { cellsOf } from '../support/library.js';
import { cases, entangled, KINDS, runs } from '../support/nets.js';
import { markingKey, replay as replayOnReference } from '../support/reference.js';

const SUBJECTS = [
  ...KINDS.map(([kind, semantics]) => [`${kind} under ${semantics}`, cases(kind, semantics)]),
  ...['a-priori', 'a-priori-step'].map((semantics) => [
    `missing faces under ${semantics}`,
    entangled(semantics).filter(({ cells }) => cells),
  ]),
];
const onWarning = () => undefined;

/** For each transition: an action of its own, one that it shares, or none. */
const labellings = fc.array(fc.constantFrom('own', 'own', 'own', 'x', 'x', 'hidden'), {
  minLength: 6,
  maxLength: 6,
});

function labelled(net, labels) {
  const fields = { own: {}, x: { label: 'x' }, hidden: { invisible: true } };
  const transitions = net.transitions.map((transition, at) => ({ ...transition, ...fields[labels[at]] }));
  const actions = new Map(
    transitions.map(({ id, label = id, invisible }) => [id, invisible ? undefined : label]),
  );
  return [{ ...net, transitions }, (id) => actions.get(id)];
}

/** A path of the reference that some numbers choose, and its last cell. */
function walk(reference, choices) {
  let cell = reference.initial;
  const path = choices.flatMap((choice) => {
    const edges = reference.edges(cell);
    if (edges.length === 0) return [];
    const { kind, events, to } = edges[choice % edges.length];
    cell = to;
    return { kind, events: events.map(({ id }) => id), marking: to.marking };
  });
  return [path, cell];
}

const typed = (path) =>
  path.map(({ kind, events }) => events.map((id) => id + (kind === 'starter' ? '+' : '-')).join()).join(' ');
const choices = fc.array(fc.nat(30), { minLength: 4, maxLength: 12 });

const ACCEPTED = [
  [undefined, (cell) => cell.events.length === 0],
  ['true', () => true],
  ['p >= 1', (cell) => cell.marking.p >= 1],
];

for (const [name, subjects] of SUBJECTS) {
  test(`the language is that of all paths: ${name}`, async (t) => {
    const small = subjects.filter(({ cells }) => cells.size < 120);
    const property = async ({ net: plain, rules, reference }, labels, [accept, accepts], isMost) => {
      const [net, actionOf] = labelled(plain, labels);
      const all = languageOf(reference, actionOf, 3, accepts);
      const listed = [];
      for await (const ipomset of language(net, {
        ...rules,
        maxEvents: 3,
        accept,
        mostConcurrent: isMost,
        onWarning,
      }))
        listed.push(canonical(ipomset));
      assert.deepEqual(listed.sort(), (isMost ? mostConcurrent(all) : all).map(canonical).sort());
    };
    await t.notThrowsAsync(
      fc.assert(
        fc.asyncProperty(small, labellings, fc.constantFrom(...ACCEPTED), fc.boolean(), property),
        runs(20),
      ),
    );
  });

  test(`a run is possible just if it is a path, and then has its ipomset: ${name}`, async (t) => {
    const property = async ({ net: plain, rules, reference }, labels, numbers, [kind, choice]) => {
      const [net, actionOf] = labelled(plain, labels);
      const [path] = walk(reference, numbers);
      const replayed = await replay(net, typed(path), { ...rules, onWarning });
      assert.equal(
        typed(replayed.path.map((step) => ({ ...step, events: step.events.toSorted() }))),
        typed(path.map((step) => ({ ...step, events: step.events.toSorted() }))),
      );
      assert.ok(replayOnReference(reference, replayed.path).length > 0);
      if (reference.hasMemory) return;
      const [own, expected] = [closed(replayed.ipomset), ipomsetAlong(path, actionOf)];
      assert.deepEqual(
        { ...own, before: own.before.sort() },
        { ...expected, before: expected.before.sort() },
      );
      const { id } = net.transitions[choice % net.transitions.length];
      const [last] = replayOnReference(reference, path);
      const isEdge = reference
        .edges(last)
        .some((edge) => edge.kind === kind && edge.events.map((each) => each.id).join() === id);
      const { possible, obstacle } = await replay(
        net,
        [...path, { kind, events: [id] }].map(({ kind, events }) => ({ kind, events })),
        { ...rules, onWarning },
      );
      assert.equal(possible, isEdge);
      assert.ok(isEdge || (obstacle.position === path.length + 1 && obstacle.reason.length > 0));
    };
    const move = fc.tuple(fc.constantFrom('starter', 'starter', 'terminator'), fc.nat(11));
    await t.notThrowsAsync(
      fc.assert(fc.asyncProperty(subjects, labellings, choices, move, property), runs(40)),
    );
  });

  test(`a compact run is a path to the same cell, in which no start can come earlier by itself: ${name}`, async (t) => {
    const property = async ({ net, rules, reference }, numbers) => {
      const [given] = walk(reference, numbers);
      const [plain, { path }] = [
        await replay(net, typed(given), { ...rules, onWarning }),
        await replay(net, typed(given), { ...rules, compact: true, onWarning }),
      ];
      assert.ok(replayOnReference(reference, path).length > 0);
      const cellOf = ({ marking, conclist, memory } = {}) => ({ marking, conclist, memory });
      assert.deepEqual(cellOf(path.at(-1)), cellOf(plain.path.at(-1)));
      if (net.transitions.some((each) => each.inhibitors || each.reads)) return;
      for (let at = 1; at < path.length; at++) {
        if (path[at].kind !== 'starter' || path[at - 1].kind !== 'terminator') continue;
        const [before] = replayOnReference(reference, path.slice(0, at - 1));
        assert.ok(
          !reference.starters(before).some(({ events }) => events[0].id === path[at].events[0]),
          typed(path),
        );
      }
    };
    await t.notThrowsAsync(fc.assert(fc.asyncProperty(subjects, choices, property), runs(30)));
  });

  test(`a walk by hand meets the cells, edges and faces of the stream: ${name}`, async (t) => {
    const property = async ({ net, rules, reference }) => {
      const options = { ...rules, onWarning };
      const [byHand, streamed] = [await automaton(net, options), await cellsOf(explore(net, options))];
      const lines = (edges) => edges.map(({ events, to }) => `${events} ${to.id ?? to}`).sort();
      assert.equal(markingKey(byHand.initial.marking), markingKey(reference.initial.marking));
      for (const cell of streamed) {
        assert.deepEqual(lines(byHand.edges(cell)), lines([...cell.starters, ...cell.terminators]));
        const faces = byHand.faces(cell);
        const singles = cell.terminators.filter(({ events }) => events.length === 1).map(({ to }) => to);
        assert.deepEqual(new Set(faces.flatMap(({ upper }) => upper?.id ?? [])), new Set(singles));
        for (const { lower } of faces)
          assert.ok(!lower || byHand.edges(lower).some(({ to }) => to.id === cell.id));
        for (const { id } of streamed.filter(({ starters }) => starters.some(({ to }) => to === cell.id)))
          assert.ok(faces.some(({ lower }) => lower?.id === id));
      }
    };
    await t.notThrowsAsync(fc.assert(fc.asyncProperty(subjects, property), runs(8)));
  });
}
