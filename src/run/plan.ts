import { Budget } from '../base/budget.js';
import type { EngineName } from '../engines/engine.js';
import { checkListable, Planner } from '../engines/planner.js';
import type { ExploreOptions } from '../engines/options.js';
import type { Model } from '../semantics/model.js';
import type { SinkKind } from '../sinks/sink.js';
import { isStaged, type Stages } from './stages.js';

/** Counting goes a whole marking at a time, so a limit up to this size is met exactly by listing instead. */
const EXACT_LIMIT = 10_000_000;

/** How a net gets to its sinks. */
export interface Plan {
  engines: EngineName[];
  /** Whether the two distinct counts are wanted. */
  distinct: boolean;
  /** Set if the explicit engine lists the cells, and does not only count them. */
  listing?: {
    /** Stages keep no checkpoint, so with them a resumed run lists from the start. */
    isStaged: boolean;
    /** Whether the counts of the whole automaton serve the sinks if the listing stops short. */
    counts: boolean;
    /** Whether a sink names the targets that a limit leaves unexplored. */
    unexplored: boolean;
    /** If a sink wants the cells for a result and not to write them: how to do without it. */
    advice?: string;
  };
  sinkBytes: number;
}

/** It refuses what cannot be done, and touches nothing. */
export function planFor(model: Model, kinds: readonly SinkKind[], options: ExploreOptions & Stages): Plan {
  const { maxCells = Infinity, workers = 1 } = options;
  const hasStages = isStaged(options);
  const needsCells = hasStages || kinds.some(({ needs }) => needs === undefined);
  const distinct = kinds.some(({ needs }) => needs === 'distinct counts');
  const lists = needsCells || distinct || maxCells <= EXACT_LIMIT;
  if (needsCells) checkListable(options, 'this output');
  const whole = new Budget(options.memory, model.net, lists);
  const engines: EngineName[] = needsCells ? ['explicit'] : new Planner(model, options).forCounting;
  const budget = engines.length > 1 ? whole.halved : whole;
  const listing = {
    isStaged: hasStages,
    counts: !needsCells && maxCells === Infinity,
    unexplored: !hasStages && kinds.some(({ marksUnexplored }) => marksUnexplored),
    advice: kinds.find(({ advice }) => advice)?.advice,
  };
  return {
    engines,
    distinct,
    listing: lists ? listing : undefined,
    sinkBytes: budget.forSinks(budget.shards(workers)),
  };
}
