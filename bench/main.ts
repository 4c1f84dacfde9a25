import { availableParallelism, cpus } from 'node:os';
import { maximal, products, readArcs, semantics } from './automata.js';
import { formulas, properties, verdicts } from './checking.js';
import { cluster } from './cluster.js';
import { comparing } from './comparing.js';
import { answered, engines } from './engines.js';
import { need } from './measure.js';
import { chains, memories, reading } from './chains.js';
import { sinks, spill } from './memory.js';
import { release } from './release.js';
import { stopping } from './stopping.js';
import { classes } from './time.js';
import { alone, cells, markings, startup } from './speed.js';

/** Each suite, and the nets that it takes unless some are given. */
const SUITES = {
  markings: [markings, 'kanban:5', 'philosophers:13', 'referendum:13'],
  cells: [cells, 'philosophers:9'],
  answered: [answered, 'kanban:20', 'philosophers:1000', 'referendum:500'],
  engines: [engines, 'kanban:5', 'philosophers:9', 'counter:1000000'],
  semantics: [semantics, 'ring:100', 'ring:200', 'ring:400'],
  products: [products, '1', '2', '3'],
  'read-arcs': [readArcs],
  maximal: [maximal, 'kanban:5', 'philosophers:100', 'ring:200'],
  formulas: [formulas],
  properties: [properties],
  verdicts: [verdicts],
  classes: [classes, 'crossing:5', 'cycles:6'],
  startup: [startup, 'philosophers:2'],
  alone: [alone, 'philosophers:13'],
  spill: [spill, 'referendum:15'],
  sinks: [sinks, 'philosophers:9'],
  chains: [chains, 'philosophers:9'],
  memories: [memories, 'philosophers:9'],
  reading: [reading, 'philosophers:20000'],
  cluster: [cluster, 'kanban:5'],
  stopping: [stopping],
  comparing: [comparing, 'philosophers:7', 'philosophers:8', 'philosophers:9'],
  release: [release, 'philosophers:8', 'kanban:2'],
} as const;

const [suites, ...given] = process.argv.slice(2);
need('/usr/bin/time');
console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}`);
for (const name of suites.split(',')) {
  if (!Object.hasOwn(SUITES, name))
    throw new Error(`There is no suite ${name}. Choose from ${Object.keys(SUITES).join(', ')}`);
  const [suite, ...defaults] = SUITES[name as keyof typeof SUITES];
  await suite(given.length > 0 ? given : defaults, Number(process.env.ROUNDS ?? 3));
}
