import { stopBehind } from '../base/clock.js';
import { badInput, badUsage, located } from '../base/errors.js';
import { withPauses } from '../base/pauses.js';
import type { Task } from '../base/task.js';
import { outcomeOf } from '../cells/packet.js';
import { asEdges, pathOf, type PathStep } from '../cells/paths.js';
import type { ExploreOptions } from '../engines/options.js';
import type { Source } from '../formats/source/bytes.js';
import { readText } from '../formats/source/whole-text.js';
import { Names } from '../logic/reading/names.js';
import { actionsOf, type ActionOptions, type Actions } from '../net/actions.js';
import type { LooseNet } from '../net/net.js';
import { compacted } from '../paths/compact.js';
import { follow, type Followed } from '../paths/follow.js';
import type { GivenRun } from '../paths/given-run.js';
import { ipomsetOf, orderOf } from '../paths/ipomset.js';
import { firstPrintedRun, movesIn, noPathIn, printedRunIn, type PrintedRun } from '../paths/printed-run.js';
import type { Replayed } from '../paths/replayed.js';
import { typedRun } from '../paths/typed-run.js';
import type { Model } from '../semantics/model.js';
import { rulesOfPaths, type Rules } from '../semantics/options.js';
import { Position } from '../semantics/position.js';
import { modelOf, type NetInput } from './input/input.js';
import { openInput, type ReadOptions } from './input/open-input.js';
import { wholeNetOf } from './input/stream-input.js';
import { accepted, definedIn } from './options.js';

/** Text such as `a+ b+ a- b-`, or a line of JSON; a `file` with either; a path; or a result of `check`, `analyze` or `replay` that has one. */
export type RunSource =
  | string
  | { file: Source }
  | readonly Pick<PathStep, 'kind' | 'events'>[]
  | { path?: readonly PathStep[] }
  | { deadlock: object };

export interface ReplayOptions
  extends ReadOptions, Partial<Rules>, ActionOptions, Pick<ExploreOptions, 'timeout'> {
  /** Whether to start each event as early as the net allows, with the same last cell. */
  compact?: boolean;
}

/** A run before its net is known. */
interface ReadRun {
  rules: Partial<Rules>;
  resolve(names: Names): Task<GivenRun>;
}

/** A run on its net. Each move is an edge. */
export interface RunOnNet extends Followed {
  model: Model;
  actions: Actions;
}

const printed = (run: PrintedRun): ReadRun => ({ rules: run.rules, resolve: (names) => movesIn(run, names) });

function runIn(text: string, file: string, hasLines: boolean): ReadRun {
  if (/^\s*(\{\s*["}]|\[\s*[{\]])/.test(text)) return printed(firstPrintedRun(text, file));
  return { rules: {}, resolve: (names) => typedRun(text, names, file, hasLines) };
}

async function readRun(run: RunSource, { signal, onWarning, name }: ReplayOptions): Promise<ReadRun> {
  if (typeof run === 'string') return runIn(run, 'the run', false);
  if (!('file' in run)) {
    const found = printedRunIn(run, { file: 'the run' });
    if (found) return printed(found);
    throw noPathIn({ file: 'the run' });
  }
  const file = typeof run.file === 'string' ? run.file : (name ?? 'the run');
  const text = await readText(run.file, file, (message) => onWarning?.(message), signal);
  // That is what a command leaves that has failed earlier in a pipeline.
  if (!text.trim() && typeof run.file !== 'string')
    throw badInput({ file }, 'it is empty. Give a run, such as a+ b+ a- b-');
  return runIn(text, file, true);
}

/** A cycle is compacted by itself, so that it stays one. */
function* asPath(model: Model, followed: Followed, isCompact: boolean): Task<Followed> {
  const { moves, loop } = followed;
  const position = new Position(model);
  let [prefix, cycle] = [moves.slice(0, loop), moves.slice(loop ?? moves.length)];
  if (isCompact) [prefix, cycle] = [yield* compacted(position, prefix), yield* compacted(position, cycle)];
  return {
    ...followed,
    moves: asEdges(model, [...prefix, ...cycle]),
    loop: loop && asEdges(model, prefix).length,
  };
}

/** Reads a run and follows it. A printed one brings the semantics under which it was found, unless the options have one. */
export async function followRun(input: NetInput, run: RunSource, options: ReplayOptions): Promise<RunOnNet> {
  const { signal, hide, compact = false, onWarning } = options;
  const read = await readRun(run, options);
  const model = modelOf(input, { ...read.rules, ...definedIn(options) });
  if (compact && model.timing)
    throw badUsage('--compact reorders a run, and time may rule the new order out. Drop it, or --time');
  const [actions] = actionsOf([model], hide);
  const given = await withPauses(read.resolve(new Names(model)), signal);
  const followed = await withPauses(follow(model, given), signal);
  const times = given.moves.flatMap(({ names, time }) => (time === undefined ? [] : names.map(() => time)));
  if (times.length > 0 && !model.timing) {
    onWarning?.(
      located(
        given.where,
        'the times of the run are not checked. Add --time, with the intervals that it was found under',
      ),
    );
    const isSchedule =
      given.moves.every(({ time }) => time !== undefined) &&
      times.every((time, at) => at === 0 || time >= times[at - 1]);
    if (isSchedule && !compact && !model.isPartial) followed.times = times;
  }
  if (followed.isOffCourse)
    onWarning?.(
      located(
        given.where,
        'the path ends in another marking than it says. Was it found with another net or --marking?',
      ),
    );
  return {
    ...(await withPauses(asPath(model, followed, compact && !followed.obstacle), signal)),
    model,
    actions,
  };
}

/** Follows a run from the initial cell, and gives its cells and its ipomset, or the first move that is not possible. */
export async function replay(
  source: Source | LooseNet,
  run: RunSource,
  given: ReplayOptions = {},
): Promise<Replayed> {
  const options = accepted(given);
  try {
    const [input, rules] = await wholeNetOf(await openInput(source, options), options);
    const { model, actions, moves, times, loop, obstacle } = await followRun(input, run, rules);
    return {
      ...outcomeOf(undefined),
      ...rulesOfPaths(model),
      possible: !obstacle,
      ...(obstacle && { obstacle }),
      path: pathOf(model, moves, times),
      ...(loop !== undefined && { loop }),
      ipomset: ipomsetOf(orderOf(moves, actions)),
    };
  } catch (error) {
    const ipomset = { events: [], before: [], running: [] };
    return { ...outcomeOf(stopBehind(error, options.signal)), possible: null, path: [], ipomset };
  }
}
