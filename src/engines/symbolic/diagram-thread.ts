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
import { ValueTooLarge } from './diagrams/open-node.js';
import { FINDERS } from './finders.js';
import type { Finding, Findings } from './findings.js';
import { NoRoom, Portfolio, type SavedSearch } from './portfolio.js';
import { restorePortfolio, savedFindings, savePortfolio } from './saving.js';
import { skeletonOf } from './skeleton.js';
import { witnessFor } from './witness.js';

const PAUSED = new Error('paused');
const TOO_MANY_TOKENS: Stop = {
  reason: 'token-limit',
  message: 'the symbolic engine takes at most 2^30 - 1 tokens in a place. Try --engine explicit',
};

let setup: DiagramSetup;
let portfolio: Portfolio;
let found: Findings;
/** Restoring is not to be broken off. */
let mayPause = false;

function poll(): void {
  if (mayPause && Atomics.load(setup.shared, PAUSE) === 1) throw PAUSED;
}

/** Repeats `step` until it gives something, fails, or is asked to pause. */
function attempt<T>(step: () => T | undefined): Attempted<T> {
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

/** Works for a moment towards the first of these findings that is missing. True if none is. */
function find(wanted: readonly Finding[]): true | undefined {
  const stage = wanted.findIndex((finding) => found[finding] === undefined);
  if (stage < 0) return true;
  const name = wanted[stage];
  const done = portfolio.advance<unknown>(
    { name, task: (markings) => FINDERS[name](markings, found) },
    stage,
  );
  if (done) Object.assign(found, { [name]: done.result, order: done.attempt.order });
  return undefined;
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
    const skeleton = skeletonOf(new Model(net, rules));
    const open = (search?: SavedSearch): Portfolio => new Portfolio(skeleton, bytes, poll, search);
    found = savedFindings(saved);
    portfolio = saved ? await withPages((pages) => restorePortfolio(saved, pages, open)) : open();
    if (order) portfolio.trust(order);
  },
  find: (wanted) => attempt(() => find(wanted)),
  witness: (goal) =>
    attempt(
      () =>
        portfolio.advance({ name: JSON.stringify(goal), task: (markings) => witnessFor(markings, goal) }, 0)
          ?.result,
    ),
  save: () => withPages((pages) => savePortfolio(portfolio, found, pages)),
});
