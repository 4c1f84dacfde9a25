import { stringify } from 'csv-stringify/sync';

export type Row = readonly (string | number | bigint | undefined)[];

/** Text that a spreadsheet would take for a formula gets a leading apostrophe. */
export function csvRows(rows: readonly Row[]): string {
  return stringify(rows as unknown[], { escape_formulas: true, quoted_match: /[\r\n]/ });
}
