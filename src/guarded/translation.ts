import type { Task } from '../base/task.js';
import type { Formula, Over } from '../logic/formula.js';
import type { Term } from '../logic/terms.js';
import { multiset, negated, type Multiset } from '../net/multiset.js';
import { guardsOf } from '../semantics/enabled.js';
import type { Model } from '../semantics/model.js';
import { ending, firing, starting, type Move } from '../semantics/moves.js';
import { ALWAYS, joined, opposite, passing, sumAtLeast, type Condition } from './conditions.js';
import { isModest, LARGEST_WEIGHT, type GuardedNet, type GuardedTransition } from './net.js';

const needing = (tokens: Multiset): GuardedTransition['guards'] =>
  tokens.map(([place, least]) => ({ place, least, most: Infinity }));

/**
 * The states of a model as the markings of a guarded net. Its cells are those of the split net, which has a starter, a place for
 * the running copies and a terminator for each transition.
 *
 * What a guarded net cannot say is left out, which only adds runs: time, the tests of cells, and weights that depend on the marking.
 */
export class Translation {
  private readonly conditions = new WeakMap<Formula, Condition>();

  private constructor(
    readonly model: Model,
    readonly over: Over,
    readonly net: GuardedNet,
  ) {}

  /** Whether nothing is left out. */
  static isExact({ hasMemory, hasTests, hasCapacities, timing }: Model, over: Over): boolean {
    return !hasMemory && !timing && (over === 'markings' || !(hasTests || hasCapacities));
  }

  get isExact(): boolean {
    return Translation.isExact(this.model, this.over);
  }

  /** There is none if the numbers of the net are too large. */
  static *of(model: Model, over: Over): Task<Translation | undefined> {
    const { placeCount, events } = model;
    const transitions: GuardedTransition[] = [];
    for (const [event, rule] of events.entries()) {
      if (over === 'cells') transitions.push(...halvesOf(model, event));
      else transitions.push({ guards: guardsOf(model, rule), effect: rule.effect });
      if (event % 256 === 0) yield;
    }
    const initial = new Float64Array(over === 'cells' ? placeCount + events.length + 1 : placeCount);
    for (const [place, tokens] of model.initial) initial[place] = tokens;
    const net = { initial, transitions: transitions.concat(looseEndsOf(model)) };
    const isTooLarge = initial.some((tokens) => tokens > LARGEST_WEIGHT) || !net.transitions.every(isModest);
    return isTooLarge ? undefined : new Translation(model, over, net);
  }

  movesOf(transition: number): Move[] {
    const event = this.over === 'cells' ? transition >>> 1 : transition;
    if (event >= this.model.events.length) return [];
    return this.over === 'cells' ? [(transition % 2 === 0 ? starting : ending)(event)] : firing(event);
  }

  /** A term without its constant. */
  sumOf({ places, events, dim }: Term): Multiset {
    if (this.over === 'markings') return places;
    const copies = dim === 0 ? events : [...events, ...this.model.events.map((_, event) => [event, dim])];
    return multiset([
      ...places,
      ...copies.map(([event, factor]) => [this.model.placeCount + event, factor] as const),
    ]);
  }

  /** It holds in each state that meets a formula without a temporal operator. If the translation is exact, it holds in no other. */
  conditionOf(formula: Formula): Condition {
    const { conditions } = this;
    return conditions.get(formula) ?? conditions.set(formula, this.translated(formula)).get(formula)!;
  }

  private translated(formula: Formula): Condition {
    switch (formula.kind) {
      case 'constant':
        return formula.value ? ALWAYS : opposite(ALWAYS);
      case 'atMost':
        return sumAtLeast(negated(this.sumOf(formula.term)), formula.term.constant);
      case 'enabled':
        return joined(
          'or',
          formula.events.map((event) => this.enabling(event)),
        );
      case 'not': {
        const { events } = formula.operand as Formula & { kind: 'enabled' };
        const known = events.filter((event) => this.isGuardedExactly(event));
        return opposite(
          joined(
            'or',
            known.map((event) => this.enabling(event)),
          ),
        );
      }
      case 'and':
      case 'or':
        return joined(
          formula.kind,
          formula.parts.map((part) => this.conditionOf(part)),
        );
      default:
        throw new TypeError('one state does not decide a path formula');
    }
  }

  /** Under time, a transition waits however many others run. */
  private enabling(event: number): Condition {
    const { model, over, net } = this;
    if (over === 'markings') return passing(net.transitions[event].guards);
    return passing(model.timing ? needing(model.events[event].pre) : net.transitions[2 * event].guards);
  }

  private isGuardedExactly(event: number): boolean {
    return this.over === 'markings' ? this.model.events[event].weights === undefined : this.isExact;
  }
}

/** The starter and the terminator. The last place counts all that runs, if `--max-dim` needs that. */
function halvesOf({ placeCount, events, rules }: Model, event: number): GuardedTransition[] {
  // The model drops a `maxDim` that no listing could reach, but these methods can.
  const [{ pre, post }, { maxDim = Infinity }] = [events[event], rules];
  const [own, all] = [placeCount + event, placeCount + events.length];
  const running: Multiset = (maxDim < Infinity ? [own, all] : [own]).map((place) => [place, 1]);
  const room = [
    ...(rules.autoconcurrency ? [] : [{ place: own, least: 0, most: 0 }]),
    ...(maxDim < Infinity ? [{ place: all, least: 0, most: maxDim - 1 }] : []),
  ];
  return [
    { guards: [...needing(pre), ...room], effect: [...negated(pre), ...running] },
    { guards: needing(running), effect: [...post, ...negated(running)] },
  ];
}

/** In place of a weight that depends on the marking, a place may lose or gain any tokens at any time. */
function looseEndsOf({ events }: Model): GuardedTransition[] {
  const placesOf = (side: 'varyingInputs' | 'varyingOutputs'): number[] => [
    ...new Set(events.flatMap(({ weights }) => weights?.[side] ?? [])),
  ];
  return [
    ...placesOf('varyingInputs').map((place): GuardedTransition => ({
      guards: needing([[place, 1]]),
      effect: [[place, -1]],
    })),
    ...placesOf('varyingOutputs').map((place): GuardedTransition => ({ guards: [], effect: [[place, 1]] })),
  ];
}
