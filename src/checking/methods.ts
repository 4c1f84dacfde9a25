import type { MethodKind } from './method.js';
import { diagramCheck } from './methods/diagram-check.js';
import { graphCheck } from './methods/graph-check.js';
import { pathFinder } from './methods/path-finder.js';
import { randomRuns } from './methods/random-runs.js';
import { scan } from './methods/scan.js';
import { shortening } from './methods/shortening.js';

/** Every way to answer a question. Of two that have had equal time, the earlier gets the turn. */
export const METHODS: MethodKind[] = [graphCheck, shortening, randomRuns, pathFinder, scan, diagramCheck];
