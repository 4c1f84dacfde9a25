import { Budget } from '../base/budget.js';
import type { Count } from '../base/count.js';
import { badUsage, quote } from '../base/errors.js';
import type { Stop } from '../base/stop.js';
import type { Counted } from '../cells/counts.js';
import { endlessEventIn } from '../semantics/finiteness.js';
import type { Model } from '../semantics/model.js';
import type { EngineName } from './engine.js';
import type { ExploreOptions } from './options.js';
import { obstacleIn } from './symbolic/findings.js';

/** Up to so many cells, going through them all is quicker than a diagram; and up to the second, than one that has lost the race to count. */
const [FEW_CELLS, SOME_CELLS] = [50_000, 3_000_000];

/** Every choice between the engines is made here. */
export class Planner {
  /** `--max-cells` and `--expander` are about the explicit pipeline, so they choose it. */
  readonly mayUseDiagrams: boolean;
  readonly mustUseDiagrams: boolean;

  /** It refuses what the engine that the user has chosen cannot take. */
  constructor(
    private readonly model: Model,
    private readonly options: ExploreOptions,
  ) {
    const { engine, maxCells, expander } = options;
    const obstacle = obstacleIn(model);
    this.mustUseDiagrams = engine === 'symbolic';
    this.mayUseDiagrams = engine !== 'explicit' && (maxCells ?? expander ?? obstacle) === undefined;
    if (this.mustUseDiagrams && obstacle)
      throw badUsage(
        `the symbolic engine cannot take ${obstacle}, as in net ${quote(model.net.id)}. Use --engine auto`,
      );
  }

  /** The engines that work side by side on formulas. */
  get forChecking(): EngineName[] {
    if (this.mustUseDiagrams) return ['symbolic'];
    const { hasRoomForBoth } = new Budget(this.options.memory, this.model.net, false);
    return this.mayUseDiagrams && hasRoomForBoth ? ['explicit', 'symbolic'] : ['explicit'];
  }

  /** The same for a run that needs only counts. */
  get forCounting(): EngineName[] {
    return !this.mustUseDiagrams && endlessEventIn(this.model) ? ['explicit'] : this.forChecking;
  }

  /** Whether to take a set of cells from a diagram, given how counting them went. Looking at their `shape` takes far longer than listing them. */
  prefersDiagrams(
    { stats, isSymbolic }: Pick<Counted, 'isSymbolic'> & { stats: { complete: boolean; cells: Count } },
    purpose: 'shape' | 'listing',
  ): boolean {
    const most = isSymbolic || purpose === 'shape' ? FEW_CELLS : SOME_CELLS;
    return this.mustUseDiagrams || (this.mayUseDiagrams && stats.complete && stats.cells > most);
  }

  /** Whether the explicit engine takes over from diagrams that have stopped for this reason. */
  fallsBack(stop: Stop | undefined): boolean {
    return stop?.reason === 'memory-limit' && !this.mustUseDiagrams;
  }
}

export function checkListable({ engine }: ExploreOptions, what: string): void {
  if (engine === 'symbolic')
    throw badUsage(`the symbolic engine only counts, and ${what} needs the cells listed. Use --engine auto`);
}
