import type { MethodKind } from './method.js';
import { delays } from './methods/delays.js';
import { diagramCheck } from './methods/diagram-check.js';
import { equationCheck } from './methods/equation-check.js';
import { graphCheck } from './methods/graph-check.js';
import { growth } from './methods/growth.js';
import { localCheck } from './methods/local-check.js';
import { pathFinder } from './methods/path-finder.js';
import { productSearch } from './methods/product-search.js';
import { randomLassos } from './methods/random-lassos.js';
import { randomRuns } from './methods/random-runs.js';
import { reducedDiagrams } from './methods/reduced-diagrams.js';
import { scan } from './methods/scan.js';
import { shortening } from './methods/shortening.js';
import { tokenRuns } from './methods/token-runs.js';

/** Every way to answer a question. Of two that have had equal time, the earlier gets the turn. */
export const METHODS: MethodKind[] = [
  graphCheck,
  productSearch,
  delays,
  shortening,
  growth,
  tokenRuns,
  localCheck,
  randomRuns,
  randomLassos,
  pathFinder,
  scan,
  equationCheck,
  diagramCheck,
  reducedDiagrams,
];
