import { tokensAt } from '../net/multiset.js';
import type { NumberedCell } from './cell.js';
import type { Definition } from './four-semantics.js';
import { type Copies, copiesIn, failedTest } from './inhibitor-arcs.js';
import { compareMemories } from './memory.js';
import type { Model } from './model.js';

const NO_JOINTS: readonly number[][] = [];

/** The terminators (m, U) → (m + post(A), U − A) of Sections 4 and 7. A is one event, unless faces are missing. */
export class Terminators {
  /** By event, whether its end changes a place that some test looks at. */
  private readonly disturbs: boolean[];

  constructor(private readonly model: Model) {
    const tests = model.events.flatMap(({ inhibitors, reads }) => [...inhibitors, ...reads]);
    const tested = new Set(tests.map(([place]) => place));
    this.disturbs = model.events.map(({ effect, post }) =>
      (model.definition.testedIn === 'corner' ? effect : post).some(([place]) => tested.has(place)),
    );
  }

  /** Equal copies of an event have one terminator, named by the position of the last. */
  find(cell: NumberedCell): void {
    const { events, memories, terminators, dimension } = cell;
    const { hasMemory, isPartial } = this.model;
    let count = 0;
    for (let at = 0; at < dimension; at++) {
      const copied = at + 1 < dimension && events[at] === events[at + 1];
      if (!copied || (hasMemory && compareMemories(memories[at], memories[at + 1]) !== 0))
        terminators[count++] = at;
    }
    cell.terminatorCount = count;
    if (isPartial && this.mayLackFaces(cell)) this.dropMissingFaces(cell);
    else if (isPartial) [cell.missingUpperFaces, cell.joints] = [0, NO_JOINTS];
  }

  /** A face can be missing only where one event's end changes a place that a running event tests. */
  private mayLackFaces({ events, dimension }: NumberedCell): boolean {
    let [disturbs, tests] = [false, false];
    for (let at = 0; at < dimension; at++) {
      const { inhibitors, reads } = this.model.events[events[at]];
      disturbs ||= this.disturbs[events[at]];
      tests ||= inhibitors.length + reads.length > 0;
    }
    return dimension > 1 && disturbs && tests;
  }

  private dropMissingFaces(cell: NumberedCell): void {
    const { model } = this;
    const { events, terminators, marking } = cell;
    const conclist = copiesIn(model, cell);
    const ends = conclist.map((_, index) => terminators[index]);
    const missing: number[] = [];
    cell.terminatorCount = 0;
    conclist.forEach((copies, index) => {
      copies.after--;
      if (this.disturbs[events[ends[index]]] && failedTest(model.definition, marking.tokens, conclist))
        missing.push(index);
      else terminators[cell.terminatorCount++] = ends[index];
      copies.after++;
    });
    cell.missingUpperFaces = missing.length;
    cell.joints = jointTerminators(model.definition, marking.tokens, conclist, missing).map((ended) =>
      ends.flatMap((last, index) =>
        Array.from({ length: ended[index] }, (_, copy) => last - ended[index] + 1 + copy),
      ),
    );
  }
}

/**
 * In a partial HDA (Section 6.2), the face of several events may exist where those of each alone are `missing`.
 * These are the smallest multisets that can end together, as copies of each entry of the conclist. A failed test has
 * two cures: the blocked event ends as well, or another's end repairs the place.
 */
function jointTerminators(
  definition: Definition,
  tokens: Float64Array,
  conclist: Copies[],
  missing: number[],
): number[][] {
  const queue = missing.map((first) => conclist.map((_, index): number => (index === first ? 1 : 0)));
  const seen = new Set<string>();
  const found: number[][] = [];
  const within = (part: number[], whole: number[]): boolean =>
    part.every((count, index) => count <= whole[index]);
  for (const ended of queue) {
    if (found.some((smaller) => within(smaller, ended))) continue;
    conclist.forEach((copies, index) => (copies.after = copies.before - ended[index]));
    const failure = failedTest(definition, tokens, conclist);
    if (failure === undefined) found.push(ended);
    for (const index of failure ? missing : []) {
      const { event, before } = conclist[index];
      const repairs =
        definition.testedIn === 'corner' && failure!.wanted * tokensAt(event.effect, failure!.place) > 0;
      if (ended[index] === before || !(repairs || index === failure!.blocked)) continue;
      const larger = ended.with(index, repairs ? ended[index] + 1 : before);
      if (seen.size < seen.add(larger.join()).size) queue.push(larger);
    }
  }
  return found.filter((ended) => !found.some((other) => other !== ended && within(other, ended)));
}
