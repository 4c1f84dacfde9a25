/** How time and memory are divided among orders of places. It changes speed and never a result. Work is counted by a diagram's clock. */
export const POLICY = {
  /** So many orders take turns. */
  mostAttempts: 8,
  longestSlice: 1_000_000,

  /** Attempts are scored when they have done this much work, and each time that has grown by the factor. */
  firstScoreWork: 30_000,
  scoreGrowth: 1.35,
  /** So many scores are recent. */
  recentScores: 6,
  /** The first few bits of the number of markings come easily under any order. */
  easyBits: 10,

  /** The share of an attempt is its rank to the power of minus this. */
  rankExponent: 1.7,
  /** The share of the attempt that gains most. A helper spreads its bets by gain, since the other thread bets on the leaders. */
  gainingShare: { alone: 0.3, withHelper: 0.05, asHelper: 3 },
  /** A leader whose time goes into arithmetic, and not into its diagram, has little to fear from other orders. */
  narrowShare: 30,
  /** Nor, for a while, has one that has found all markings. */
  aheadShare: 6,

  /** The share of the search for orders: in its first two rounds, later, and while another thread searches. */
  searchShare: { early: 4, late: 1, withHelper: 0.1 },
  /** A small net has few orders. After so many rounds without a new one, all are taken to have been tried. */
  idleRounds: 1,

  /** Beyond this share of its room, collecting garbage would be all that a diagram does. */
  mostLoad: 0.8,
  /** So many tasks keep their work on one diagram while another has its turn. */
  pausedTasks: 32,
  /** It gives up once this many attempts have outgrown the memory. One that had most of it counts as several. */
  mostFailures: 24,
  failuresIfAlone: 6,
} as const;
