import { remembered } from '../base/remembered.js';
import { digest, FALSE, junction, not, TRUE, valueOf, type Digest, type Formula } from './formula.js';

type Shape =
  | { kind: 'now'; condition: Formula }
  | { kind: 'and' | 'or'; parts: readonly Ltl[] }
  | { kind: 'X'; operand: Ltl }
  | { kind: 'U' | 'R'; left: Ltl; right: Ltl };

/** LTL in negation normal form. It holds of a path, on which a deadlock repeats for ever. */
export type Ltl = Shape & {
  key: Digest;
  /** Whether it stays true if states are put before the path, and if some are taken from its start (Etessami and Holzmann). */
  isEventual: boolean;
  isUniversal: boolean;
};

export function partsOf(formula: Shape): readonly Ltl[] {
  if ('parts' in formula) return formula.parts;
  return 'left' in formula ? [formula.left, formula.right] : 'operand' in formula ? [formula.operand] : [];
}

export const constantOf = (formula: Ltl): boolean | undefined =>
  formula.kind === 'now' ? valueOf(formula.condition) : undefined;

function made(shape: Shape): Ltl {
  const parts = partsOf(shape);
  const all = (quality: 'isEventual' | 'isUniversal'): boolean =>
    shape.kind === 'now' ? shape.condition.kind === 'constant' : parts.every((part) => part[quality]);
  const isF = shape.kind === 'U' && constantOf(shape.left) === true;
  const isG = shape.kind === 'R' && constantOf(shape.left) === false;
  return {
    ...shape,
    key: digest(shape.kind, shape.kind === 'now' ? shape.condition.key : parts.map(({ key }) => key)),
    isEventual: isF || all('isEventual'),
    isUniversal: isG || all('isUniversal'),
  };
}

export const now = (condition: Formula): Ltl => made({ kind: 'now', condition });

/** The parts of a formula that is a junction of this kind, or else the formula alone. */
export const split = (kind: 'and' | 'or', formula: Ltl): readonly Ltl[] =>
  formula.kind === kind ? formula.parts : [formula];

/** All its conditions become one, which comes first. */
export function joined(kind: 'and' | 'or', given: readonly Ltl[]): Ltl {
  const all = [
    ...new Map(given.flatMap((part) => split(kind, part)).map((part) => [part.key, part])).values(),
  ];
  const condition = junction(
    kind,
    all.flatMap((part) => (part.kind === 'now' ? part.condition : [])),
  );
  const others = all.filter((part) => part.kind !== 'now');
  if (others.length === 0 || valueOf(condition) === (kind === 'or')) return now(condition);
  const parts = condition.kind === 'constant' ? others : [now(condition), ...others];
  return parts.length === 1 ? parts[0] : made({ kind, parts });
}

export const X = (operand: Ltl): Ltl =>
  operand.isEventual && operand.isUniversal ? operand : made({ kind: 'X', operand });

function binary(kind: 'U' | 'R', left: Ltl, right: Ltl): Ltl {
  const isUntil = kind === 'U';
  if (
    (isUntil ? right.isEventual : right.isUniversal) ||
    constantOf(left) === !isUntil ||
    left.key === right.key
  )
    return right;
  // F (a U b) is F b. And an X goes to the outside, where it costs an automaton no choice.
  if (constantOf(left) === isUntil && right.kind === kind) return binary(kind, left, right.right);
  if (constantOf(left) === isUntil && right.kind === 'X') return X(binary(kind, left, right.operand));
  return made({ kind, left, right });
}

export const U = (left: Ltl, right: Ltl): Ltl => binary('U', left, right);
export const R = (left: Ltl, right: Ltl): Ltl => binary('R', left, right);
export const W = (left: Ltl, right: Ltl): Ltl => R(right, joined('or', [left, right]));
export const F = (operand: Ltl): Ltl => U(now(TRUE), operand);
export const G = (operand: Ltl): Ltl => R(now(FALSE), operand);

const DUALS = { and: 'or', or: 'and', U: 'R', R: 'U' } as const;

export const negated: (formula: Ltl) => Ltl = remembered((formula: Ltl): Ltl => {
  if (formula.kind === 'now') return now(not(formula.condition));
  if (formula.kind === 'X') return X(negated(formula.operand));
  if ('parts' in formula) return joined(DUALS[formula.kind], formula.parts.map(negated));
  return binary(DUALS[formula.kind], negated(formula.left), negated(formula.right));
});

/** Each comes once, and after its parts. */
export function subformulasOf(formula: Ltl, all = new Map<Digest, Ltl>()): Map<Digest, Ltl> {
  if (all.has(formula.key)) return all;
  for (const part of partsOf(formula)) subformulasOf(part, all);
  return all.set(formula.key, formula);
}

export const conditionsIn = (formula: Ltl): Formula[] =>
  [...subformulasOf(formula).values()].flatMap((part) =>
    part.kind === 'now' && part.condition.kind !== 'constant' ? part.condition : [],
  );

/** Gives each subformula a value, from those of its parts. */
function folded<Value>(formula: Ltl, valueFor: (part: Ltl, below: Value[]) => Value): Value {
  const values = new Map<Digest, Value>();
  for (const part of subformulasOf(formula).values()) {
    const below = partsOf(part).map(({ key }) => values.get(key)!);
    values.set(part.key, valueFor(part, below));
  }
  return values.get(formula.key)!;
}

export function withConditions(formula: Ltl, change: (condition: Formula) => Formula): Ltl {
  return folded<Ltl>(formula, (part, below) => {
    if (part.kind === 'now') return now(change(part.condition));
    if (part.kind === 'X') return X(below[0]);
    return 'parts' in part ? joined(part.kind, below) : binary(part.kind, below[0], below[1]);
  });
}

/** Whether it holds of a path of so many states, whose last is followed by the one at `loop`. `truthsOf` has a 1 for each state that meets a condition. */
export function holdsOnLasso(
  formula: Ltl,
  length: number,
  loop: number,
  truthsOf: (condition: Formula) => Uint8Array,
): boolean {
  const after = (at: number): number => (at + 1 < length ? at + 1 : loop);
  const truths = folded<Uint8Array>(formula, (part, below) => {
    const [first, second] = below;
    if (part.kind === 'now')
      return part.condition.kind === 'constant'
        ? new Uint8Array(length).fill(+part.condition.value)
        : truthsOf(part.condition);
    if (part.kind === 'X') return first.map((_, at) => first[after(at)]);
    if ('parts' in part)
      return below.reduce((a, b) => a.map((bit, at) => (part.kind === 'or' ? bit | b[at] : bit & b[at])));
    // The first pass settles the state at which the cycle begins, and the second all others.
    const own = new Uint8Array(length).fill(+(part.kind === 'R'));
    for (const earliest of [loop, 0])
      for (let at = length - 1; at >= earliest; at--)
        own[at] =
          part.kind === 'U'
            ? second[at] | (first[at] & own[after(at)])
            : second[at] & (first[at] | own[after(at)]);
    return own;
  });
  return truths[0] === 1;
}
