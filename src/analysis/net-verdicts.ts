import { Halt } from '../base/stop.js';
import type { Task } from '../base/task.js';
import { Agenda } from '../checking/agenda.js';
import { answerOnGraph } from '../checking/methods/graph-check.js';
import { StateGraph } from '../engines/explicit/states/state-graph.js';
import { newWalk } from '../engines/successors/state-walk.js';
import { VERDICTS, type Verdict } from '../logic/queries.js';
import { statesUnder } from '../logic/under-time.js';
import type { Invariants } from '../logic/simplify.js';
import type { Multiset } from '../net/multiset.js';
import type { Model } from '../semantics/model.js';
import type { Stats } from '../sinks/statistics/stats.js';

/** Those that are absent would take `check` to find out. They are about the markings. */
export type NetVerdicts = Partial<Record<Verdict, boolean>>;

/** The states that are looked at have about so many places and transitions among them, and so many bytes at most. */
const [MOST_NODES, MOST_BYTES] = [300_000, 2 ** 23];
/** A larger net is judged by its counts alone. */
const LARGEST_NET = 5000;

/** What the arcs and the markings nearest to the initial one decide. It does the same work on every machine. */
export function* verdictsAtAGlance(
  model: Model,
  invariants: Invariants,
  finals: readonly Multiset[],
): Task<NetVerdicts> {
  const size = model.placeCount + model.events.length;
  if (size > LARGEST_NET) return {};
  const asked = VERDICTS.filter((verdict) => verdict !== 'sound' || finals.length > 0);
  const agenda = new Agenda(model, invariants);
  for (const verdict of asked) yield void agenda.add({ kind: 'verdict', over: 'markings', verdict, finals });
  const early = agenda.conclude();
  const graph = new StateGraph(newWalk(model, statesUnder(model, 'markings')), MOST_BYTES);
  try {
    while (!graph.isComplete && graph.size * (10 + size) < MOST_NODES) yield graph.expandNext();
  } catch (error) {
    if (!(error instanceof Halt)) throw error;
  }
  yield* answerOnGraph(graph, agenda.open);
  const all = [...early, ...agenda.conclude(), ...agenda.unfinished(() => ({ reason: '' }))];
  return Object.fromEntries(
    all.flatMap(({ index, value }) => (value === undefined ? [] : [[asked[index], value]])),
  );
}

/** Adds what follows from the counts and the searches of an analysis, where those are about the same markings. */
export function verdictsWith(
  known: NetVerdicts,
  { net, events, isOverMarkings, maxDim }: Model,
  { complete, stop, maxTokensInPlace }: Stats,
  found: { hasDeadlock: boolean; isStuck: boolean; hasFinals: boolean; deadTransitions?: string[] },
): NetVerdicts {
  const all = { ...known };
  const learn = (verdict: Verdict, value: boolean, isShown: unknown): void =>
    void (isShown && (all[verdict] ??= value));
  const [isAlike, dead] = [isOverMarkings && maxDim > 0, net.coloured ? undefined : found.deadTransitions];
  learn('bounded', false, stop?.reason === 'unbounded');
  if (isAlike) {
    learn('bounded', true, complete);
    learn('safe', complete && maxTokensInPlace <= 1, maxTokensInPlace > 1 || (complete && !net.coloured));
    learn('quasilive', dead?.length === 0, dead);
    learn('live', false, found.hasDeadlock && events.length > 0);
    learn('sound', false, found.isStuck);
  }
  learn('safe', false, all.bounded === false);
  learn('live', false, all.quasilive === false);
  learn('live', true, all.quasilive && all.reversible);
  learn('sound', false, all.quasilive === false && found.hasFinals);
  return Object.fromEntries(VERDICTS.flatMap((verdict) => (verdict in all ? [[verdict, all[verdict]]] : [])));
}

/** Soundness is left out where there is no final marking to ask it of. */
export function verdictsText({
  verdicts,
  properEnd,
}: {
  verdicts: NetVerdicts;
  properEnd?: unknown;
}): string {
  const known = Object.entries(verdicts).map(([verdict, value]) => (value ? verdict : `not ${verdict}`));
  const open = VERDICTS.filter((verdict) => !(verdict in verdicts) && (verdict !== 'sound' || properEnd));
  const rest =
    open.length > 0 ? `"hdaflow check" can tell ${open.map((verdict) => `${verdict}()`).join(', ')}` : '';
  return [known.join(', '), rest].filter(Boolean).join('; ');
}
