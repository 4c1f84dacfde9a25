import test from 'ava';
import { read, ROOT, shell } from './support/cli.js';

for (const page of [
  'README.md',
  'docs/analysis.md',
  'docs/checking.md',
  'docs/comparing.md',
  'docs/runs.md',
  'docs/time.md',
  'docs/without-states.md',
]) {
  test.serial(`the examples in ${page} print what they say`, async (t) => {
    const examples = [...read(`${ROOT}/${page}`).matchAll(/^\$ (hdaflow .*)\n([^$`]*)/gm)];
    t.true(examples.length > 0);
    for (const [, command, printed] of examples) t.is((await shell(command, ROOT)).stdout, printed);
  });
}
