// Spot (spot.lre.epita.fr) knows LTL independently of both the checker and the reference.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { check } from 'hdaflow';
import { installed, lines } from '../support/cli.js';
import { Kripke, tagged } from '../support/ctl.js';
import {
  assertLtlWitness,
  everyWordNet,
  holdsOnLasso,
  judgeOf,
  ltlOver,
  ltlValue,
  textOf,
  wordNet,
} from '../support/ltl.js';
import { runs } from '../support/nets.js';

const LTLFILT = [process.env.SPOT && join(process.env.SPOT, 'ltlfilt'), installed('ltlfilt')].find(
  (path) => path && existsSync(path),
);
const withSpot = LTLFILT
  ? test.serial
  : (title, body) => test.serial.skip(`${title} (skipped: ltlfilt is neither on PATH nor in $SPOT)`, body);

const ATOMS = ['a', 'b', 'c'];
const ENGINES = ['explicit', 'symbolic', 'auto'];
const atom = tagged('nonzero', tagged('place', fc.constantFrom(...ATOMS)));
const condition = fc.oneof({ weight: 8, arbitrary: atom }, tagged('!', atom), tagged('true false'));
const drawn = (arbitrary, count) => fc.sample(arbitrary, { ...runs(count), unbiased: true });
const kripkeOf = (net) => new Kripke(net, {}, 'markings');

/** For each formula, whether it passes a filter. `textOf` puts all operands in parentheses, so Spot reads it alike. */
function passing(filter, formulas) {
  const input = formulas.map((formula) => `${textOf(formula)}\n`).join('');
  const { status, stdout, stderr, error } = spawnSync(LTLFILT, [filter, '--format=%L'], {
    input,
    encoding: 'utf8',
  });
  // Like grep, it exits with 1 if nothing passes.
  if (status !== 0 && status !== 1) throw error ?? new Error(stderr);
  const numbers = new Set(lines(stdout).map(Number));
  return formulas.map((_, index) => numbers.has(index + 1));
}

/** Words with formulas and Spot's verdicts. A word without a `start` ends in a deadlock, which repeats its last letter. */
function* words() {
  const letters = fc.array(fc.subarray(ATOMS), { minLength: 1, maxLength: 6 });
  const formulas = fc.array(ltlOver(condition, 7), { minLength: 40, maxLength: 40 });
  for (const [word, back, asked] of drawn(fc.tuple(letters, fc.option(fc.nat(5)), formulas), 40)) {
    const start = back === null ? word.length - 1 : back % word.length;
    const spelt = word.map((letter) =>
      ATOMS.map((each) => (letter.includes(each) ? each : `!${each}`)).join('&'),
    );
    const text = [...spelt.slice(0, start), `cycle{${spelt.slice(start).join(';')}}`].join(';');
    const net = wordNet(ATOMS, word, back === null ? undefined : start);
    yield { net, text, start, asked, values: passing(`--accept-word=${text}`, asked) };
  }
}

/** Few random formulas are valid, so those are drawn from many. */
function validities() {
  const [small, large] = [ltlOver(condition, 3), ltlOver(condition, 6)];
  const pool = drawn(fc.oneof(large, tagged('-> || <->', small, small)), 3000);
  const isValid = passing('--equivalent-to=1', pool);
  const [valid, others] = [true, false].map((value) =>
    pool.filter((_, i) => isValid[i] === value).slice(0, 200),
  );
  return {
    net: everyWordNet(ATOMS),
    text: 'every word',
    asked: [...valid, ...others].map((formula) => ['X', formula]),
    values: [...valid.map(() => true), ...others.map(() => false)],
  };
}

const assertAgrees = (t, { text, asked, values }, valueOf, who) =>
  t.deepEqual(
    asked.filter((formula, i) => valueOf(formula, i) !== values[i]).map((formula) => textOf(formula)),
    [],
    `${who} on ${text}`,
  );

async function assertChecked(t, subject) {
  const { net, asked } = subject;
  const [kripke, texts] = [kripkeOf(net), asked.map((formula) => textOf(formula))];
  for (const engine of ENGINES) {
    const { answers } = await check(net, texts, { engine, witness: true });
    assertAgrees(t, subject, (_, i) => answers[i].value, engine);
    asked.forEach((formula, i) => assertLtlWitness(kripke, formula, answers[i]));
  }
}

withSpot('long: a net with one run satisfies what Spot says of its word', async (t) => {
  for (const word of words()) await assertChecked(t, word);
});

withSpot('long: a net that spells every word satisfies what Spot finds valid', async (t) => {
  await assertChecked(t, validities());
});

withSpot('long: the reference agrees with Spot', (t) => {
  for (const subject of [...words(), validities()]) {
    const [kripke, { start, values }] = [kripkeOf(subject.net), subject];
    assertAgrees(t, subject, (formula) => ltlValue(kripke, formula), 'the tableau');
    if (start === undefined) t.true(values.includes(true) && values.includes(false));
    else
      assertAgrees(
        t,
        subject,
        (formula) => holdsOnLasso(formula, kripke.states, start, judgeOf(kripke)),
        'the lasso',
      );
  }
});
