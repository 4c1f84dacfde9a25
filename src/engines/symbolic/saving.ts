import { deserialize, serialize } from 'node:v8';
import { bytesOf, wordsOf } from '../../base/keys/words.js';
import type { Pages } from '../../store/pages.js';
import type { AttemptState } from './attempt.js';
import { DiagramFull } from './diagrams/diagram.js';
import type { Findings } from './findings.js';
import type { Portfolio } from './portfolio.js';

const VERSION = 1;
const PAGE_WORDS = 1 << 16;
const MOST_SAVED = 3;

/** The symbolic part of a checkpoint. */
export interface SavedDiagrams {
  version: number;
  /** As JSON in which a bigint is a string. */
  found: string;
  round: number;
  /** For each attempt, the pages of its state, of its nodes and of its images. */
  attempts: { state: number[]; nodes: number[]; images: number[] }[];
  pages: number[];
}

export function savedFindings(saved: SavedDiagrams | undefined): Findings {
  if (saved?.version !== VERSION) return {};
  return JSON.parse(saved.found, (_, value: unknown) =>
    typeof value === 'string' ? BigInt(value) : value,
  ) as Findings;
}

/** Writes the findings, and the most promising attempts without their garbage. */
export async function savePortfolio(
  { attempts, found, candidates }: Portfolio,
  pages: Pages,
): Promise<SavedDiagrams> {
  const write = async (words: Int32Array): Promise<number[]> => {
    const numbers: number[] = [];
    for (let at = 0; at < words.length; at += PAGE_WORDS) {
      numbers.push(pages.put(words.subarray(at, at + PAGE_WORDS)));
      await pages.drain();
    }
    return numbers;
  };
  const saved: SavedDiagrams['attempts'] = [];
  for (const attempt of attempts.filter(({ hasBegun }) => hasBegun).slice(0, MOST_SAVED)) {
    attempt.collect();
    const { diagram } = attempt;
    const state = serialize(attempt.state);
    const images: number[] = [];
    for (const entries of diagram.images.entries(PAGE_WORDS)) images.push(...(await write(entries)));
    saved.push({
      state: await write(wordsOf(Buffer.concat([state], 4 * Math.ceil(state.length / 4)))),
      nodes: await write(diagram.nodes.subarray(0, diagram.end)),
      images,
    });
  }
  await pages.flush();
  return {
    version: VERSION,
    found: JSON.stringify(found, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value)),
    round: candidates.round + 1,
    attempts: saved,
    pages: saved.flatMap(({ state, nodes, images }) => [...state, ...nodes, ...images]),
  };
}

/** An attempt that the memory of this run cannot hold is left out: it was only a start. */
export async function restoreAttempts(
  portfolio: Portfolio,
  saved: SavedDiagrams,
  pages: Pages,
): Promise<void> {
  for (const { state: statePages, nodes, images } of saved.version === VERSION ? saved.attempts : []) {
    const state = deserialize(Buffer.concat((await pages.get(statePages)).map(bytesOf))) as AttemptState;
    const attempt = portfolio.add(state.order);
    const { diagram } = attempt;
    try {
      for (const [index, page] of nodes.entries())
        diagram.restore((await pages.get([page]))[0], index * PAGE_WORDS);
      diagram.rehash();
      for (const page of images) {
        const [words] = await pages.get([page]);
        for (let at = 0; at < words.length; at += 3)
          diagram.images.set(words[at], words[at + 1], words[at + 2]);
      }
      attempt.restore(state, portfolio.found);
    } catch (error) {
      if (!(error instanceof DiagramFull)) throw error;
      portfolio.drop(attempt);
    }
  }
}
