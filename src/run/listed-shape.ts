import type { Shape } from '../analysis/analysis.js';
import { homology, homologyLimit, tooLarge } from '../analysis/homology.js';
import { MaximalSink } from '../analysis/maximal.js';
import { usableMemory } from '../base/budget.js';
import { grouped, type Count } from '../base/count.js';
import type { Stop } from '../base/stop.js';
import { Concurrency } from '../cells/concurrency.js';
import { MANY_CELLS } from '../engines/explicit/local-search.js';
import type { SinkOutput } from '../sinks/files/outputs.js';
import { hasSpools } from '../sinks/numbering/numbered-sink.js';
import type { AnalyzeOptions, Wishes } from './analyze-options.js';
import type { Input } from './input/input.js';
import { gather, type Gathered } from './gather.js';

const TOO_MANY = `the automaton has more than ${grouped(MANY_CELLS)} cells to list, and no decision diagram has found them soon; --maximal keeps at it`;

/** What a listing of all cells is for. */
interface ListingPlan {
  /** The most cells that it takes, if it is wanted and they are not known to be more. */
  homology?: number;
  maximal: boolean;
  concurrency: boolean;
  /** The reasons for what it does not do. */
  leftOut: Shape['leftOut'];
}

/** For the wishes that are still open. `cells` is 0 if they have not been counted. */
export function listingPlan(wishes: Wishes, cells: Count, { memory }: AnalyzeOptions): ListingPlan {
  const most = homologyLimit(usableMemory(memory));
  const isDone = (wish: Wishes['maximal'], limit: number): boolean =>
    wish === 'required' || (wish === 'if cheap' && cells <= limit);
  const limit = wishes.mostListed ?? MANY_CELLS;
  const [maximal, concurrency] = [isDone(wishes.maximal, limit), isDone(wishes.concurrency, limit)];
  return {
    homology: wishes.homology && cells <= most ? most : undefined,
    maximal,
    concurrency,
    leftOut: {
      ...(cells > most && { betti: tooLarge(most) }),
      ...(wishes.maximal && !maximal && { maximal: TOO_MANY }),
    },
  };
}

/** Lists the cells, if the plan has any use for them. */
export async function listShape(
  input: Input,
  plan: ListingPlan,
  options: AnalyzeOptions,
): Promise<{ shape: Shape; listed?: Gathered; stop?: Stop }> {
  const shape: Shape = { leftOut: { ...plan.leftOut } };
  const sinks = [
    plan.maximal && maximalSink(shape, input, options),
    plan.homology !== undefined && homologySink(shape, plan.homology),
    plan.concurrency && concurrencySink(shape),
  ].filter((sink) => sink !== false);
  const listed = sinks.length > 0 ? await gather(input, sinks, options) : undefined;
  return { shape, listed, stop: listed?.stats.stop };
}

function maximalSink(shape: Shape, input: Input, { listMaximal: to }: AnalyzeOptions): SinkOutput {
  return {
    name: `maximal ${typeof to === 'string' ? to : to !== undefined}`,
    kind: {
      create: (context) =>
        new MaximalSink(
          context,
          to !== undefined,
          input.kind === 'cells',
          (counts) => (shape.maximal = counts),
        ),
      remembers: true,
      canRestore: hasSpools,
      quotesLabels: true,
      advice: '--no-maximal skips the maximal cells, which need them',
    },
    to,
  };
}

function homologySink(shape: Shape, most: number): SinkOutput {
  return {
    name: 'homology',
    kind: homology(most, (result) =>
      'betti' in result ? (shape.betti = result.betti) : (shape.leftOut.betti = result.leftOut),
    ),
  };
}

function concurrencySink(shape: Shape): SinkOutput {
  return {
    name: 'concurrency',
    kind: {
      forgets: true,
      quotesLabels: true,
      advice: 'In an HDA, --max-dim 2 has the same pairs',
      create({ vocabulary }) {
        const matrix = new Concurrency(vocabulary.transitions.length);
        return {
          cells: (batch) => matrix.addCells(batch),
          end: ({ complete }) => void (shape.concurrency = complete ? matrix : undefined),
        };
      },
    },
  };
}
