import type { Task } from '../../../base/task.js';
import type { Model } from '../../../semantics/model.js';
import type { Finding, Findings } from '../findings.js';
import { polytopeFindings } from './polytope-findings.js';

/** With fewer tokens in each place, the diagrams are quicker. */
const FEWEST_TOKENS = 16;
const TURN_MS = 10;
/** It gets so many times as much time as the diagrams. */
const SHARES = 2;
const OFFERED: Finding[] = ['markings', 'firings', 'deadlocks', 'steps'];

/** Shares the diagrams' thread with counting on a polytope, until that is over. Its work is not saved, but its findings are. */
export class PolytopeTurns {
  /** The milliseconds that it may work before the diagrams have a turn again. */
  private credit = TURN_MS;

  private constructor(private readonly task: Task<Findings>) {}

  static of(model: Model): PolytopeTurns | undefined {
    const hasManyTokens = model.initial.some(([, tokens]) => tokens >= FEWEST_TOKENS);
    return hasManyTokens ? new PolytopeTurns(polytopeFindings(model)) : undefined;
  }

  /** Either works for a moment, and adds to what is `found` once it is done; or gives the turn to the diagrams. */
  take(wanted: Finding, found: Findings, diagramsTurn: () => void): void {
    const start = performance.now();
    if (this.credit <= 0 || !OFFERED.includes(wanted)) {
      diagramsTurn();
      this.credit += SHARES * (performance.now() - start);
      return;
    }
    for (;;) {
      const { done, value } = this.task.next();
      const used = performance.now() - start;
      if (done) Object.assign(found, { ...value, ...found });
      if (done || used > TURN_MS) return void (this.credit -= done ? Infinity : used);
    }
  }
}
