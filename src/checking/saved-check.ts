import { parseCount } from '../base/count.js';
import { HdaflowError } from '../base/errors.js';
import type { Over } from '../logic/formula.js';
import type { Witness } from '../logic/questions.js';
import type { Property } from '../logic/reading/property.js';
import type { Inquiry, Technique } from './inquiry.js';
import type { SavedScan } from './scan.js';

const VERSION = 1;

interface SavedInquiry {
  key: string;
  /** A number is its digits. It is absent while it is not known. */
  value?: boolean | string | null;
  witness?: Witness;
  technique: Technique;
  best?: number;
  spent: number;
}

/** The part of a checkpoint that belongs to `check`. */
export interface SavedCheck {
  version: number;
  /** What the last run was asked, for `resume`. */
  properties: Property[];
  witness: boolean;
  /** How many runs there were. Each tries other random runs. */
  runs: number;
  /** Those of all runs, so that no answer is lost by asking something else in between. */
  inquiries: SavedInquiry[];
  scans: Partial<Record<Over, SavedScan>>;
  pages: number[];
}

export function savedCheckOf(part: unknown): SavedCheck {
  const saved = (part ?? {
    version: VERSION,
    properties: [],
    witness: false,
    runs: 0,
    inquiries: [],
    scans: {},
    pages: [],
  }) as SavedCheck;
  if (saved.version <= VERSION) return saved;
  throw new HdaflowError(
    'STORE_VERSION',
    `the store has answers of version ${saved.version}, newer than ${VERSION}. Upgrade hdaflow`,
  );
}

export function restoreInquiries(
  { inquiries: saved }: SavedCheck,
  inquiries: ReadonlyMap<string, Inquiry>,
): void {
  for (const { key, value, witness, technique, best = -Infinity, spent } of saved) {
    const inquiry = inquiries.get(key);
    if (inquiry) Object.assign(inquiry, { best, spent });
    if (value !== undefined)
      inquiry?.settle(typeof value === 'string' ? parseCount(value) : value, technique, witness);
  }
}

export function withInquiries(saved: SavedCheck, inquiries: ReadonlyMap<string, Inquiry>): SavedCheck {
  const now = [...inquiries].map(([key, { result, technique, best, spent }]): SavedInquiry => {
    const { value, witness } = result ?? {};
    const spelled = typeof value === 'number' || typeof value === 'bigint' ? String(value) : value;
    return { key, value: spelled, witness, technique, best: best > -Infinity ? best : undefined, spent };
  });
  return { ...saved, inquiries: [...saved.inquiries.filter(({ key }) => !inquiries.has(key)), ...now] };
}
