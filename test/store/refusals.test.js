import { hash } from 'node:crypto';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { generate, stats } from 'hdaflow';
import { fixture, generated, hdaflow, output, read, refused, scratch, start, until } from '../support/cli.js';

const filesIn = (directory) =>
  readdirSync(directory, { recursive: true })
    .map((name) => join(directory, name))
    .filter((path) => statSync(path).isFile());

const snapshot = (directory) =>
  filesIn(directory).map((path) => `${path} ${hash('sha1', readFileSync(path))}`);

/** Asserts a refusal that leaves every byte of the directory as it was. */
async function untouched(t, directory, args, message, code) {
  const before = snapshot(directory);
  refused(t, await hdaflow([...args, '--store', directory]), message, code);
  t.deepEqual(snapshot(directory), before);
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
  file('store/store.json', JSON.stringify({ ...JSON.parse(read(file('store/store.json'))), version: 3 }));
  await untouched(t, store, ['stats', fixture('square')], /version 3.*Upgrade/);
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
  const command = ['stats', generated(file, 'kanban', 9), '--store', file('store'), '--engine', 'explicit'];
  const { child, ended } = start(command);
  await until(async () =>
    (await hdaflow(['status', file('store')])).stdout.includes(`running (process ${child.pid})`),
  );
  refused(t, await hdaflow(command), new RegExp(`locked by process ${child.pid}`), 1);
  child.kill('SIGKILL');
  await ended;
  t.regex(await output(['status', file('store')]), /broken off/);
});

const DAMAGES = {
  changed: (path, bytes) => writeFileSync(path, bytes.fill(7, bytes.length >>> 1, (bytes.length >>> 1) + 4)),
  cut: (path, bytes) => writeFileSync(path, bytes.subarray(0, bytes.length >>> 1)),
  emptied: (path) => writeFileSync(path, ''),
  missing: (path) => rmSync(path),
};

/** By kind of file, whether a store can do without it. */
const KINDS = {
  '\\.ldb$': false,
  '\\.log$': false,
  MANIFEST: false,
  CURRENT: false,
  'store.json': false,
  'status.json': true,
  LOCK: true,
  LOG$: true,
};

for (const [kind, isDispensable] of Object.entries(KINDS)) {
  test.serial(
    `damage to ${kind} ${isDispensable ? 'does no harm' : 'is found, and every byte is left as it was'}`,
    async (t) => {
      const file = scratch(t);
      const [net, options] = [generate('kanban', 4), { engine: 'explicit', maxDim: 1 }];
      const expected = await stats(net, { ...options, store: file('good') });
      for (const [name, damage] of Object.entries(DAMAGES)) {
        const store = file(name);
        cpSync(file('good'), store, { recursive: true });
        const [path] = filesIn(store)
          .filter((other) => new RegExp(kind).test(other))
          .sort((a, b) => statSync(b).size - statSync(a).size);
        if (statSync(path).size === 0 && name === 'changed') continue;
        damage(path, readFileSync(path));
        const before = snapshot(store);
        const result = await stats(net, { ...options, store }).catch((error) => error);
        if (isDispensable) t.deepEqual(result, expected);
        else t.regex(result.code, /STORE_DAMAGED|NOT_A_STORE/, `${name}: ${result.message}`);
        if (!isDispensable) t.deepEqual(snapshot(store), before, name);
      }
    },
  );
}
