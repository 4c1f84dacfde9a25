import { badUsage } from '../base/errors.js';
import type { Stop } from '../base/stop.js';
import { finished, type Task } from '../base/task.js';
import { pathOf, type Reachability } from '../cells/paths.js';
import { Agenda, type Conclusion } from '../checking/agenda.js';
import { Checking, type CheckingOptions } from '../checking/checking.js';
import { METHODS } from '../checking/methods.js';
import type { Question } from '../checking/question.js';
import type { Run } from '../engines/run.js';
import { allRunning, deadlockOf, isAnyOf, isMarking, mayRunTogether } from '../logic/cell-conditions.js';
import { and, EF, not, type Formula } from '../logic/formula.js';
import { finalMarkingsOf } from '../net/final-markings.js';
import { parseMarking } from '../net/marking-text.js';
import { multiset, type Multiset } from '../net/multiset.js';
import { numbersOf } from '../net/names.js';
import { timesOfRun } from '../paths/dating.js';
import type { Model } from '../semantics/model.js';
import { starting } from '../semantics/moves.js';
import type { Stats } from '../sinks/statistics/stats.js';
import { Bounds } from '../structure/bounds.js';
import { verdictsAtAGlance, verdictsWith, type NetVerdicts } from './net-verdicts.js';

export interface Ends {
  verdicts: NetVerdicts;
  /** If the net has final markings: a path to one, and a path to a deadlock that is none. */
  properEnd?: Reachability;
  stuck?: Reachability;
}

/** The positions of the queries on the agenda. Those that a user may ask for come after these. */
const [DEAD, DEADLOCK, STUCK, PROPER_END, ASKED] = [0, 1, 2, 3, 4];

/** What `analyze` asks of the runs of a net, as formulas. In an HDA each event is one starter and one terminator, so the markings tell it all. */
export class Reachabilities {
  readonly marking?: Multiset;
  readonly events?: number[];
  private readonly agenda: Agenda;
  private readonly conclusions: Conclusion[] = [];
  private readonly deadlockQuestions: Question[];
  private readonly stuckQuestions: Question[];
  private readonly bounds: Bounds;
  private readonly finals: Multiset[];
  private glanced: NetVerdicts = {};

  constructor(
    readonly model: Model,
    {
      reach,
      together,
      final = [],
    }: { reach?: string; together?: string | readonly string[]; final?: string | readonly string[] },
  ) {
    const over = model.isOverMarkings ? 'markings' : 'cells';
    const agenda = (this.agenda = new Agenda(model, (this.bounds = new Bounds(model)), 'shortest'));
    const ask = (goal: Formula): Question[] =>
      agenda.add({ kind: 'truth', over, formula: EF(goal), isExplained: true });
    agenda.add({ kind: 'dead', over, groups: model.events.map((_, event) => [event]) });
    this.finals = finalMarkingsOf(model.net, [final].flat());
    const [deadlock, isFinal] = [
      deadlockOf([...model.events.keys()]),
      isAnyOf(this.finals, model.placeCount),
    ];
    this.deadlockQuestions = ask(deadlock);
    // With no final marking, the first of these is the same question again, and the second is false.
    this.stuckQuestions = ask(and(deadlock, not(isFinal)));
    ask(isFinal);
    if (reach !== undefined) {
      this.marking = multiset(parseMarking(reach, model.net, '--reach').entries());
      ask(isMarking(this.marking, model.placeCount));
    }
    if (together === undefined) return;
    this.events = numbersOf(
      '--together',
      'transition',
      together,
      model.labels.transitions,
      model.events,
    ).sort((a, b) => a - b);
    if (this.events.length === 0) throw badUsage("--together needs transitions, as in 'a,b,b'");
    ask(over === 'cells' ? allRunning(this.events) : mayRunTogether(this.events, model));
  }

  get areAnswered(): boolean {
    this.publish(this.agenda.conclude());
    return this.agenda.isDone;
  }

  /** Takes what the counts of the net settle. */
  learnFrom({ complete, deadlocks }: Stats): void {
    for (const question of complete ? this.deadlockQuestions : []) question.settle(deadlocks > 0, 'EXPLICIT');
    if (!complete || (deadlocks > 0 && deadlocks <= this.finals.length)) return;
    for (const question of this.stuckQuestions) question.settle(deadlocks > 0, 'EXPLICIT');
  }

  *glanceAtVerdicts(): Task<void> {
    this.glanced = yield* verdictsAtAGlance(this.model, this.bounds, this.finals);
  }

  /** The verdicts on the whole net; and if it has a final marking, how runs end. */
  endsWith(stats: Stats): Ends {
    const { model, glanced, deadTransitions, conclusions } = this;
    const hasFinals = this.finals.length > 0;
    const [hasDeadlock, isStuck] = [DEADLOCK, STUCK].map((index) => conclusions.at(index)?.value === true);
    return {
      verdicts: verdictsWith(glanced, model, stats, {
        hasDeadlock,
        isStuck: hasFinals && isStuck,
        hasFinals,
        deadTransitions,
      }),
      ...(hasFinals && { properEnd: this.reachability(PROPER_END), stuck: this.reachability(STUCK) }),
    };
  }

  /** It gives the reason if something stays unknown. */
  async answer(run: Run, options: Omit<CheckingOptions, 'kinds' | 'publish'>): Promise<Stop | undefined> {
    return new Checking(run, this.agenda, { ...options, kinds: METHODS, publish: this.publish }).work();
  }

  get deadTransitions(): string[] | undefined {
    return (this.conclusions.at(DEAD)?.value as number[] | undefined)?.map(
      (event) => this.model.labels.transitions[event],
    );
  }

  get deadlock(): Reachability {
    return this.reachability(DEADLOCK);
  }

  get reach(): Reachability {
    return this.reachability(ASKED);
  }

  /** A path over markings ends at the corner of the cell in which the events run. */
  get together(): Reachability {
    return this.reachability(ASKED + (this.marking ? 1 : 0), this.model.isOverMarkings ? this.events : []);
  }

  private reachability(index: number, starters: number[] = []): Reachability {
    const { value, witness } = this.conclusions.at(index) ?? {};
    if (witness === undefined) return { status: value === false ? 'unreachable' : 'unknown' };
    const moves = [...witness.moves, ...starters.map(starting)];
    const path = pathOf(this.model, moves, finished(timesOfRun(this.model, moves)));
    return { status: 'reachable', ...(witness.grade !== 'shortest' && { shortest: false }), path };
  }

  private readonly publish = (conclusions: Conclusion[]): void => {
    for (const conclusion of conclusions) this.conclusions[conclusion.index] = conclusion;
  };
}
