import { lastLinksOf, type Flow } from './flows.js';
import type { ResidueRows } from './residue-rows.js';

const NO_ROW = -1;

/** Takes polynomials through all flows, modulo the table's modulus. It gives the results end to end, with the table's `mostTerms` each. */
export function residuesAfter(
  table: ResidueRows,
  polynomials: Iterable<bigint[]>,
  flows: readonly Flow[],
): Float64Array {
  const terms = table.mostTerms;
  let rows: Int32Array = new Int32Array(Array.from(polynomials, (coefficients) => table.rowOf(coefficients)));
  for (const flow of flows) {
    rows = along(table, rows, flow);
    table.compact(rows);
  }
  const residues = new Float64Array(rows.length * terms);
  rows.forEach((row, index) => row !== NO_ROW && residues.set(table.residuesIn(row), index * terms));
  return residues;
}

/** From the row of each weight, those of the results. All other rows are released, each after its last link. */
function along(table: ResidueRows, before: Int32Array, flow: Flow): Int32Array {
  const { links, factors, copies, firstResult, size } = flow;
  const rows = new Int32Array(Math.max(before.length, firstResult + size)).fill(NO_ROW);
  rows.set(before);
  const lastLinks = lastLinksOf(flow);
  for (let i = 0; i < links.length; i += 2) {
    const [from, to] = [links[i], links[i + 1]];
    const row = rows[from];
    if (row === NO_ROW) continue;
    const [factor, shift] = [factors?.[i >> 1] ?? 1, copies?.[i >> 1] ?? 0];
    const isLastUse = from < firstResult && lastLinks[from] === i;
    if (isLastUse) rows[from] = NO_ROW;
    if (isLastUse && rows[to] === NO_ROW && factor === 1 && shift === 0) {
      rows[to] = row;
      continue;
    }
    if (rows[to] === NO_ROW) rows[to] = table.emptyRow();
    if (factor === 1) table.add(rows[to], row, shift);
    else table.addMultiple(rows[to], row, shift, factor);
    if (isLastUse) table.release(row);
  }
  for (const unused of [rows.subarray(0, firstResult), rows.subarray(firstResult + size)])
    for (const row of unused) if (row !== NO_ROW) table.release(row);
  return rows.subarray(firstResult, firstResult + size);
}
