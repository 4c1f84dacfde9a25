import { deserialize, serialize } from 'node:v8';
import { HdaflowError } from '../../base/errors.js';
import { bytesOf, wordsOf } from '../../base/keys/words.js';
import type { Pages } from '../../store/pages.js';
import type { Attempt, SavedAttempt } from './attempt.js';
import { DiagramFull } from './diagrams/diagram.js';
import type { Findings } from './findings.js';
import type { Portfolio, SavedSearch } from './portfolio.js';
import { fromVersion1, type AttemptOfVersion1 } from './version-1.js';

const VERSION = 2;
const PAGE_WORDS = 1 << 16;

/** The symbolic part of a checkpoint. Lists of numbers are pages. */
export interface SavedDiagrams {
  version: number;
  /** As JSON in which a bigint is a string. */
  found: string;
  /** A `SavedSearch`. Version 1 has none. */
  search?: number[];
  /** For each attempt, its `SavedAttempt`, its nodes and its images. */
  attempts: { state: number[]; nodes: number[]; images: number[] }[];
  pages: number[];
}

export function savedFindings(saved: SavedDiagrams | undefined): Findings {
  if (saved === undefined) return {};
  if (saved.version > VERSION)
    throw new HdaflowError(
      'STORE_VERSION',
      `the store has diagrams of version ${saved.version}, newer than ${VERSION}. Upgrade hdaflow`,
    );
  return JSON.parse(saved.found, (_, value: unknown) =>
    typeof value === 'string' ? BigInt(value) : value,
  ) as Findings;
}

async function writeWords(pages: Pages, words: Int32Array): Promise<number[]> {
  const numbers: number[] = [];
  for (let at = 0; at < words.length; at += PAGE_WORDS) {
    numbers.push(pages.put(words.subarray(at, at + PAGE_WORDS)));
    await pages.drain();
  }
  return numbers;
}

function writeValue(pages: Pages, value: SavedAttempt | SavedSearch | undefined): Promise<number[]> {
  const bytes = serialize(value);
  return writeWords(pages, wordsOf(Buffer.concat([bytes], 4 * Math.ceil(bytes.length / 4))));
}

async function readValue<T>(pages: Pages, numbers: number[]): Promise<T> {
  return deserialize(Buffer.concat((await pages.get(numbers)).map(bytesOf))) as T;
}

/** Writes all that decides how the work goes on, so that a run in slices comes to the order that an unbroken one does. */
export async function savePortfolio(
  portfolio: Portfolio,
  found: Findings,
  pages: Pages,
): Promise<SavedDiagrams> {
  const attempts: SavedDiagrams['attempts'] = [];
  for (const attempt of portfolio.attempts) {
    const state = await writeValue(pages, attempt.save());
    const { diagram } = attempt;
    const images: number[] = [];
    for (const entries of diagram.images.entries(PAGE_WORDS))
      images.push(...(await writeWords(pages, entries)));
    attempts.push({ state, nodes: await writeWords(pages, diagram.nodes.subarray(0, diagram.end)), images });
  }
  const search = await writeValue(pages, portfolio.search);
  await pages.flush();
  return {
    version: VERSION,
    found: JSON.stringify(found, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value)),
    search,
    attempts,
    pages: [...search, ...attempts.flatMap(({ state, nodes, images }) => [...state, ...nodes, ...images])],
  };
}

/** `open` makes the empty portfolio. An attempt that the memory of this run cannot hold is left out: it was only a start. */
export async function restorePortfolio(
  saved: SavedDiagrams,
  pages: Pages,
  open: (search?: SavedSearch) => Portfolio,
): Promise<Portfolio> {
  const portfolio = open(saved.search && (await readValue<SavedSearch | undefined>(pages, saved.search)));
  for (const { state, nodes, images } of saved.attempts) {
    const attempt = portfolio.add(
      saved.version === 1
        ? fromVersion1(await readValue<AttemptOfVersion1>(pages, state), portfolio.skeleton)
        : await readValue<SavedAttempt>(pages, state),
    );
    try {
      await restoreDiagram(attempt, nodes, images, pages);
    } catch (error) {
      if (!(error instanceof DiagramFull)) throw error;
      portfolio.drop(attempt);
    }
  }
  return portfolio.attempts.length > 0 || saved.attempts.length === 0 ? portfolio : open();
}

async function restoreDiagram(
  { diagram }: Attempt,
  nodes: number[],
  images: number[],
  pages: Pages,
): Promise<void> {
  for (const [index, page] of nodes.entries())
    diagram.restore((await pages.get([page]))[0], index * PAGE_WORDS);
  diagram.rehash();
  for (const page of images) {
    const [words] = await pages.get([page]);
    for (let at = 0; at < words.length; at += 3) diagram.images.set(words[at], words[at + 1], words[at + 2]);
  }
}
