import { analysisOf, type Analysis } from '../analysis/analysis.js';
import { Questions } from '../analysis/questions.js';
import { badUsage } from '../base/errors.js';
import type { Source } from '../formats/source/bytes.js';
import type { LooseNet } from '../net/net.js';
import { checkDestinations } from '../sinks/files/clashes.js';
import type { AnalyzeOptions } from './analyze-options.js';
import { answer } from './answers.js';
import { modelOf, type Input } from './input/input.js';
import { opened } from './input/open-input.js';
import { gather } from './run.js';
import { listTopology, topologyPlan } from './topology.js';

/** Maximal cells, homology, dead transitions, and paths to a deadlock, to a marking and to events that run together. */
export async function analyze(source: Source | LooseNet, given: AnalyzeOptions = {}): Promise<Analysis> {
  if (given.maximal === false && given.listMaximal !== undefined)
    throw badUsage('--no-maximal leaves no maximal cells to list. Drop one of the flags');
  checkDestinations([given.listMaximal], { sources: [source], store: given.store });
  const [input, options] = await opened(source, given);
  const isUnread = input.kind === 'cells' && input.isStandIn === true;
  const questions = new Questions(modelOf(input, options), isUnread ? undefined : options);
  const hasOnePass = input.kind === 'cells' || options.maxCells !== undefined;
  return (hasOnePass ? listFirst : countFirst)(input, questions, options);
}

/** Counting first spares a large automaton the listing, and leaves the time to the paths. */
async function countFirst(input: Input, questions: Questions, options: AnalyzeOptions): Promise<Analysis> {
  const counted = await gather(input, [], options);
  const { stats } = counted;
  questions.learnFrom(stats);
  const cutShort = await answer(questions, counted, options);
  const plan = topologyPlan(options, stats.cells);
  const { listed, ...topology } = stats.complete
    ? await listTopology(input, plan, { ...options, engine: 'explicit' })
    : { noMaximal: options.maximal === false ? plan.noMaximal : undefined };
  return analysisOf(stats, questions, topology, stats.stop ?? cutShort ?? listed?.stats.stop);
}

/** A stream can be read only once, and `--max-cells` limits a listing. So one pass gives the counts and the topology. */
async function listFirst(input: Input, questions: Questions, options: AnalyzeOptions): Promise<Analysis> {
  const { listed, ...topology } = await listTopology(input, topologyPlan(options, 0), options);
  const { stats } = listed!;
  // Lines may have been removed from a stream, so only a net's own count rules a deadlock out.
  if (input.kind === 'net') questions.learnFrom(stats);
  const cutShort = await answer(questions, listed!, options);
  return analysisOf(stats, questions, topology, stats.stop ?? cutShort);
}
