import test from 'ava';
import { output } from '../support/cli.js';

// STATES and TRANSITIONS as the Model Checking Contest publishes them.
const PUBLISHED = [
  ['philosophers', 10, [59_049, 459_270]],
  ['referendum', 10, [59_050, 393_661]],
  ['kanban', 5, [2_546_432, 24_460_016]],
];

for (const [family, size, counts] of PUBLISHED) {
  test.serial(`${family} ${size} has the contest's markings and firings`, async (t) => {
    const stats = JSON.parse(await output(['stats', '--json'], await output(['generate', family, size])));
    t.deepEqual(stats.cellsByDim.slice(0, 2), counts);
    // Each voter waits, is voting one of two ways, or has voted one of two ways.
    if (family === 'referendum') t.is(stats.cells, 5 ** size + 2);
    if (family === 'kanban') t.is(stats.cells, 63_394_486_296);
  });
}
