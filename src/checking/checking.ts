import type { Progress } from '../base/progress.js';
import type { Stop } from '../base/stop.js';
import { Driver, type Work } from '../engines/driver.js';
import type { Run } from '../engines/run.js';
import { adviceFor } from './advice.js';
import type { Agenda, Conclusion, Excuse } from './agenda.js';
import {
  isConcerned,
  isFor,
  LEFT_OUT,
  mayHelp,
  membersFor,
  type Member,
  type MemberOptions,
} from './members.js';
import type { Question } from './question.js';
import { withMethods, withQuestions, type SavedCheck } from './saved-check.js';

/** Choosing a turn looks at every question. So a turn takes this long, and as long again for each so many of them. */
const [TURN_MS, MANY_QUESTIONS] = [5, 2000];
const AHEAD_MS = 0.3;
/** A method that goes first mostly answers a small net before a thread could start. */
const HEAD_START_MS = 100;
const GLANCE_MS = 200;
/** A method that cannot go through all states gets half its share once it has had this long, and so on. */
const FADING_MS = 5000;

export interface CheckingOptions extends MemberOptions {
  /** Where no method is sure to end, the others get this long to find an answer by luck. */
  graceMs: number;
  /** Set to end soon after the head start. */
  isGlance?: boolean;
  /** For the reports of progress. Whoever publishes keeps it up to date. */
  formulas?: Progress['formulas'];
  publish: (conclusions: Conclusion[]) => void | Promise<void>;
}

/** Gives the methods turns at an agenda, under the limits of a run and with its store. It does not know which methods there are. */
export class Checking implements Work {
  private members: Member[] = [];
  private readonly now: () => number;
  private started = 0;
  private hopelessSince: number | undefined;

  constructor(
    private readonly run: Run,
    private readonly agenda: Agenda,
    private readonly options: CheckingOptions,
  ) {
    this.now = run.limits.clock.now;
  }

  /** Publishes a conclusion for each query, decided or not. It gives the reason if some are not. */
  async work(): Promise<Stop | undefined> {
    const { run, agenda } = this;
    const { publish } = this.options;
    try {
      await publish(agenda.conclude());
      // The clock starts after this, since a short time slice could go wholly into it.
      for await (const member of membersFor(agenda.open, run, this.options)) this.members.push(member);
      run.limits.start();
      this.started = this.now();
      await new Driver(run, this).until(async () => {
        await publish(agenda.conclude());
        return agenda.isDone || this.isHopeless() || this.isGlanceOver;
      });
      const { stop = GLANCE } = run.limits.clock;
      const obstacles = new Map(agenda.open.map((question) => [question, this.obstacleTo(question)]));
      // Another thread may still give an answer while it pauses.
      await this.checkpoint();
      await publish(agenda.conclude());
      const reasons = new Set<Stop>();
      const known = {
        ...this.options,
        hasStates: this.isFinite(),
        hasCompany: obstacles.size > 1,
        isStored: run.isDurable,
      };
      const excuseFor = (question: Question): Excuse => {
        const reason = question.failure ?? obstacles.get(question) ?? stop;
        reasons.add(reason);
        return {
          reason: reason.message,
          tried: question.tried,
          advice: adviceFor(question.query, reason, known),
        };
      };
      await publish(agenda.unfinished(excuseFor));
      // The clock is to blame only where more time would have helped.
      return reasons.has(stop) || (reasons.size > 0 && stop.reason === 'interrupted')
        ? stop
        : [...reasons].at(0);
    } finally {
      await Promise.allSettled(this.members.map(async ({ method }) => await method.close?.()));
    }
  }

  async turn(): Promise<{ news?: Promise<unknown> }> {
    const { now, members } = this;
    const { open } = this.agenda;
    const isFirstLook =
      this.isEarly && members.some(({ method }) => method.goesFirst) && !this.options.saved?.questions.length;
    const wanted = isFirstLook ? open : [...open, ...this.lemmas];
    const helped = new Map(members.map((member) => [member, wanted.filter((each) => mayHelp(member, each))]));
    const ready = members.filter((member) => helped.get(member)!.length > 0);
    const first = this.hasHeadStart ? ready.find(({ method }) => method.goesFirst) : undefined;
    const isDue = ({ delay }: Member): boolean => ready.length === 1 || delay <= now() - this.started;
    const threads =
      first && this.isEarly
        ? []
        : ready.filter((member) => member.method.news !== undefined && isDue(member));
    const [next] = first
      ? [first]
      : ready.filter(({ method }) => method.news === undefined).sort((a, b) => costOf(a) - costOf(b));
    for (const member of next ? [...threads, next] : threads) {
      const [all, start] = [open.filter((question) => isFor(member, question)), now()];
      // One that looks after a thread is always called, but gets no more time than its share.
      const isAhead = next && member.used / (member.kind.shares ?? 1) > costOf(next);
      const end =
        start + (isAhead && member !== next ? AHEAD_MS : TURN_MS * (1 + open.length / MANY_QUESTIONS));
      const { name } = member.kind;
      for (const { tried } of helped.get(member)!) if (!tried.includes(name)) tried.push(name);
      await member.method.work(helped.get(member)!, { all, isOver: () => now() >= end });
      member.used += now() - start;
    }
    return { news: next ? undefined : Promise.race(threads.map(({ method }) => method.news!)) };
  }

  progress(): Progress {
    const all = this.members.flatMap(({ method }) => method.progress ?? []);
    const states = Math.max(0, ...all.map((each) => each.states));
    const { formulas } = this.options;
    return {
      cells: states,
      states,
      frontier: 0,
      nodes: all.find(({ nodes }) => nodes)?.nodes,
      ...(formulas && { formulas: { ...formulas } }),
    };
  }

  isFinite(): boolean {
    return this.members.some(({ method }) => method.isFinite);
  }

  async checkpoint(): Promise<void> {
    const { run, agenda, options } = this;
    if (agenda.isDone && !run.isDurable) return;
    const methods: SavedCheck['methods'] = [];
    for (const { kind, over, method } of this.members) {
      const saved = await method.save?.();
      if (saved) methods.push({ name: kind.name, over, ...saved });
    }
    if (options.saved === undefined || !run.isDurable) return;
    options.saved = withMethods(withQuestions(options.saved, agenda.questions), methods);
    await run.commitPart('check', options.saved);
  }

  private get lemmas(): Question[] {
    return LEFT_OUT.includes('lemmas') ? [] : this.agenda.lemmas;
  }

  private get isEarly(): boolean {
    return this.now() - this.started < HEAD_START_MS;
  }

  /** In a small net it lasts until the method is done, so the paths are the same however slow the machine is. */
  private get hasHeadStart(): boolean {
    return this.isEarly || (this.run.model.isSmall && this.members.some(({ method }) => method.goesFirst));
  }

  private get isGlanceOver(): boolean {
    return this.options.isGlance === true && !this.hasHeadStart && this.now() - this.started > GLANCE_MS;
  }

  /** Why no method is sure to answer a question, if none is. */
  private obstacleTo(question: Question): Stop | undefined {
    const own = this.members.filter((member) => isFor(member, question));
    const infinity = this.run.growth.proof ?? own.find(({ method }) => method.infinity)?.method.infinity;
    // A path to a state that is known to exist is found in the end, however many others there are, unless it is too long.
    if (infinity && question.value === undefined) return infinity;
    if (infinity && question.hasLongPath) return { ...infinity, message: 'each one found is too long' };
    const failures = own
      .filter((member) => member.method.isExhaustive && isConcerned(member, question))
      .map(({ method }) => method.failureWith?.(question));
    return failures.includes(undefined) ? undefined : failures.at(0);
  }

  private isHopeless(): boolean {
    const isHelped = (question: Question): boolean =>
      this.members.some((member) => mayHelp(member, question));
    const { open } = this.agenda;
    for (const question of open) if (!question.isOpen && !isHelped(question)) question.keepPath();
    const mayGetSimpler = (): boolean => this.lemmas.some(isHelped) || this.agenda.hasNews;
    if (open.every((question) => question.isOpen && !isHelped(question))) return !mayGetSimpler();
    if (!open.every((question) => question.isOpen && this.obstacleTo(question))) return false;
    // Where all states are needed, only a method that proves something without them may still answer.
    const hasChance = (question: Question): boolean =>
      this.members.some(
        (member) => mayHelp(member, question) && !(question.needsAllStates && member.method.isExhaustive),
      );
    if (!open.some(hasChance)) return !mayGetSimpler();
    return this.now() >= (this.hopelessSince ??= this.now()) + this.options.graceMs;
  }
}

const GLANCE: Stop = { reason: 'timeout', message: 'the search was cut short' };

function costOf({ kind, method, used, delay }: Member): number {
  const own = used / (kind.shares ?? 1);
  return Math.max(delay, method.isExhaustive ? own : own * (1 + own / FADING_MS));
}
