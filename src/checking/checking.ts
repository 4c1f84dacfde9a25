import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import type { Stop } from '../base/stop.js';
import type { Run } from '../engines/run.js';
import type { Agenda, Concluded } from './agenda.js';
import type { Inquiry } from './inquiry.js';
import type { Method } from './method.js';
import { methodsFor, type Methods } from './methods.js';
import { withInquiries, type SavedCheck } from './saved-check.js';

const TURN_MS = 5;
/** The first look mostly answers a small net before a thread could start. */
const HEAD_START_MS = 100;
/** Where no method is sure to end, and no time limit is set, the others get this long to find an answer by luck. */
const GRACE_MS = 3000;
/** A method that cannot go through all states gets half its share once it has had this long, and so on. */
const FADING_MS = 5000;

/** Lets all methods work on an agenda, in turns and beside the diagrams, under the limits of a run and with its store. */
export class Checking {
  private readonly methods: Methods;
  /** By method, the time that it has had. */
  private readonly used = new Map<Method, number>();
  private hopelessSince: number | undefined;

  constructor(
    private readonly run: Run,
    private readonly agenda: Agenda,
    private saved: SavedCheck,
    private readonly publish: (answers: Concluded[]) => Promise<void>,
  ) {
    this.methods = methodsFor(run, agenda, saved);
  }

  /** Publishes an answer for each query, decided or not. It gives the reason if some are not. */
  async work(): Promise<Stop | undefined> {
    const { run, agenda, methods } = this;
    try {
      await this.load();
      run.limits.start();
      const stop = await this.takeTurns();
      const obstacles = new Map(agenda.open().map((inquiry) => [inquiry, this.obstacleTo(inquiry)]));
      // The diagrams may still give an answer while they pause.
      await this.checkpoint();
      await this.publish(agenda.conclude());
      const reasons: Stop[] = [];
      const reasonFor = (inquiry: Inquiry): string =>
        reasons[reasons.push(inquiry.failure ?? obstacles.get(inquiry) ?? stop!) - 1].message;
      await this.publish(agenda.giveUp(reasonFor));
      // The clock is to blame only where more time would have helped.
      return reasons.find((reason) => reason === stop || stop?.reason === 'interrupted')
        ? stop
        : reasons.at(0);
    } finally {
      await Promise.allSettled(
        [methods.diagrams?.search.close(), ...methods.inTurns.map((method) => method.close?.())].filter(
          (closing) => closing !== undefined,
        ),
      );
    }
  }

  /** Before the clock starts, or a short time slice could go wholly into it. */
  private async load(): Promise<void> {
    const { agenda, methods, saved } = this;
    // From here on, `resume` knows what was asked.
    await this.run.commitPart('check', saved);
    await this.publish(agenda.conclude());
    if (!agenda.isDone) await methods.diagrams?.search.load();
    for (const scan of methods.scans)
      if (saved.scans[scan.over] && this.inquiriesOf(scan).length > 0)
        await scan.open(this.inquiriesOf(scan));
  }

  private async takeTurns(): Promise<Stop | undefined> {
    const { run, agenda, used } = this;
    const { diagrams, graphs, inTurns } = this.methods;
    for (const started = performance.now(); ; await setImmediate()) {
      await this.publish(agenda.conclude());
      if (agenda.isDone || run.limits.clock.stop || this.isHopeless()) return run.limits.clock.stop;
      const waiting = inTurns.filter((method) => !method.failure && this.inquiriesOf(method).length > 0);
      // The first look goes before all else, so that a small net gets the same paths however slow the machine is.
      const isEarly = performance.now() - started < HEAD_START_MS;
      const looking =
        isEarly || run.model.isSmall
          ? graphs.find((graph) => !graph.hasLooked && waiting.includes(graph))
          : undefined;
      if (!(looking && isEarly)) await diagrams?.giveTurn();
      const method =
        looking ??
        waiting.reduce<Method | undefined>(
          (a, b) => (a && this.costOf(a) <= this.costOf(b) ? a : b),
          undefined,
        );
      const before = performance.now();
      await (method
        ? method.work(this.inquiriesOf(method), before + TURN_MS, agenda.open(method.over))
        : Promise.race([diagrams?.news, sleep(TURN_MS)]));
      if (method) used.set(method, (used.get(method) ?? 0) + performance.now() - before);
      if (!diagrams?.hasStates) run.growth.tick(() => [], true);
      this.report();
      if (run.limits.isCheckpointDue) await this.checkpoint();
    }
  }

  private inquiriesOf(method: Method): Inquiry[] {
    return this.agenda.open(method.over).filter((inquiry) => method.helpsWith(inquiry));
  }

  private costOf(method: Method): number {
    const used = this.used.get(method) ?? 0;
    return method.isExhaustive ? used : used * (1 + used / FADING_MS);
  }

  /** Why no method is sure to answer an inquiry, if none is. */
  private obstacleTo(inquiry: Inquiry): Stop | undefined {
    const { diagrams, inTurns } = this.methods;
    const own = inTurns.filter(({ over }) => over === inquiry.question.over);
    const infinity = this.run.growth.proof ?? own.find((method) => method.infinity)?.infinity;
    // A path to a state that is known to exist is found in the end, however many others there are.
    if (infinity && inquiry.result === undefined) return infinity;
    const failures = own
      .filter((method) => method.isExhaustive && method.helpsWith(inquiry))
      .map(({ failure }) => failure);
    if (diagrams) failures.push(diagrams.failureOf(inquiry));
    return failures.includes(undefined) ? undefined : failures.at(0);
  }

  private isHopeless(): boolean {
    const { agenda, run, methods } = this;
    if (!agenda.open().every((inquiry) => this.obstacleTo(inquiry))) return false;
    if (agenda.open().every(({ needsAllStates }) => needsAllStates)) return true;
    const mayHelp = methods.inTurns.some((method) => !method.failure && this.inquiriesOf(method).length > 0);
    const mayDiagramsHelp = agenda
      .open()
      .some((inquiry) => methods.diagrams && !methods.diagrams.failureOf(inquiry));
    this.hopelessSince ??= performance.now();
    const isLate = run.options.timeout === undefined && performance.now() > this.hopelessSince + GRACE_MS;
    return isLate || !(mayHelp || mayDiagramsHelp);
  }

  private report(): void {
    const { diagrams, inTurns } = this.methods;
    const states = inTurns.reduce(
      (most, method) => Math.max(most, method.isExhaustive ? method.states : 0),
      0,
    );
    const progress = diagrams?.search.progress;
    this.run.report(
      progress && progress.states > states
        ? progress
        : { cells: states, states, frontier: 0, nodes: progress?.nodes },
    );
  }

  private async checkpoint(): Promise<void> {
    const { run, agenda, methods } = this;
    if (run.isDurable) {
      await methods.diagrams?.search.checkpoint();
      const scans = { ...this.saved.scans };
      for (const scan of methods.scans) scans[scan.over] = await scan.save();
      const pages = Object.values(scans).flatMap((scan) => scan?.pages ?? []);
      await run.commitPart(
        'check',
        (this.saved = { ...withInquiries(this.saved, agenda.inquiries), scans, pages }),
      );
    }
    run.limits.checkpointed();
  }
}
