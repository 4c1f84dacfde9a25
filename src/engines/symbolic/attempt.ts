import { Diagram, NO_PATH, type Roots } from './diagrams/diagram.js';
import { estimateLogSize } from './diagrams/estimate.js';
import { SetOperations } from './diagrams/set-operations.js';
import type { Finding, Findings } from './findings.js';
import { Levels, type PlaceOrder } from './levels.js';
import type { Skeleton } from './skeleton.js';
import { Closure, firingUpdates } from './sweeps/closure.js';
import { planFor, type Planned } from './sweeps/plan.js';
import type { Markings } from './sweeps/sweep.js';

/** Beyond this share of its room, collecting garbage would be all that a diagram does. */
const MOST_LOAD = 0.8;

/** An attempt at rest, without the nodes of its diagram. */
export interface AttemptState {
  order: PlaceOrder;
  work: number;
  scores: number[];
  reachable: number;
  finding?: Finding;
  sweep?: unknown;
}

/** The whole method under one order of places: saturation, and then a sweep for each finding. */
export class Attempt {
  readonly diagram: Diagram;
  readonly levels: Levels;
  readonly sets: SetOperations;
  /** How far it had come at each of some amounts of work, which are the same for all attempts. */
  scores: number[] = [];
  /** NO_PATH until saturation has finished. */
  reachable = NO_PATH;
  /** Whether the diagram's images may be of other relations than the firings. */
  hasOtherImages = false;
  private closure: Closure | undefined;
  private current: (Planned & { finding: Finding }) | undefined;

  constructor(skeleton: Skeleton, order: PlaceOrder, bytes: number, poll: () => void) {
    this.diagram = new Diagram(bytes, poll);
    this.sets = new SetOperations(this.diagram);
    this.levels = new Levels(skeleton, order);
  }

  get bytes(): number {
    return this.diagram.bytes + this.sets.chains.bytes + ((this.closure ?? this.current?.sweep)?.bytes ?? 0);
  }

  get hasBegun(): boolean {
    return this.closure !== undefined || this.reachable !== NO_PATH;
  }

  get markings(): Markings {
    return { levels: this.levels, sets: this.sets, root: this.reachable };
  }

  get initial(): number {
    return this.diagram.singleton(this.levels.vectorOf(this.levels.skeleton.initial)!);
  }

  /** Roughly log₂ of the markings found. */
  get logSize(): number {
    return estimateLogSize(
      this.diagram,
      this.closure?.saturation.found() ?? (this.reachable === NO_PATH ? [] : [[this.reachable]]),
    );
  }

  /** The share of the current sweep that is done. */
  get swept(): number {
    const { level } = (this.current?.sweep.state ?? {}) as { level?: number };
    const share = (level ?? this.levels.count) / (this.levels.count + 1);
    return this.current?.finding === 'deadlocks' ? share : 1 - share;
  }

  get isNarrow(): boolean {
    return this.current?.sweep.isNarrow ?? false;
  }

  get state(): AttemptState {
    const { levels, diagram, scores, reachable, closure, current } = this;
    return {
      order: levels.order,
      work: diagram.work,
      scores,
      reachable,
      finding: current?.finding,
      sweep: (closure ?? current?.sweep)?.state,
    };
  }

  /** Goes on from a state whose nodes are in the diagram. */
  restore({ work, scores, reachable, finding, sweep }: AttemptState, found: Findings): void {
    Object.assign(this, { scores, reachable, hasOtherImages: reachable !== NO_PATH });
    this.diagram.work = work;
    if (reachable === NO_PATH)
      this.closure = new Closure(this.markings, firingUpdates(this.levels), sweep as never);
    else if (finding) this.begin(finding, found, sweep);
  }

  /** One step towards a finding, which it adds to `found` in the end. */
  step(finding: Finding, found: Findings): void {
    if (this.reachable === NO_PATH) {
      this.closure ??= new Closure({ ...this.markings, root: this.initial }, firingUpdates(this.levels));
      this.reachable = this.closure.step() ?? NO_PATH;
      if (this.reachable !== NO_PATH) this.closure = undefined;
    } else if (this.current?.finding !== finding) {
      this.begin(finding, found);
    } else {
      const result = this.current.sweep.step();
      if (result === undefined) return;
      Object.assign(found, this.current.finish(result as never), { order: this.levels.order });
      this.current = undefined;
    }
  }

  /** Frees what it can, and says whether that leaves room to go on. */
  collect(): boolean {
    const { diagram } = this;
    const roots: Roots = (visit) => {
      this.reachable = visit(this.reachable);
      (this.closure ?? this.current?.sweep)?.roots(visit);
    };
    diagram.work += diagram.end / 8;
    diagram.collect(roots, true);
    if (diagram.load > MOST_LOAD / 2) diagram.collect(roots, false);
    return diagram.load < MOST_LOAD;
  }

  private begin(finding: Finding, found: Findings, saved?: unknown): void {
    this.hasOtherImages ||= finding === 'distinctMarkings';
    this.current = undefined;
    const planned = planFor(finding, this.markings, found, saved as never);
    if ('sweep' in planned) this.current = { ...planned, finding };
    else Object.assign(found, planned);
  }
}
