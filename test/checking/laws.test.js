import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { check, explore, run, sample } from 'hdaflow';
import { read, records, scratch } from '../support/cli.js';
import { GRAMMARS, Kripke, textOf } from '../support/ctl.js';
import { cellsOf } from '../support/library.js';
import { longIf } from '../support/long.js';
import { cases, KINDS, runs } from '../support/nets.js';
import { assertReplays } from '../support/replays.js';

const SUBJECTS = [
  ...KINDS.map((kind) => [...kind, 'cells']),
  ['wide', 'st', 'cells'],
  ...['plain', 'wide', 'tests', 'memory'].map((kind) => [kind, 'st', 'markings']),
];
const enginesFor = (kind) => (kind === 'memory' ? ['explicit'] : ['explicit', 'symbolic', 'auto']);

for (const [kind, semantics, over] of SUBJECTS) {
  test.serial(
    `${longIf(kind === 'wide' || semantics === 'a-priori-step')}answers and witnesses are right on both engines (${kind}, ${semantics}, ${over})`,
    async (t) => {
      const subjects = cases(kind, semantics, over === 'markings' ? fc.constant(1) : undefined);
      const queries = fc.array(GRAMMARS[over].query, { minLength: 1, maxLength: 12, size: 'max' });
      const property = fc.asyncProperty(
        subjects,
        queries,
        fc.boolean(),
        async ({ net, rules }, asked, witness) => {
          const kripke = new Kripke(net, rules, over);
          const texts = asked.map((query) => textOf(query, net));
          for (const engine of enginesFor(kind)) {
            const { answers } = await check(net, texts, { ...(over === 'cells' && rules), engine, witness });
            asked.forEach((query, i) => {
              assert.deepEqual(answers[i], {
                ...answers[i],
                over,
                decided: true,
                value: kripke.value(query),
              });
              if (witness) kripke.assertWitness(query, answers[i]);
              assertReplays(kripke.net, kripke.rules, answers[i]);
            });
          }
        },
      );
      await t.notThrowsAsync(fc.assert(property, runs(15)));
    },
  );
}

for (const [kind, semantics] of KINDS) {
  test.serial(
    `${longIf(semantics !== 'a-priori')}filter and sample keep to the cells where a formula holds (${kind}, ${semantics})`,
    async (t) => {
      const to = scratch(t)('kept.jsonl');
      const { condition, formula } = GRAMMARS.cells;
      const property = fc.asyncProperty(
        cases(kind, semantics),
        fc.oneof(condition, formula),
        async ({ net, rules, reference }, asked) => {
          const [where, states] = [textOf(asked, net), new Kripke(net, rules, 'cells').where(asked)];
          const keyOf = ({ marking, conclist, memory }) =>
            reference.key({ marking, events: conclist.map((id, at) => ({ id, ...memory?.[at] })) });
          const kept = (await cellsOf(explore(net, rules))).filter((cell) => states.has(keyOf(cell)));
          const ids = new Set(kept.map(({ id }) => id));
          const lineOf = ({ id, starters, terminators }, keeps) =>
            `${id} ${[...starters, ...terminators].map((edge) => edge.to).filter(keeps)}`;
          for (const engine of enginesFor(kind)) {
            await run(net, [{ format: 'jsonl', to }], { ...rules, engine, filter: { where } });
            const written = records(read(to)).slice(1, -1);
            assert.deepEqual(
              written.map((cell) => lineOf(cell, () => true)).sort(),
              kept.map((cell) => lineOf(cell, (id) => ids.has(id))).sort(),
            );
            const drawn = await cellsOf(
              sample(net, { ...rules, engine, where, count: 10, onWarning: () => undefined }),
            );
            assert.equal(drawn.filter(({ id }) => ids.has(id)).length, ids.size > 0 ? 10 : 0);
          }
        },
      );
      await t.notThrowsAsync(fc.assert(property, runs(8)));
    },
  );
}
