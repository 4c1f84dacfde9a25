// The automaton as a diagram, against the reference. Every sweep is broken off at random, and collected or saved.
import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { asEdges, pathOf } from '../../../dist/cells/paths.js';
import { Concurrency } from '../../../dist/cells/concurrency.js';
import { Members } from '../../../dist/engines/symbolic/cells/members.js';
import { layersOf } from '../../../dist/engines/symbolic/diagrams/layers.js';
import { FINDERS, started } from '../../../dist/engines/symbolic/finders.js';
import { countsFrom, findingsFor } from '../../../dist/engines/symbolic/findings.js';
import { disturbed, modelOf } from '../../support/diagrams.js';
import { longIf } from '../../support/long.js';
import { cases, entangled, KINDS, netOf, runs, SEMANTICS } from '../../support/nets.js';
import { byDimension, Reference, replay } from '../../support/reference.js';

function assertAgreement({ net, rules, reference, cells }, seed) {
  const model = modelOf(net, rules);
  const { places, transitions } = model.labels;
  const [solve, found] = [disturbed(model, seed), {}];
  for (const name of [...findingsFor(model, true), 'maximal', 'concurrency'])
    found[name] = solve(name, (automaton, sheet) => FINDERS[name](automaton, sheet, found));
  const { distinctConclists, distinctMarkings } = found;
  assert.deepEqual(
    { cells: cells.size, ...countsFrom(model, found), distinctConclists, distinctMarkings },
    reference.stats(cells),
  );

  const all = [...cells.values()];
  const conclists = all.map(({ events }) => events.map(({ id }) => id).sort());
  assert.deepEqual(
    solve('started', (automaton, sheet) => started(automaton, sheet, 'cells'))
      .map((event) => transitions[event])
      .sort(),
    [...new Set(conclists.flat())].sort(),
  );
  const pairs = [];
  Concurrency.ofMasks(found.concurrency).forEachPair((a, b) =>
    pairs.push([transitions[a], transitions[b]].sort().join()),
  );
  const together = conclists.flatMap((ids) =>
    ids.flatMap((a, i) => ids.slice(i + 1).map((b) => `${a},${b}`)),
  );
  assert.deepEqual(pairs.sort(), [...new Set(together)].sort());

  const membersOf = (set) =>
    solve(`members of ${set}`, function* (automaton) {
      const { levels, sheet } = yield* automaton.space();
      const root = yield* automaton[set]();
      const members = new Members(root === 0 ? [] : layersOf(sheet.diagram, root));
      const inTurn = Array.from({ length: members.size }, (_, rank) =>
        levels.cellOf(rank === 0 ? members.at(0) : members.next()),
      );
      inTurn.forEach((cell, rank) => assert.deepEqual(levels.cellOf(members.at(rank)), cell));
      return inTurn;
    });
  const keyOf = ({ marking, events }) =>
    reference.key({
      marking: Object.fromEntries(marking.map(([place, tokens]) => [places[place], tokens])),
      events: events.map((event) => ({ id: transitions[event] })),
    });
  const members = membersOf('cells');
  assert.deepEqual(members.map(keyOf).sort(), [...cells.keys()].sort());
  const upperFaces = new Set(
    all.flatMap(({ edges }) =>
      edges.filter(({ kind }) => kind === 'terminator').map(({ to }) => reference.key(to)),
    ),
  );
  const maximal = all.filter(
    (cell) => !upperFaces.has(reference.key(cell)) && cell.edges.every(({ kind }) => kind !== 'starter'),
  );
  assert.deepEqual(membersOf('maximal').map(keyOf).sort(), maximal.map((cell) => reference.key(cell)).sort());
  assert.deepEqual(found.maximal, maximal.length > 0 ? byDimension(maximal) : []);

  for (const cell of [members[seed % members.length], members.at(-1)]) {
    const moves = solve(`path to ${keyOf(cell)}`, (automaton) => automaton.pathTo(cell));
    assert.deepEqual(
      replay(reference, pathOf(model, asEdges(model, moves))).map((end) => reference.key(end)),
      [keyOf(cell)],
    );
  }
}

for (const [kind, semantics] of KINDS.filter(([kind]) => kind !== 'memory')) {
  // The quick tests meet the partial automata in the entangled nets below.
  test(`${longIf(semantics !== 'a-posteriori')}counts, cells, maximal cells, pairs and paths are those of the reference (${kind}, ${semantics})`, (t) => {
    t.notThrows(() => fc.assert(fc.property(cases(kind, semantics), fc.nat(), assertAgreement), runs(80)));
  });
}

for (const semantics of ['a-priori', 'a-priori-step']) {
  test(`long: so are they where joint terminators abound (${semantics})`, (t) => {
    t.notThrows(() => fc.assert(fc.property(entangled(semantics), fc.nat(), assertAgreement), runs(60)));
  });
}

test('in dimension 1, an inhibitor arc holds in every semantics although no test lasts under st', (t) => {
  const inhibitors = ['q', 'u'].map((place) => ({ place, weight: 1 }));
  const net = netOf({ p: 3, q: 0, u: 0 }, { f: ['p > q', { inhibitors }], c: 'p >' });
  for (const semantics of SEMANTICS) {
    const rules = { semantics, maxDim: 1 };
    const reference = new Reference(net, rules);
    t.notThrows(() => assertAgreement({ net, rules, reference, cells: reference.explore() }, 1));
  }
});

test('a transition with no input starts as often as the rules allow, even if the diagram fills up midway', (t) => {
  const plain = netOf({ p: 1, q: 0 }, { a: 'p > q', idle: '>', rest: '>' });
  const bounded = netOf(
    { p: 0, q: 0 },
    { fill: '> p', once: ['> q', { inhibitors: [{ place: 'q', weight: 2 }] }] },
  );
  Object.assign(bounded.places[0], { capacity: 2 });
  Object.assign(bounded.places[1], { capacity: 3 });
  const subjects = [
    [plain, { semantics: 'a-posteriori', maxDim: 3 }, 100],
    ...SEMANTICS.map((semantics) => [bounded, { semantics }, 5]),
  ];
  for (const [net, rules, seeds] of subjects) {
    const reference = new Reference(net, rules);
    const cells = reference.explore();
    for (let seed = 0; seed < seeds; seed++)
      t.notThrows(() => assertAgreement({ net, rules, reference, cells }, seed));
  }
});
