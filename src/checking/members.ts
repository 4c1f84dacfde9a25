import { elementsOf } from '../base/budget.js';
import { pause } from '../base/pauses.js';
import type { Run } from '../engines/run.js';
import { RULES } from '../guarded/reductions/reduce.js';
import { STATE_KINDS, type Over } from '../logic/formula.js';
import type { Method, MethodKind, Setting } from './method.js';
import type { Question } from './question.js';
import type { SavedCheck } from './saved-check.js';
import { Views } from './views.js';

/** The guarded nets get at most this share of the memory. */
const FOR_VIEWS = 1 / 3;

/** The names of methods and of reduction rules that a benchmark has turned off, to see what they gain. */
export const LEFT_OUT = (process.env.HDAFLOW_BENCH_WITHOUT ?? '').split(',');

export interface MemberOptions extends Pick<Setting, 'engines' | 'order' | 'shortestWithin'> {
  kinds: readonly MethodKind[];
  /** What the store holds. Without this, the answers are not kept there. */
  saved?: SavedCheck;
}

/** A method at work. It has no `over` if it serves all states. */
export interface Member {
  kind: MethodKind;
  over?: Over;
  method: Method;
  hasMemory: boolean;
  /** The milliseconds that it has had. */
  used: number;
  /** The others get so many before it begins. */
  delay: number;
}

export const isFor = ({ over }: Pick<Member, 'over'>, { query }: Question): boolean =>
  (over ?? query.over) === query.over;

/** The memory was divided before a late question came. */
export function isConcerned(member: Member, question: Question): boolean {
  const { kind, method, hasMemory } = member;
  const isTaken = {
    query: true,
    lemma: kind.provesLemmas,
    late: hasMemory || !kind.needsMemoryFor?.(question),
  };
  return isFor(member, question) && isTaken[question.origin] === true && method.helpsWith(question);
}

export const mayHelp = (member: Member, question: Question): boolean =>
  isConcerned(member, question) && !member.method.failureWith?.(question);

/** Makes the methods that have something to do, and divides the memory among them. Each is given out before it loads, so that it gets closed. */
export async function* membersFor(
  open: Question[],
  run: Run,
  options: MemberOptions,
): AsyncGenerator<Member> {
  const [{ model }, { kinds, engines, saved }] = [run, options];
  const states = STATE_KINDS.filter((over) => open.some((question) => isFor({ over }, question)));
  let budget = engines.length > 1 ? run.budget.halved : run.budget;
  const spare = (): number => budget.forShard(1, false).setBytes;
  const rules = LEFT_OUT.includes('reductions') ? [] : RULES.filter(({ name }) => !LEFT_OUT.includes(name));
  const views = new Map<Over, Views>();
  for (const over of states) {
    const queries = open.filter((question) => isFor({ over }, question)).map(({ query }) => query);
    const own = new Views(model, over, queries, (FOR_VIEWS * spare()) / states.length, rules);
    budget = budget.without(views.set(over, own).get(over)!.bytes);
  }
  const wanted = kinds
    .filter(
      ({ name, engine }) => (engine === undefined || engines.includes(engine)) && !LEFT_OUT.includes(name),
    )
    .flatMap((kind) =>
      (kind.isForAllStates ? states.slice(0, 1) : states).map((over) => ({
        kind,
        over: kind.isForAllStates ? undefined : over,
      })),
    )
    .map((each) => ({ ...each, questions: open.filter((question) => isFor(each, question)) }))
    .map((each) => ({
      ...each,
      hasMemory: each.questions.some((question) => each.kind.needsMemoryFor?.(question)),
    }))
    .filter(({ kind: { leastBytes }, hasMemory }) => {
      if (leastBytes === undefined) return true;
      const fits = hasMemory && leastBytes <= spare() / 2;
      if (fits) budget = budget.without(leastBytes);
      return fits;
    });
  budget = budget.dividedBy(wanted.filter(({ hasMemory }) => hasMemory).length || 1);
  for (const { kind, over, questions, hasMemory } of wanted) {
    // In a very large net, making a method takes a second.
    await pause(run.limits.clock.signal);
    const own = saved?.methods.find((each) => each.name === kind.name && each.over === over);
    const setting = { ...options, run, over: over ?? 'markings', budget, saved: own };
    const method = kind.create({ ...setting, views: views.get(over ?? states[0])! });
    const delay = (kind.delay ?? 0) + ((kind.setup ?? 0) * elementsOf(model.net)) / 1000;
    yield { kind, over, method, hasMemory, used: 0, delay };
    await method.load?.(questions.filter((question) => method.helpsWith(question)));
  }
}
