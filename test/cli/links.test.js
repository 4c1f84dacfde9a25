// `..` after a link leads where the system says, and not where the text seems to.
import { existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import test from 'ava';
import { fixture, hdaflow, output, read, records, refused, scratch } from '../support/cli.js';

const NET = 'tr t p -> q  pl p (1)';

function linked(t) {
  const file = scratch(t);
  mkdirSync(file('runs/42'), { recursive: true });
  symlinkSync('runs/42', file('now'));
  return [file, (name) => `${file('now')}/../${name}`];
}

test.serial('an output replaces the file that it names, and no other', async (t) => {
  const [file, above] = linked(t);
  file('runs/n.net', 'old');
  await output(['parse', file('n.net', NET), '-o', above('n.net')]);
  t.is(read(file('n.net')), NET);
  t.regex(read(file('runs/n.net')), /^tr t/m);
  refused(
    t,
    await hdaflow(['parse', file('runs/n.net'), '-o', above('n.net')]),
    /both an input and an output/,
  );
  symlinkSync('now/../n.net', file('alias.net'));
  refused(
    t,
    await hdaflow(['parse', file('runs/n.net'), '-o', file('alias.net')]),
    /both an input and an output/,
  );
});

test.serial('so does a resumed run, and a store lies where its name says', async (t) => {
  const [file, above] = linked(t);
  file('cells.jsonl', 'mine');
  await hdaflow([
    'explore',
    fixture('square'),
    '--max-cells',
    3,
    '--store',
    above('store'),
    '-o',
    above('cells.jsonl'),
  ]);
  await output(['resume', above('store')]);
  t.deepEqual([read(file('cells.jsonl')), existsSync(file('store'))], ['mine', false]);
  t.like(records(read(file('runs/cells.jsonl'))).at(-1), { complete: true, cells: 9 });
  t.true(readdirSync(file('runs/store')).includes('store.json'));
});
