import { Background } from '../base/background.js';
import type { Stop } from '../base/stop.js';
import type { StateWalk } from '../engines/explicit/states/state-walk.js';
import type { Run } from '../engines/run.js';
import { DiagramSearch } from '../engines/symbolic/diagram-search.js';
import { TRUE, type Over } from '../logic/formula.js';
import { needsNoEdges, type Witness } from '../logic/questions.js';
import type { Agenda } from './agenda.js';
import type { Inquiry } from './inquiry.js';
import { Shortening } from './shortening.js';

const FIRST_TURN_MS = 40;
/** The markings found so far are looked at after this long, then ever more rarely, and for this share of the time. */
const [FIRST_PREVIEW_MS, PREVIEW_GROWTH, PREVIEW_SHARE] = [400, 3, 0.15];

/**
 * Keeps the diagrams' thread at work. It finds the states once. Then the inquiries take turns, each as long as all its
 * turns before, so that a hard one holds up no other. What a turn has finished stays on the worksheet.
 */
export class DiagramCheck {
  readonly search: DiagramSearch;
  hasStates = false;
  /** Why the states cannot be had. */
  private failure: Stop | undefined;
  private readonly failures = new Map<Inquiry, Stop>();
  private readonly working = new Background();
  /** Whom the call in progress is for, and when it is to pause. */
  private call: { inquiry?: Inquiry; until: number } = { until: 0 };
  private started: number | undefined;
  private nextPreview = FIRST_PREVIEW_MS;

  constructor(
    run: Run,
    bytes: number,
    private readonly agenda: Agenda,
    private readonly newWalk: (over: Over) => StateWalk,
  ) {
    this.search = new DiagramSearch(run.model, bytes, { store: run, onDiagnosis: run.options.onDiagnosis });
  }

  /** Why it cannot answer an inquiry, if so. */
  failureOf(inquiry: Inquiry): Stop | undefined {
    return this.failure ?? this.failures.get(inquiry);
  }

  /** Settles once the thread has something to say. */
  get news(): Promise<unknown> {
    return this.working.isBusy ? this.working.settled : new Promise(() => undefined);
  }

  /** To be called often. It does not wait for the thread. */
  async giveTurn(): Promise<void> {
    const { call, search } = this;
    const open = this.agenda.open().filter((inquiry) => !this.failureOf(inquiry));
    const now = performance.now();
    this.working.check();
    if (this.working.isBusy) {
      const isNeedless = call.inquiry !== undefined && !open.includes(call.inquiry);
      if (isNeedless || (now > call.until && open.length > +(call.inquiry !== undefined)))
        void search.pause();
      return;
    }
    if (this.failure) return search.close();
    if (open.length === 0) return;
    if (this.hasStates) return this.ask(open.reduce((a, b) => (b.spent < a.spent ? b : a)));
    const elapsed = now - (this.started ??= now);
    const overMarkings = open.filter(({ question }) => question.over === 'markings');
    const previewed = overMarkings.filter(
      ({ question, result }) => !result && question.kind !== 'count' && needsNoEdges(question),
    );
    if (previewed.length > 0 && elapsed > this.nextPreview) return this.preview(previewed, elapsed);
    this.reach(
      overMarkings.length > 0 ? 'markings' : 'cells',
      previewed.length > 0 ? this.started + this.nextPreview : Infinity,
    );
  }

  private begin(work: Promise<void>, until: number, inquiry?: Inquiry): void {
    this.call = { inquiry, until };
    this.working.start(work);
  }

  private reach(over: Over, until: number): void {
    const { search } = this;
    this.begin(
      search.reach(over).then((isFound) => {
        [this.hasStates, this.failure] = [isFound === true, search.failure];
      }),
      until,
    );
  }

  private preview(inquiries: Inquiry[], elapsed: number): void {
    this.nextPreview = PREVIEW_GROWTH * elapsed;
    // Each time another is first, since there may not be time for all.
    const first = Math.floor(elapsed) % inquiries.length;
    const turned = [...inquiries.slice(first), ...inquiries.slice(0, first)];
    const work = this.search.preview(turned.map(({ question }) => question)).then((values = []) =>
      values.forEach((value, index) => {
        if (value === true) turned[index].settle(true, 'DECISION_DIAGRAMS');
        else if (typeof value === 'number') turned[index].offer(value, 'DECISION_DIAGRAMS');
      }),
    );
    this.begin(work, performance.now() + PREVIEW_SHARE * elapsed);
  }

  private shortened(inquiry: Inquiry, witness: Witness | undefined): Witness | undefined {
    if (witness === undefined || !needsNoEdges(inquiry.question)) return witness;
    return {
      path: new Shortening(this.newWalk(inquiry.question.over), TRUE, inquiry.goal).ofPath(witness.path),
    };
  }

  private ask(inquiry: Inquiry): void {
    const { search } = this;
    const length = FIRST_TURN_MS + inquiry.spent;
    const until = performance.now() + length;
    const work = search.answer(inquiry.question, inquiry.result?.value).then((result) => {
      if (result) inquiry.settle(result.value, 'DECISION_DIAGRAMS', this.shortened(inquiry, result.witness));
      else if (search.failure) this.failures.set(inquiry, search.failure);
      else if (performance.now() > until) inquiry.spent += length;
    });
    this.begin(work, until, inquiry);
  }
}
