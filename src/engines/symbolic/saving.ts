import { deserialize, serialize } from 'node:v8';
import { optional } from 'zod/mini';
import { bytesOf, wordsOf } from '../../base/keys/words.js';
import type { Pages } from '../../store/pages.js';
import { parseSaved } from '../../store/saved.js';
import type { Attempt } from './attempt.js';
import { DiagramFull } from './diagrams/diagram.js';
import { fromVersion1, fromVersion2 } from './earlier-versions.js';
import type { Findings } from './findings.js';
import type { Portfolio } from './portfolio.js';
import {
  ATTEMPT,
  SEARCH,
  VERSION,
  type SavedAttempt,
  type SavedDiagrams,
  type SavedSearch,
} from './saved-diagrams.js';

const PAGE_WORDS = 1 << 16;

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

async function readValue(pages: Pages, numbers: number[]): Promise<unknown> {
  return deserialize(Buffer.concat((await pages.get(numbers)).map(bytesOf)));
}

/** Writes all that decides how the work goes on, so that a run in short slices still gets somewhere. */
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
  const portfolio = open(
    saved.search && parseSaved(optional(SEARCH), await readValue(pages, saved.search), 'orders'),
  );
  for (const { state, nodes, images } of saved.attempts) {
    const value = await readValue(pages, state);
    const attempt = portfolio.add(
      saved.version === 1
        ? fromVersion1(value, portfolio.skeleton)
        : saved.version === 2
          ? fromVersion2(value)
          : parseSaved(ATTEMPT, value, 'diagrams'),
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
