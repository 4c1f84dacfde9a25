import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { DiagramFull } from '../../../dist/engines/symbolic/diagrams/diagram.js';
import { Moduli } from '../../../dist/engines/symbolic/sweeps/moduli.js';
import { ResidueRows } from '../../../dist/engines/symbolic/sweeps/residue-rows.js';
import { residuesAfter } from '../../../dist/engines/symbolic/sweeps/residues.js';
import { runs } from '../../support/nets.js';

const range = (length) => Array.from({ length }, (_, i) => i);
const link = fc.record({
  ends: fc.tuple(fc.nat(), fc.nat()),
  factor: fc.oneof(fc.constant(1), fc.constant(1), fc.integer({ min: 2, max: 2 ** 31 - 1 })),
  copies: fc.oneof(fc.constant(0), fc.nat(5)),
});
const plans = fc.array(
  fc.record({
    isInPlace: fc.boolean(),
    partialSums: fc.nat(4),
    size: fc.integer({ min: 2, max: 9 }),
    links: fc.array(link, { minLength: 8, maxLength: 30 }),
  }),
  { maxLength: 6 },
);

/** Links only lead to higher indices. The results of a flow in place may be fewer than its weights. */
function flowsOf(planned, sources) {
  return planned.map(({ isInPlace, partialSums, size, links }) => {
    const firstResult = isInPlace ? 0 : sources + partialSums;
    const length = Math.max(sources, firstResult + size);
    sources = size;
    return {
      links: links.flatMap(({ ends: [a, b] }) => {
        const from = a % (length - 1);
        return [from, from + 1 + (b % (length - 1 - from))];
      }),
      factors: links.map(({ factor }) => factor),
      copies: links.map(({ copies }) => copies),
      firstResult,
      size,
    };
  });
}

function naively(polynomials, flows, terms) {
  const padded = (list, length) => range(length).map((i) => range(terms).map((k) => list[i]?.[k] ?? 0n));
  return flows.reduce(
    (before, { links, factors, copies, firstResult, size }) => {
      const sums = padded(before, before.length + firstResult + size);
      factors.forEach((factor, i) => {
        for (let k = copies[i]; k < terms; k++)
          sums[links[2 * i + 1]][k] += BigInt(factor) * sums[links[2 * i]][k - copies[i]];
      });
      return sums.slice(firstResult, firstResult + size);
    },
    padded(polynomials, polynomials.length),
  );
}

test('polynomials taken through flows by their residues are those of plain arithmetic', (t) => {
  const polynomials = fc.array(fc.array(fc.bigInt(0n, 2n ** 120n), { minLength: 1, maxLength: 4 }), {
    minLength: 1,
    maxLength: 9,
  });
  const property = fc.property(
    polynomials,
    plans,
    fc.integer({ min: 1, max: 25 }),
    (first, planned, terms) => {
      const flows = flowsOf(planned, first.length);
      const expected = naively(first, flows, terms).flat();
      const moduli = new Moduli(Math.max(...expected.map((value) => value.toString(2).length)));
      const table = new ResidueRows(30 * terms, terms);
      const residues = moduli.all.map((modulus) => {
        table.clear(modulus);
        return residuesAfter(table, first, flows);
      });
      assert.deepEqual(
        expected.map((_, at) => moduli.numberAt(residues, at)),
        expected,
      );
    },
  );
  t.notThrows(() => fc.assert(property, runs(500)));
});

test('the moduli tell the largest number of their bits from 0', (t) => {
  for (const bits of [1, 51, 52, 53, 104, 5000]) {
    const [moduli, largest] = [new Moduli(bits), 2n ** BigInt(bits) - 1n];
    const residues = moduli.all.map((modulus) => Float64Array.of(Number(largest % BigInt(modulus))));
    t.is(moduli.numberAt(residues, 0), largest);
  }
});

test('one long polynomial has the room that many short ones had, and no more', (t) => {
  const ones = range(1000).map(() => [1n]);
  const summing = { links: range(1000).flatMap((i) => [999 - i, 1000]), firstResult: 1000, size: 1 };
  const after = (copies) => {
    const table = new ResidueRows(2400, 5000);
    table.clear(997);
    return residuesAfter(table, ones, [
      summing,
      { links: [0, 1], copies: [copies], firstResult: 1, size: 1 },
    ]);
  };
  t.is(after(800)[800], 1000 % 997);
  t.throws(() => after(4000), { instanceOf: DiagramFull });
});
