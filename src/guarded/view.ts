import type { Task } from '../base/task.js';
import type { Formula } from '../logic/formula.js';
import type { Witness } from '../logic/queries.js';
import type { Term } from '../logic/terms.js';
import type { Multiset } from '../net/multiset.js';
import { rebuilt, sumAtLeast, type Condition } from './conditions.js';
import { composed, renumbered, type GuardedNet, type Path } from './net.js';
import { flattened, type Reduction } from './reductions/reduce.js';
import { Replay } from './replay.js';
import type { Translation } from './translation.js';

/** A guarded net that stands for the user's net in some formula, with the way there and the way back. */
export class View {
  readonly net: GuardedNet;

  /** With `numbers` it has only those places. Only a whole reduction gives the way back. */
  constructor(
    readonly whole: Translation,
    private readonly part?: Reduction | Pick<Reduction, 'net' | 'numbers'>,
  ) {
    this.net = (part ?? whole).net;
  }

  /** Whether its runs are runs of the user's net. Otherwise it may have more. */
  get isExact(): boolean {
    return this.whole.isExact && (this.part === undefined || 'origins' in this.part);
  }

  /** The same with fewer places, which it gives by their numbers here. */
  within({ net, numbers }: Pick<Reduction, 'net' | 'numbers'>): View {
    return new View(this.whole, { net, numbers: composed(this.part?.numbers, numbers) });
  }

  sumOf(term: Term): Multiset {
    return this.renumbered(this.whole.sumOf(term));
  }

  conditionOf(formula: Formula): Condition {
    const condition = this.whole.conditionOf(formula);
    if (this.part === undefined) return condition;
    return rebuilt(condition, (part) =>
      part.kind === 'atLeast' ? sumAtLeast(this.renumbered(part.sum), part.least) : part,
    );
  }

  /** Follows a path on the net as it was given. It gives the tokens at the end of the first leg, and the moves unless they are too many. */
  *follow(path: Path): Task<{ tokens: Float64Array; witness?: Witness }> {
    const replay = new Replay(this.whole);
    const { origins, prefix = [] } = (this.part ?? {}) as Partial<Reduction>;
    for (const [origin, times] of prefix) yield replay.fire(flattened(origin), times);
    const legs: Witness[] = [];
    let tokens: Float64Array | undefined;
    for (let leg: Path | undefined = path; leg; leg = leg.then) {
      let loop: number | undefined;
      for (const [at, [transition, times]] of leg.firings.entries()) {
        if (at === leg.loop) loop = replay.moves.length;
        yield replay.fire(origins ? flattened(origins[transition]) : [transition], times);
      }
      if (leg.endsInDeadlock) yield* replay.finish();
      tokens ??= replay.tokens.slice();
      legs.push({ moves: replay.moves.splice(0), loop, grade: 'rough' });
    }
    const witness = legs.reduceRight((then, leg) => ({ ...leg, then }));
    return { tokens: tokens!, witness: replay.hasAllMoves ? witness : undefined };
  }

  private renumbered(sum: Multiset): Multiset {
    return this.part ? renumbered(sum, this.part.numbers) : sum;
  }
}
