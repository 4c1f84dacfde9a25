import { hash } from 'node:crypto';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { fixture, generated, hdaflow, output, read, refused, scratch, start, until } from '../support/cli.js';

const filesIn = (directory) =>
  readdirSync(directory, { recursive: true })
    .map((name) => join(directory, name))
    .filter((path) => statSync(path).isFile());

/** Asserts a refusal that leaves every byte of the directory as it was. */
async function untouched(t, directory, args, message, code) {
  const snapshot = () => filesIn(directory).map((path) => `${path} ${hash('sha1', readFileSync(path))}`);
  const before = snapshot();
  refused(t, await hdaflow([...args, '--store', directory]), message, code);
  t.deepEqual(snapshot(), before);
}

test.serial('a store of another net, other options or a newer format is refused', async (t) => {
  const file = scratch(t);
  const store = file('store');
  await output(['stats', fixture('square'), '--store', store]);
  await untouched(t, store, ['stats', fixture('mutex')], /another net, "square"/);
  await untouched(
    t,
    store,
    ['stats', fixture('square'), '--marking', 'p1=2'],
    /different version of "square"/,
  );
  await untouched(
    t,
    store,
    ['stats', fixture('square'), '--max-dim', 1],
    /other options: no --max-dim, not --max-dim 1/,
  );
  file('store/store.json', JSON.stringify({ ...JSON.parse(read(file('store/store.json'))), version: 2 }));
  await untouched(t, store, ['stats', fixture('square')], /version 2.*Upgrade/);
});

test.serial('a directory that is not a store is never written to', async (t) => {
  const file = scratch(t);
  mkdirSync(file('thesis'));
  file('thesis/main.tex', 'years of work');
  await untouched(t, file('thesis'), ['stats', fixture('square')], /not a hdaflow store/);
  refused(t, await hdaflow(['resume', file('thesis')]), /not a hdaflow store/);
  refused(t, await hdaflow(['status', file('nowhere')]), /not a hdaflow store/);
  t.deepEqual(readdirSync(file()), ['thesis']);
});

test.serial('a store in use is locked, and status still works', async (t) => {
  const file = scratch(t);
  const command = ['stats', generated(file, 'kanban', 9), '--store', file('store'), '--workers', 1];
  const { child, ended } = start(command);
  await until(async () =>
    (await hdaflow(['status', file('store')])).stdout.includes(`running (process ${child.pid})`),
  );
  refused(t, await hdaflow(command), new RegExp(`locked by process ${child.pid}`), 1);
  child.kill('SIGKILL');
  await ended;
  t.regex(await output(['status', file('store')]), /broken off/);
});

test.serial('a changed, cut or missing file of pages is found', async (t) => {
  const file = scratch(t);
  const net = generated(file, 'kanban', 4);
  await output(['stats', net, '--store', file('good')]);
  const damages = {
    changed: (path, bytes) =>
      writeFileSync(path, bytes.fill(7, bytes.length >>> 1, (bytes.length >>> 1) + 4)),
    cut: (path, bytes) => writeFileSync(path, bytes.subarray(0, bytes.length >>> 1)),
    missing: (path) => rmSync(path),
  };
  for (const [name, damage] of Object.entries(damages)) {
    cpSync(file('good'), file(name), { recursive: true });
    const [largest] = filesIn(file(name)).sort((a, b) => statSync(b).size - statSync(a).size);
    damage(largest, readFileSync(largest));
    await untouched(t, file(name), ['stats', net], /is damaged/, 1);
  }
});
