import type { Digest } from '../../../logic/formula.js';
import type { Finding } from '../findings.js';

/** What all tasks on one diagram share. Below `tasks`, each has a sheet of its own. */
type Shared = 'reachable' | 'cells' | 'vertices' | 'joint terminators' | 'rounds' | 'existence' | 'tasks';

/** The steps of a task. */
type Operation = 'source' | 'operand' | 'image' | 'closure' | 'pairs' | 'seeds' | 'so far' | 'round' | 'path';
type Measure = 'automaton' | 'size' | 'dimension' | 'polynomial' | 'events' | 'deadline';
type Faces = 'faces' | `${'lower' | 'upper' | 'missing' | 'further'} faces` | 'joint';

/**
 * Tells the parts of one worksheet apart. A store saves results under these keys, so a task that gives a key another
 * meaning needs a new version of the saved diagrams.
 */
export type Key = Shared | Operation | Measure | Faces | Finding | Digest | number;
