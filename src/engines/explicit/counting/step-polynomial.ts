import { add, type Count, multiply } from '../../../base/count.js';

/**
 * The steps of a set of events, as two polynomials in the dimension. `cells[d]` is the number of steps of
 * d events, and `edges[d]` the sum of their numbers of distinct events: each is one starter in, and one
 * terminator out.
 */
export interface StepPolynomial {
  readonly cells: Count[];
  readonly edges: Count[];
}

/** Only the empty step. */
export const POINT: StepPolynomial = { cells: [1], edges: [0] };

const SHORT_CHAINS = Array.from({ length: 64 }, (_, copies) => newChain(copies));

/** One event of which up to `copies` may run. */
export function chain(copies: number): StepPolynomial {
  return copies < SHORT_CHAINS.length ? SHORT_CHAINS[copies] : newChain(copies);
}

function newChain(copies: number): StepPolynomial {
  const polynomial: StepPolynomial = { cells: [1], edges: [0] };
  for (let d = 1; d <= copies; d++) polynomial.cells[d] = polynomial.edges[d] = 1;
  return polynomial;
}

/** Two sets of events that do not constrain each other, up to dimension `room`. */
export function product(a: StepPolynomial, b: StepPolynomial, room: number): StepPolynomial {
  if (a === POINT || b === POINT) return a === POINT ? b : a;
  const result: StepPolynomial = { cells: [], edges: [] };
  const { cells, edges } = result;
  for (let i = 0; i < a.cells.length; i++) {
    for (let j = 0; j < b.cells.length && i + j <= room; j++) {
      const mixed = add(multiply(a.edges[i], b.cells[j]), multiply(a.cells[i], b.edges[j]));
      cells[i + j] = add(cells[i + j] ?? 0, multiply(a.cells[i], b.cells[j]));
      edges[i + j] = add(edges[i + j] ?? 0, mixed);
    }
  }
  return result;
}

/** For small n, the polynomial of n independent events that can each run once. */
export const CUBES = [POINT];
while (CUBES.length <= 30) CUBES.push(product(CUBES[CUBES.length - 1], chain(1), Infinity));

/** Adds the steps of `rest` to `sum`, each together with some copies (perhaps none) of one more event. */
export function addSteps({ cells, edges }: StepPolynomial, rest: StepPolynomial, copies: number): void {
  while (cells.length < rest.cells.length + copies) {
    cells.push(0);
    edges.push(0);
  }
  for (let d = 0; d < rest.cells.length; d++) {
    cells[d + copies] = add(cells[d + copies], rest.cells[d]);
    const distinct = copies > 0 ? add(rest.edges[d], rest.cells[d]) : rest.edges[d];
    edges[d + copies] = add(edges[d + copies], distinct);
  }
}
