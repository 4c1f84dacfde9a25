import { CsvError, parse } from 'csv-parse/sync';
import { badInput, located, quote, type Location, type Warn } from '../base/errors.js';
import { INTERVAL_KINDS, type IntervalKind } from '../net/intervals.js';

const COLUMNS = ['transition', ...INTERVAL_KINDS];

/** One interval for the transitions of a name. */
export interface Setting {
  name: string;
  kind: IntervalKind;
  interval: string;
  where: Location;
}

interface Row {
  record: string[];
  info: { lines: number };
}

/** A spreadsheet separates by what its language leaves free, and Excel may say so on a line of its own. */
function rowsOf(text: string, file: string): Row[] {
  const [hint, named] = /^"?sep=(.)"?\r?\n/i.exec(text) ?? [];
  const header = /^.*\w.*/m.exec(text.slice(hint?.length))?.[0] ?? '';
  const delimiter = named ?? ['\t', ';'].find((each) => header.includes(each)) ?? ',';
  try {
    const rows = parse(text.replace(/\r\n?/g, '\n'), {
      ...{ delimiter, from_line: hint ? 2 : 1, info: true, trim: true },
      ...{ relax_column_count: true, relax_quotes: true, skip_empty_lines: true },
    }) as unknown as Row[];
    return rows
      .filter(({ record }) => record.some(Boolean))
      .map((row) => ({ ...row, record: rejoined(row.record, delimiter) }));
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw badInput(
      { file, line: error.lines as number },
      'a field in double quotes is not closed properly. Correct it',
    );
  }
}

/** Whoever types a table hardly puts `[1,2]` in quotes. */
function rejoined(fields: readonly string[], delimiter: string): string[] {
  const joined: string[] = [];
  for (const field of fields)
    if (/^[[\](][\d.,\s]+$/.test(joined.at(-1) ?? '')) joined.push(joined.pop()! + delimiter + field);
    else joined.push(field);
  return joined;
}

/** An apostrophe keeps a spreadsheet from taking text for a formula. A bare number may have a decimal comma. */
function intervalIn(field: string, where: Location): string {
  if (/^[1-9]\d{0,2},\d{3}$/.test(field))
    throw badInput(
      where,
      `the comma in ${quote(field)} may mark thousands or decimals. Write the number without it`,
    );
  return field.replace(/^'/, '').replace(/^(\d+),(\d+(e[-+]?\d+)?)$/i, '$1.$2');
}

/** Reads a CSV table with the columns `transition`, `wait` and `duration`, in any order. An empty field sets nothing. */
export function readTimesTable(text: string, file: string, warn: Warn): Setting[] {
  const [first, ...rows] = rowsOf(text, file);
  const header = first?.record.map((name) => name.toLowerCase()) ?? [];
  const top = { file, line: first?.info.lines };
  if (!header.includes('transition') || !INTERVAL_KINDS.some((kind) => header.includes(kind)))
    throw badInput(
      top,
      'a table of times has the columns transition, and wait or duration. Name them in its first line',
    );
  const twice = COLUMNS.find((name) => header.indexOf(name) < header.lastIndexOf(name));
  if (twice) throw badInput(top, `the column ${twice} is there twice. Keep one`);
  for (const other of header.filter((name) => name && !COLUMNS.includes(name)))
    warn(located(top, `ignoring the column ${quote(other)}; those that count are ${COLUMNS.join(', ')}`));
  return rows.flatMap(({ record, info }) => {
    const where = { file, line: info.lines };
    const field = (column: string): string => record[header.indexOf(column)] ?? '';
    if (record.slice(header.length).some(Boolean))
      throw badInput(
        where,
        'this line has more fields than the first. Put a field with a comma in double quotes',
      );
    return INTERVAL_KINDS.filter(field).map((kind) => ({
      name: field('transition'),
      kind,
      interval: intervalIn(field(kind), where),
      where,
    }));
  });
}
