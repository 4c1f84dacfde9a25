import * as z from 'zod/mini';
import { number, numbers, parseSaved, real, refuseNewer, text, toggle } from '../../store/saved.js';
import { FINDINGS, type Findings } from './findings.js';
import type { SavedCandidates } from './orders/candidates.js';
import type { Key } from './sweeps/keys.js';
import type { SavedWorksheet } from './sweeps/worksheet.js';

// The form of the symbolic part of a checkpoint. `saving.ts` writes and reads its pages.

export const VERSION = 3;

const DIAGRAMS = z.object({
  version: number,
  /** The `Findings`, as JSON in which a bigint is a string. */
  found: text,
  /** The pages of a `SavedSearch`. Version 1 has none. */
  search: z.optional(numbers),
  /** For each attempt, the pages of its `SavedAttempt`, its nodes and its images. */
  attempts: z.array(z.object({ state: numbers, nodes: numbers, images: numbers })),
  pages: numbers,
});

export type SavedDiagrams = z.infer<typeof DIAGRAMS>;

const CALL = z.object({
  ...{ source: number, relation: number, key: number, state: number, sourceState: number, taken: number },
  ...{ isFiring: toggle, isDescending: toggle, value: number, child: number, branch: number },
  edges: z.array(z.tuple([number, number, toggle])),
});
const [anything, keys] = [z.unknown(), z.optional(z.map(number, z.map(number, number)))];

/** What a traversal carries is its own affair. */
export const SWEEP = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('traversal'),
    level: number,
    done: number,
    carry: anything,
    items: z.array(anything),
  }),
  z.object({ kind: z.literal('saturation'), calls: z.array(CALL), returned: number, keys }),
]);

const SHEET: z.ZodMiniType<SavedWorksheet> = z.object({
  node: z.optional(number),
  data: z.optional(z.unknown()),
  sweep: z.optional(SWEEP),
  hasImages: z.optional(toggle),
  parts: z.array(z.tuple([z.union([text, number]) as z.ZodMiniType<Key>, z.lazy(() => SHEET)])),
});

/** An attempt at rest, without the nodes of its diagram. */
export const ATTEMPT = z.object({
  ...{ order: z.array(numbers), work: real, pass: real, sweeps: number, sheet: SHEET },
  scores: z.array(z.tuple([number, real])),
});
export type SavedAttempt = z.infer<typeof ATTEMPT>;

/** The search for orders, and where it stands among the attempts. Most of it is the state of heuristics, which cannot change a result. */
const CANDIDATES = z.looseObject({ round: number, annealed: z.array(text), seen: z.set(text) });
export const SEARCH = z.object({ pass: real, candidates: CANDIDATES as z.ZodMiniType<SavedCandidates> });
export type SavedSearch = z.infer<typeof SEARCH>;

export function savedDiagramsOf(part: unknown, wasChecked: boolean): SavedDiagrams | undefined {
  refuseNewer(part, VERSION, 'diagrams');
  const saved = parseSaved(z.optional(DIAGRAMS), part, 'diagrams');
  // With version 2, one formula could spoil the sets that another was building, and so all that was found from them.
  return saved?.version === 2 && wasChecked ? undefined : saved;
}

export function savedFindings(saved: SavedDiagrams | undefined): Findings {
  const revived = (_: string, value: unknown): unknown => (typeof value === 'string' ? BigInt(value) : value);
  return parseSaved(FINDINGS, JSON.parse(saved?.found ?? '{}', revived), 'counts');
}
