import { badUsage } from '../base/errors.js';
import type { Stop } from '../base/stop.js';
import { pathOf, type Reachability } from '../cells/paths.js';
import { Agenda, type Conclusion } from '../checking/agenda.js';
import { Checking, type CheckingOptions } from '../checking/checking.js';
import { METHODS } from '../checking/methods.js';
import type { Question } from '../checking/question.js';
import type { Run } from '../engines/run.js';
import { allRunning, deadlockOf, isMarking, mayRunTogether } from '../logic/cell-conditions.js';
import { EF, type Formula } from '../logic/formula.js';
import { parseMarking } from '../net/marking-text.js';
import { multiset, type Multiset } from '../net/multiset.js';
import { numbersOf } from '../net/names.js';
import type { Model } from '../semantics/model.js';
import { starting } from '../semantics/moves.js';
import type { Stats } from '../sinks/statistics/stats.js';
import { Bounds } from '../structure/bounds.js';

/** The positions of the queries on the agenda. Those that a user may ask for come after these. */
const [DEAD, DEADLOCK] = [0, 1];

/** What `analyze` asks of the runs of a net, as formulas. In an HDA each event is one starter and one terminator, so the markings tell it all. */
export class Reachabilities {
  readonly marking?: Multiset;
  readonly events?: number[];
  private readonly agenda: Agenda;
  private readonly conclusions: Conclusion[] = [];
  private readonly deadlockQuestions: Question[];

  constructor(
    readonly model: Model,
    { reach, together }: { reach?: string; together?: string | readonly string[] },
  ) {
    const over = model.isOverMarkings ? 'markings' : 'cells';
    const agenda = (this.agenda = new Agenda(model, new Bounds(model), 'shortest'));
    const ask = (goal: Formula): Question[] =>
      agenda.add({ kind: 'truth', over, formula: EF(goal), isExplained: true });
    agenda.add({ kind: 'dead', over });
    this.deadlockQuestions = ask(deadlockOf([...model.events.keys()]));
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
    return this.reachability(DEADLOCK + 1);
  }

  /** A path over markings ends at the corner of the cell in which the events run. */
  get together(): Reachability {
    return this.reachability(DEADLOCK + (this.marking ? 2 : 1), this.model.isOverMarkings ? this.events : []);
  }

  private reachability(index: number, starters: number[] = []): Reachability {
    const { value, witness } = this.conclusions.at(index) ?? {};
    if (witness === undefined) return { status: value === false ? 'unreachable' : 'unknown' };
    const path = pathOf(this.model, [...witness.moves, ...starters.map(starting)]);
    return { status: 'reachable', ...(witness.grade !== 'shortest' && { shortest: false }), path };
  }

  private readonly publish = (conclusions: Conclusion[]): void => {
    for (const conclusion of conclusions) this.conclusions[conclusion.index] = conclusion;
  };
}
