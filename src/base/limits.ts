const MEBI = 2 ** 20;

/** Every fixed limit. docs/limits.md explains them. */
export const LIMITS = {
  tokens: Number.MAX_SAFE_INTEGER,
  dimension: 10_000,
  /** The largest bound of an interval, in steps of the greatest common divisor of all bounds. */
  ticks: 100_000_000,
  /** In one state class, those whose value can make a difference. */
  clocks: 1_000,
  nodes: 4_000_000,
  arcs: 16_000_000,
  nesting: 1_000,
  /** Characters in a name, an id or another label that hdaflow reads. */
  text: MEBI,
  /** Characters in one tag, including attributes that hdaflow skips. */
  markup: 16 * MEBI,
  /** Elements inside one place, transition or arc, apart from graphics and tool data. */
  elementsPerNode: 10_000,
  polynomialSymbols: 10_000,
  polynomialNesting: 100,
  formulaNesting: 200,
  line: 256 * MEBI,
  cellId: 65_536,
  /** gzip may expand this many times, once it has produced `gzipAllowance` bytes. */
  gzipRatio: 500,
  gzipAllowance: 64 * MEBI,
} as const;
