export type Term = readonly [place: number, tokens: number];

/** Tokens by place, sorted by place, with no zero. */
export type Multiset = readonly Term[];

/** Adds up terms in any order. */
export function multiset(terms: Iterable<Term>): Multiset {
  const given = [...terms];
  // The walk of a G-net asks for this at every edge, mostly of terms that are in order already.
  if (given.every((term, i) => term[1] !== 0 && (i === 0 || given[i - 1][0] < term[0]))) return given;
  const sums = new Map<number, number>();
  for (const [place, tokens] of given) sums.set(place, (sums.get(place) ?? 0) + tokens);
  return [...sums].filter(([, tokens]) => tokens !== 0).sort(([a], [b]) => a - b);
}

export function negated(terms: Multiset): Multiset {
  return terms.map(([place, tokens]) => [place, -tokens]);
}

export function tokensAt(terms: Multiset, place: number): number {
  for (const term of terms) if (term[0] === place) return term[1];
  return 0;
}

export function compareMultisets(a: Multiset, b: Multiset): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    const order = a[i][0] - b[i][0] || a[i][1] - b[i][1];
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

/** The paper's notation, such as `2p1 + p3`. */
export function printMultiset(terms: Multiset, labels: readonly string[]): string {
  const printed = terms.map(
    ([place, tokens]) => (tokens === 1 ? '' : tokens + coefficientGap(labels[place])) + labels[place],
  );
  return printed.join(' + ') || '0';
}

/** Two tokens in a place named `1` must not read as one in `21`. */
export function coefficientGap(label: string): string {
  return /^\d/.test(label) ? '*' : '';
}
