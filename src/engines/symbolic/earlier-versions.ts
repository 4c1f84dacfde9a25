import * as z from 'zod/mini';
import { number, numbers, parseSaved, real, text } from '../../store/saved.js';
import type { Skeleton } from '../../structure/skeleton.js';
import type { Score } from './attempt.js';
import { NO_PATH } from './diagrams/diagram.js';
import type { SavedSaturation } from './diagrams/saturation.js';
import { SWEEP, type SavedAttempt } from './saved-diagrams.js';
import type { Key } from './sweeps/keys.js';
import type { SavedWorksheet } from './sweeps/worksheet.js';

// The search for the states goes on from an earlier version of the saved diagrams. Any later sweep begins again.

const anything = z.optional(z.unknown());
const COMMON = { order: z.array(numbers), work: real, scores: z.array(real) };

/** A saturation as one array of frames, of which `frame` is the innermost. A changed child is negative. */
const STACK = z.object({ stack: z.instanceof(Int32Array), frame: number, returned: number });

/** `finding` is absent in the first saturation. */
const VERSION_1 = z.object({ ...COMMON, reachable: number, finding: z.optional(text), sweep: anything });

/** Results and the one sweep in progress go by names. The images are those of the saturation that `imagesOf` names. */
const VERSION_2 = z.object({
  ...COMMON,
  pass: real,
  imagesOf: z.optional(text),
  sheet: z.object({
    ...{ sets: z.map(text, number), values: z.map(text, z.unknown()), sweeps: number },
    sweep: z.optional(z.object({ name: text, state: z.unknown() })),
  }),
});

/** A score was one number, with its stage from bit 40 on, and its sweeps from bit 25 on. */
const scoreOf = (packed: number): Score =>
  packed < 2 ** 40 ? [0, packed] : [Math.floor(packed / 2 ** 40), (packed % 2 ** 40) / 2 ** 25];

export function fromVersion1(state: unknown, skeleton: Skeleton): SavedAttempt {
  const { order, work, scores, reachable, finding, sweep } = parseSaved(VERSION_1, state, 'diagrams');
  const goesOn = sweep && !finding && !hasNewRelations(skeleton);
  const own: SavedWorksheet = {
    node: reachable === NO_PATH ? undefined : reachable,
    ...(goesOn ? { sweep: saturationOf(parseSaved(STACK, sweep, 'diagrams')), hasImages: true } : {}),
    parts: [],
  };
  const sheet: SavedWorksheet = { parts: [['reachable', own]] };
  return { order, work, scores: scores.map(scoreOf), pass: 0, sweeps: +(reachable !== NO_PATH), sheet };
}

export function fromVersion2(state: unknown): SavedAttempt {
  const { sheet: old, scores, imagesOf, ...rest } = parseSaved(VERSION_2, state, 'diagrams');
  const tree = (...parts: [Key, SavedWorksheet][]): SavedWorksheet => ({ parts });
  const leaf = (name: string): SavedWorksheet => {
    const hasImages = old.sweep?.name === name && imagesOf === name;
    const sweep = hasImages ? parseSaved(SWEEP, old.sweep!.state, 'diagrams') : undefined;
    return { node: old.sets.get(name), data: old.values.get(name), sweep, hasImages, parts: [] };
  };
  const rounds = tree();
  for (let n = 0; n === 0 || old.sets.has(`round ${n - 1}`); n++)
    rounds.parts.push([n, tree(['seeds', leaf(`seeds of round ${n}`)], ['closure', leaf(`round ${n}`)])]);
  const sheet = tree(['reachable', leaf('reachable')], ['cells', leaf('cells')], ['rounds', rounds]);
  sheet.parts.push(['existence', leaf('states of existence')]);
  return { ...rest, scores: scores.map(scoreOf), sweeps: old.sweeps, sheet };
}

/** Firings no longer look at places that never change. */
function hasNewRelations({ model, places, isChanging }: Skeleton): boolean {
  return model.hasTests || places.some((place) => !isChanging[place]);
}

function saturationOf({ stack, frame: innermost, returned }: z.infer<typeof STACK>): SavedSaturation {
  const calls: SavedSaturation['calls'] = [];
  for (let frame = innermost; frame >= 0; frame = stack[frame]) {
    // A frame begins with the offset of its caller's. That, its level and its active relation need not be kept.
    const [, , source, relation, first, last, value, child, , branch, taken, stride] = stack.subarray(frame);
    const edges: SavedSaturation['calls'][number]['edges'] = [];
    for (let at = first; at < last; at += 2)
      edges.push([stack[at], Math.abs(stack[at + 1]), stack[at + 1] < 0]);
    calls.push({
      ...{ source, relation, key: relation, state: 0, sourceState: 0, taken, value, child, branch, edges },
      ...{ isFiring: stride !== 0, isDescending: stride < 0 },
    });
  }
  return { kind: 'saturation', calls: calls.reverse(), returned };
}
