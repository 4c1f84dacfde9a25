import type { Writable } from 'node:stream';
import { LEVELS, subjectsOf, type ComparisonLevel } from '../analysis/comparison/actions.js';
import { LevelExploration } from '../analysis/comparison/exploration.js';
import { LevelComparison, looksFor, type ComparisonMeans } from '../analysis/comparison/level-comparison.js';
import { Meter } from '../analysis/comparison/meter.js';
import { minimalSystem, QUOTIENT_WRITERS } from '../analysis/comparison/quotient.js';
import type { Comparison } from '../analysis/comparison/verdicts.js';
import { Budget } from '../base/budget.js';
import { stopBehind } from '../base/clock.js';
import { badUsage } from '../base/errors.js';
import { releaseMemory } from '../base/garbage.js';
import { withPauses } from '../base/pauses.js';
import { Halt, type Stop } from '../base/stop.js';
import { outcomeOf, type Outcome } from '../cells/packet.js';
import { GrowthWatch } from '../engines/boundedness/growth-watch.js';
import type { ExploreOptions } from '../engines/options.js';
import type { Source } from '../formats/source/bytes.js';
import type { ActionOptions } from '../net/actions.js';
import { namesIn } from '../net/names.js';
import { dependsOnMarking, IGNORED, ignoredIn, type LooseNet, type Net } from '../net/net.js';
import { hasFlattening } from '../semantics/flattening.js';
import { SEMANTICS, type Semantics } from '../semantics/four-semantics.js';
import { Model } from '../semantics/model.js';
import { oneOf, resolveRules, type Rules } from '../semantics/options.js';
import { checkDestinations } from '../sinks/files/clashes.js';
import { writeText } from '../sinks/files/outputs.js';
import { netName } from '../sinks/statistics/stats-text.js';
import { openInput, type ReadOptions } from './input/open-input.js';
import { accepted } from './options.js';

const noStepGraph = (semantics: string): string =>
  `the ${semantics} semantics has no step graph. Use --semantics a-posteriori or a-priori-step`;

export interface MinimizeOptions
  extends ReadOptions, Partial<Rules>, ActionOptions, Pick<ExploreOptions, 'timeout' | 'onProgress'> {
  /** The default is `st`. */
  by?: ComparisonLevel;
}

export interface CompareOptions extends Omit<MinimizeOptions, 'by'> {
  /** A list of levels, or text such as `step,st`. The default is all. */
  by?: string | readonly ComparisonLevel[];
  /** Whether only the inclusions of traces are asked. */
  traces?: boolean;
  /** The semantics of the right net, where that is not the left one's. */
  rightSemantics?: Semantics;
}

/** Reads the nets and puts them under their rules. If it is stopped, they stand in for themselves with no node. */
async function meansFor(
  sources: (Source | LooseNet)[],
  options: Omit<CompareOptions, 'by'>,
): Promise<ComparisonMeans> {
  if (options.time)
    throw badUsage(
      'nets are compared without time, since state classes do not keep the branching of a net. Drop --time',
    );
  const nets: Net[] = [];
  for (const source of sources) {
    const input = await openInput(source, options);
    if (input.kind === 'cells' && !input.isStandIn)
      throw badUsage(`${input.file} is a cell stream, which has no actions. Give the net instead`);
    nets.push(input.kind === 'net' ? input.net : input.header.net);
  }
  const semantics =
    options.semantics ??
    resolveRules(nets.find(({ transitions }) => transitions.some(dependsOnMarking)) ?? nets[0], options)
      .semantics;
  const own = [semantics, oneOf('--right-semantics', options.rightSemantics ?? semantics, SEMANTICS)];
  const models = nets.map(
    (net, side) => new Model(net, resolveRules(net, { ...options, semantics: own[side] })),
  );
  const both = {
    places: nets.flatMap(({ places }) => places),
    transitions: nets.flatMap(({ transitions }) => transitions),
  };
  const bytes = 0.9 * new Budget(options.memory, both, false).forShard(1, false).setBytes;
  let last: Meter | undefined;
  return {
    ...subjectsOf(models, options.signal?.aborted ? [] : options.hide),
    meter(mostWork): Meter {
      if (last && last.work > 1e6) releaseMemory();
      return (last = new Meter(bytes, mostWork, (states, frontier) =>
        options.onProgress?.({ cells: states, states, frontier }),
      ));
    },
  };
}

/** The proof that one of the nets is unbounded, if a short search finds one. */
function unbounded({ subjects }: ComparisonMeans): Stop | undefined {
  for (const { model } of subjects) {
    const watch = new GrowthWatch(model, () => undefined);
    watch.lastLook();
    if (watch.proof) return { ...watch.proof, message: `${netName(model.net.id)}: ${watch.proof.message}` };
  }
  return undefined;
}

/** Whether two nets behave alike, and if not, why. */
export async function compare(
  left: Source | LooseNet,
  right: Source | LooseNet,
  given: CompareOptions = {},
): Promise<Comparison> {
  const options = accepted(given);
  const asked = namesIn(options.by ?? LEVELS, new Set()).map((level) =>
    oneOf('--by', level as ComparisonLevel, LEVELS),
  );
  if (asked.length === 0) throw badUsage(`--by needs levels. Choose from ${LEVELS.join(', ')}`);
  if (left === right && typeof left === 'object' && !('places' in left))
    throw badUsage('only one of the nets can come from standard input. Name a file for the other');
  const means = await meansFor([left, right], options);
  const [{ net, rules }, other] = means.subjects.map(({ model }) => model);
  const stepless = [rules, other.rules].find((each) => !hasFlattening(each));
  const leftOut = asked.includes('step') && stepless ? { step: noStepGraph(stepless.semantics) } : undefined;
  const levels = LEVELS.filter((level) => asked.includes(level) && !(leftOut && level === 'step')).map(
    (level) => new LevelComparison(level, means, options.traces ?? false),
  );
  if (levels.length === 0) throw badUsage(leftOut!.step);
  try {
    options.signal.throwIfAborted();
    for (const work of looksFor(means))
      for (const level of levels) await withPauses(level.look(work), options.signal);
    const infinite = unbounded(means);
    for (const level of levels) await withPauses(level.decide(infinite), options.signal);
  } catch (error) {
    for (const level of levels) level.stop = stopBehind(error, options.signal);
  }
  const ignored = IGNORED.filter((what) =>
    means.subjects.some(({ model }) => ignoredIn(model).ignored?.includes(what)),
  );
  return {
    left: net.id,
    right: other.net.id,
    ...(options.rightSemantics && { semantics: rules.semantics, rightSemantics: other.rules.semantics }),
    ...(ignored.length > 0 && { ignored }),
    ...outcomeOf(levels.find(({ isDecided }) => !isDecided)?.stop),
    ...Object.fromEntries(levels.map(({ level, result }) => [level, result])),
    ...(leftOut && { leftOut }),
  };
}

/** Writes the quotient of a net's transition system under bisimilarity. If it is incomplete, nothing is written. */
export async function minimize(
  source: Source | LooseNet,
  output: { format: 'dot' | 'aut'; to?: string | Writable },
  given: MinimizeOptions = {},
): Promise<Outcome> {
  const options = accepted(given);
  const { to = process.stdout } = output;
  const [level, format] = [
    oneOf('--by', options.by ?? 'st', LEVELS),
    oneOf('the format', output.format, ['dot', 'aut']),
  ];
  checkDestinations([to], { sources: [source] });
  const means = await meansFor([source], options);
  const [{ model }] = means.subjects;
  if (level === 'step' && !hasFlattening(model.rules)) throw badUsage(noStepGraph(model.rules.semantics));
  try {
    options.signal.throwIfAborted();
    const infinite = unbounded(means);
    if (infinite) return outcomeOf(infinite);
    const exploration = new LevelExploration(means.subjects, means.actions, level, means.meter());
    const lts = await withPauses(minimalSystem(exploration), options.signal);
    await writeText(to, QUOTIENT_WRITERS[format](lts, exploration.alphabet, model.net.id), options.signal);
    return outcomeOf(undefined);
  } catch (error) {
    return outcomeOf(error instanceof Halt ? error.stop : stopBehind(error, options.signal));
  }
}
