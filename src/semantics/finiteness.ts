import { grouped } from '../base/count.js';
import { quote } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { Halt, type Stop } from '../base/stop.js';
import { guardsOf } from './enabled.js';
import type { Model } from './model.js';

// Propositions 7 and 15: a bounded net has a finite automaton unless a transition is preset-free. These end the others.

export function endlessEvent(model: Model, event: number): Halt {
  const when = model.events[event].weights ? ' in a reachable cell where its weights are 0' : '';
  return new Halt(
    'endless-event',
    `transition ${quote(model.labels.transitions[event])} consumes nothing${when}, so it can start without end and the ` +
      'automaton is infinite. Bound it with --max-dim K or --no-autoconcurrency',
  );
}

export function tooManyEvents(model: Model, event?: number): Halt {
  const what =
    event === undefined ? 'events' : `copies of transition ${quote(model.labels.transitions[event])}`;
  const limit = grouped(LIMITS.dimension);
  return new Halt(
    'dimension-limit',
    `more than ${limit} ${what} can run at once, which exceeds the limit on dimension. ` +
      'Use --max-dim K; --max-dim 1 gives the reachability graph',
  );
}

export function tooManyTokens(model: Model, place: number): Halt {
  return new Halt(
    'token-limit',
    `place ${quote(model.labels.places[place])} would exceed the limit of 2^53 - 1 tokens, beyond which counts ` +
      'are not exact. If the net is unbounded, give the place a capacity or use --max-cells',
  );
}

/** Stops at an event of which too many copies can run at once. */
export function checkCopies(model: Model, event: number, copies: number): void {
  if (copies <= LIMITS.dimension || model.maxDim !== Infinity) return;
  throw copies === Infinity ? endlessEvent(model, event) : tooManyEvents(model, event);
}

/** Whether one copy of an event may start after another with no time between them. */
export function mayStartAtOnce({ timing }: Model, event: number): boolean {
  const wait = timing?.clocks.starter[event].interval;
  return wait === undefined || (wait.low === 0 && !wait.isLowOpen);
}

export function tooManyClocks(): Halt {
  return new Halt(
    'dimension-limit',
    `more than ${grouped(LIMITS.clocks)} waiting transitions and running events with intervals meet in one cell, which exceeds the limit on clocks. Use a smaller net, or --max-dim K`,
  );
}

/** A transition with no input and no guard can start without end, unless the rules bound it. */
export function endlessEventIn(model: Model): Stop | undefined {
  const event = model.events.findIndex(
    (rule, each) => guardsOf(model, rule).length === 0 && mayStartAtOnce(model, each),
  );
  return event >= 0 && model.rules.autoconcurrency && model.maxDim === Infinity
    ? endlessEvent(model, event).stop
    : undefined;
}
