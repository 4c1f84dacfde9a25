import { log10 } from '../../base/count.js';
import { Halt, type Stop } from '../../base/stop.js';
import { serveCalls } from '../../base/thread.js';
import { Model } from '../../semantics/model.js';
import { Pages } from '../../store/pages.js';
import {
  LOG_MARKINGS,
  NODES,
  OUT_OF_MEMORY,
  PAUSE,
  type Attempted,
  type DiagramApi,
  type DiagramSetup,
} from './diagram-api.js';
import { DiagramFull } from './diagrams/diagram.js';
import { ValueTooLarge } from './diagrams/saturation.js';
import { NoRoom, Portfolio } from './portfolio.js';
import { restoreAttempts, savedFindings, savePortfolio } from './saving.js';
import { skeletonOf } from './skeleton.js';
import { witnessFor } from './witness.js';

const PAUSED = new Error('paused');
const TOO_MANY_TOKENS: Stop = {
  reason: 'token-limit',
  message: 'the symbolic engine takes at most 2^30 - 1 tokens in a place. Try --engine explicit',
};

let setup: DiagramSetup;
let portfolio: Portfolio;
/** Restoring is not to be broken off. */
let mayPause = false;

function poll(): void {
  if (mayPause && Atomics.load(setup.shared, PAUSE) === 1) throw PAUSED;
}

/** Repeats `step` until it gives something, fails, or is asked to pause. */
function attempt<T>(step: () => T | undefined): Attempted<T> {
  const { found } = portfolio;
  mayPause = true;
  try {
    for (; ; poll()) {
      const value = step();
      if (value !== undefined) return { value, found };
      const [leader] = portfolio.attempts;
      setup.shared[NODES] = leader?.diagram.count ?? 0;
      const log = found.markings ? log10(found.markings.count) * Math.log2(10) : (leader?.scores.at(-1) ?? 0);
      if (log < 2 ** 30) setup.shared[LOG_MARKINGS] = Math.max(log, setup.shared[LOG_MARKINGS]);
    }
  } catch (error) {
    if (error === PAUSED) return { found };
    if (error instanceof Halt) return { found, failure: error.stop };
    if (error instanceof ValueTooLarge) return { found, failure: TOO_MANY_TOKENS };
    // A RangeError is an array, a map or a bigint that cannot be had.
    if (error instanceof NoRoom || error instanceof DiagramFull || error instanceof RangeError)
      return { found, failure: OUT_OF_MEMORY };
    throw error;
  } finally {
    mayPause = false;
  }
}

/** The store is open here only for a moment, so that the thread can be ended at any other. */
async function withPages<T>(use: (pages: Pages) => Promise<T>): Promise<T> {
  const pages = new Pages(setup.pages!);
  try {
    return await use(pages);
  } finally {
    await pages.close();
  }
}

serveCalls<DiagramApi>({
  async open(given) {
    const { net, rules, bytes, saved, order } = (setup = given);
    portfolio = new Portfolio(
      skeletonOf(new Model(net, rules)),
      bytes,
      poll,
      savedFindings(saved),
      saved?.attempts.length ? saved.round : 0,
    );
    if (order) portfolio.trust(order);
    if (saved) await withPages((pages) => restoreAttempts(portfolio, saved, pages));
  },
  find: (wanted) => attempt(() => (portfolio.advance(wanted) ? undefined : true)),
  witness: (goal) =>
    attempt(() => {
      const saturated = portfolio.saturated();
      if (saturated === undefined) return undefined;
      portfolio.keepOnly(saturated);
      if (saturated.diagram.load > 0.3) saturated.collect();
      return witnessFor(saturated, goal);
    }),
  save: () => withPages((pages) => savePortfolio(portfolio, pages)),
});
