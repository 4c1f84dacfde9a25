/** An exact natural number: a double while that is exact, a bigint beyond. */
export type Count = number | bigint;

export function add(a: Count, b: Count): Count {
  if (typeof a === 'number' && typeof b === 'number' && a + b <= Number.MAX_SAFE_INTEGER) return a + b;
  return BigInt(a) + BigInt(b);
}

export function multiply(a: Count, b: Count): Count {
  if (typeof a === 'number' && typeof b === 'number' && a * b <= Number.MAX_SAFE_INTEGER) return a * b;
  return BigInt(a) * BigInt(b);
}

export function larger(a: Count, b: Count): Count {
  return a < b ? b : a;
}

export function parseCount(digits: string): Count {
  const value = Number(digits);
  return Number.isSafeInteger(value) ? value : BigInt(digits);
}

/** 1234567 as "1,234,567", whatever the locale. */
export function grouped(count: Count): string {
  return BigInt(count)
    .toString()
    .replace(/\B(?=(\d{3})+$)/g, ',');
}

/** JSON in which bigints are plain integers. */
export function exactJson(value: unknown): string {
  if (typeof value === 'bigint') return value.toString();
  if (Array.isArray(value)) return `[${value.map(exactJson).join(',')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{${fields.map(([key, field]) => `${JSON.stringify(key)}:${exactJson(field)}`).join(',')}}`;
}

/** The same in pieces, of which each element of a list is one. An object in a list must hold no bigint. */
export function* jsonPieces(value: unknown): Generator<string, void, void> {
  if (typeof value !== 'object' || value === null) return yield exactJson(value);
  const isList = Array.isArray(value);
  let separator = '';
  yield isList ? '[' : '{';
  for (const [key, field] of isList ? value.entries() : Object.entries(value)) {
    if (field === undefined) continue;
    if (isList) yield separator + (typeof field === 'object' ? JSON.stringify(field) : exactJson(field));
    else yield `${separator}${JSON.stringify(key)}:`;
    if (!isList) yield* jsonPieces(field);
    separator = ',';
  }
  yield isList ? ']' : '}';
}

/** A bigint as a number, if that is exact. */
export function narrowed(count: Count): Count {
  return Number.isSafeInteger(Number(count)) ? Number(count) : count;
}

/** Also past the range of a double. */
export function log10(count: Count): number {
  const digits = BigInt(count).toString();
  return Math.log10(Number(digits.slice(0, 17))) + Math.max(0, digits.length - 17);
}

/** A count of at least four digits, rounded to four: 123456 is ["1.235", 5]. */
export function scientific(count: Count): [mantissa: string, exponent: number] {
  const [, sign, digits] = /^(-?)(.*)$/.exec(BigInt(count).toString())!;
  const head = String(Math.round(Number(digits.slice(0, 5).padEnd(5, '0')) / 10));
  return [`${sign}${head[0]}.${head.slice(1, 4)}`, digits.length + head.length - 5];
}

/** For people: up to 24 digits as `spell` gives them, and beyond that rounded, as "1.234×10^56". */
export function abbreviated(count: Count, spell: (count: Count) => string = grouped): string {
  return BigInt(count).toString().replace('-', '').length <= 24
    ? spell(count)
    : scientific(count).join('×10^');
}
