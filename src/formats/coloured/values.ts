import { BOOL, type Atom } from './sorts.js';

/** A colour for each atom of each variable of a transition: its slots. */
export type Binding = number[];
export const UNBOUND = -1;

/** A term that gives one colour of an atom, or UNBOUND while the binding does not decide it. */
export interface Value {
  atom: Atom;
  at(binding: Binding): number;
  constant?: number;
  /** If it is just a variable, perhaps shifted: then a colour tells the variable's. */
  variable?: { slot: number; shift: number };
  /** For a condition: the only colours of a slot that could make it true, if those are few. */
  candidates?(slot: number, binding: Binding): number[] | undefined;
}

const modulo = (value: number, size: number): number => ((value % size) + size) % size;

export function constantValue(atom: Atom, colour: number): Value {
  return { atom, at: () => colour, constant: colour };
}

export function variableValue(atom: Atom, slot: number): Value {
  return { atom, at: (binding) => binding[slot], variable: { slot, shift: 0 } };
}

export function mappedValue(value: Value, atom: Atom, map: (colour: number) => number): Value {
  return {
    atom,
    at(binding): number {
      const colour = value.at(binding);
      return colour === UNBOUND ? UNBOUND : map(colour);
    },
  };
}

export function shiftedValue(value: Value, by: number): Value {
  const { atom, variable } = value;
  return {
    ...mappedValue(value, atom, (colour) => modulo(colour + by, atom.size)),
    variable: variable && { slot: variable.slot, shift: variable.shift + by },
  };
}

/** The colour of a value's variable that makes the value this colour. */
export function solve({ atom, variable }: Value, colour: number): number {
  return variable!.shift === 0 ? colour : modulo(colour - variable!.shift, atom.size);
}

export function comparison(a: Value, b: Value, holds: (a: number, b: number) => boolean): Value {
  return {
    atom: BOOL,
    at(binding): number {
      const left = a.at(binding);
      const right = b.at(binding);
      return left === UNBOUND || right === UNBOUND
        ? UNBOUND
        : +holds(left + a.atom.start, right + b.atom.start);
    },
  };
}

export function equality(a: Value, b: Value): Value {
  return {
    ...comparison(a, b, (left, right) => left === right),
    candidates(slot, binding): number[] | undefined {
      const [own, other] = a.variable?.slot === slot ? [a, b] : [b, a];
      const known = own.variable?.slot === slot ? other.at(binding) : UNBOUND;
      if (known === UNBOUND) return undefined;
      const colour = known + other.atom.start - own.atom.start;
      return colour >= 0 && colour < own.atom.size ? [solve(own, colour)] : [];
    },
  };
}

export function negation(value: Value): Value {
  return mappedValue(value, BOOL, (truth) => 1 - truth);
}

/** One operand that is `decisive` settles it, whatever is unbound in the others. */
function junction(operands: readonly Value[], decisive: number): Value['at'] {
  return (binding) => {
    let result = 1 - decisive;
    for (const operand of operands) {
      const truth = operand.at(binding);
      if (truth === decisive) return decisive;
      if (truth === UNBOUND) result = UNBOUND;
    }
    return result;
  };
}

export function conjunction(operands: readonly Value[]): Value {
  return {
    atom: BOOL,
    at: junction(operands, 0),
    candidates(slot, binding): number[] | undefined {
      for (const operand of operands) {
        const found = operand.candidates?.(slot, binding);
        if (found) return found;
      }
      return undefined;
    },
  };
}

export function disjunction(operands: readonly Value[]): Value {
  return {
    atom: BOOL,
    at: junction(operands, 1),
    candidates(slot, binding): number[] | undefined {
      const all: number[] = [];
      for (const operand of operands) {
        const found = operand.candidates?.(slot, binding) ?? (operand.at(binding) === 0 ? [] : undefined);
        if (found === undefined) return undefined;
        for (const colour of found) all.push(colour);
      }
      return [...new Set(all)];
    },
  };
}
