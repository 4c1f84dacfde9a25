import type { Topology } from '../analysis/analysis.js';
import { homology, homologyLimit, tooLarge } from '../analysis/homology.js';
import { MaximalSink } from '../analysis/maximal.js';
import { usableMemory } from '../base/budget.js';
import { grouped, type Count } from '../base/count.js';
import { MANY_CELLS } from '../engines/explicit/local-search.js';
import type { SinkOutput } from '../sinks/files/outputs.js';
import { hasSpools } from '../sinks/numbering/numbered-sink.js';
import type { AnalyzeOptions } from './analyze-options.js';
import type { Input } from './input/input.js';
import { gather, type Gathered } from './run.js';

const TOO_MANY = `the automaton has more than ${grouped(MANY_CELLS)} cells to list; --maximal lists them all the same`;

/** What a listing of all cells is for. Each is a reason for leaving that part out, or absent if it is done. */
interface TopologyPlan {
  mostForHomology: number;
  noHomology?: string;
  noMaximal?: string;
}

/** `cells` is 0 if they have not been counted. */
export function topologyPlan({ memory, maximal, listMaximal }: AnalyzeOptions, cells: Count): TopologyPlan {
  const mostForHomology = homologyLimit(usableMemory(memory));
  const findsMaximal = maximal ?? (listMaximal !== undefined || cells <= MANY_CELLS);
  return {
    mostForHomology,
    noHomology: cells > mostForHomology ? tooLarge(mostForHomology) : undefined,
    noMaximal: findsMaximal ? undefined : maximal === false ? '--no-maximal was given' : TOO_MANY,
  };
}

/** Lists the cells for the Betti numbers and the maximal cells, if the plan has either. */
export async function listTopology(
  input: Input,
  plan: TopologyPlan,
  options: AnalyzeOptions,
): Promise<Topology & { listed?: Gathered }> {
  const { mostForHomology, noHomology, noMaximal } = plan;
  const topology: Topology = {
    noMaximal,
    homology: noHomology === undefined ? undefined : { leftOut: noHomology },
  };
  const to = options.listMaximal;
  const maximal: SinkOutput = {
    name: `maximal ${typeof to === 'string' ? to : to !== undefined}`,
    kind: {
      create: (context) =>
        new MaximalSink(
          context,
          to !== undefined,
          input.kind === 'cells',
          (counts) => (topology.maximal = counts),
        ),
      remembers: true,
      canRestore: hasSpools,
      quotesLabels: true,
      advice: '--no-maximal skips the maximal cells, which need them',
    },
    to,
  };
  const betti = {
    name: 'homology',
    kind: homology(mostForHomology, (result) => (topology.homology = result)),
  };
  const sinks = [noMaximal ? [] : maximal, noHomology ? [] : betti].flat();
  const listed = sinks.length > 0 ? await gather(input, sinks, options) : undefined;
  return { ...topology, listed };
}
