import type { Moves } from '../cells/cell-space.js';
import type { Diagram } from '../diagrams/diagram.js';
import { layersOf } from '../diagrams/layers.js';
import type { Update } from '../diagrams/relations.js';

// What the arcs of a net show of the cycles within a set of states. Moves are given by index.

/** By level, the values that it has in a set that is not empty. */
export const valuesIn = (diagram: Diagram, set: number): Set<number>[] =>
  layersOf(diagram, set).map(({ value }) => new Set(value));

/** The moves that might lead from one vector with these values to another. */
export function movesAmong(moves: Moves, values: readonly Set<number>[]): number[] {
  const fits = ({ level, least, most, delta }: Update): boolean => {
    if (least === most) return values[level].has(least) && values[level].has(least + delta);
    for (const value of values[level])
      if (least <= value && value <= most && values[level].has(value + delta)) return true;
    return false;
  };
  return [...moves.keys()].filter((index) => moves[index]?.every(fits));
}

/** Something that a cycle must take as often as it gives: the tokens of a level, or one value of a level whose moves each need one. */
interface Counter {
  givers: Set<number>;
  takers: Set<number>;
}

function countersOf(moves: Moves, indices: readonly number[]): Map<number, Counter[]> {
  const changes = (index: number): Update[] => moves[index]!.filter(({ delta }) => delta !== 0);
  const isCounted = new Set(
    indices.flatMap(changes).flatMap(({ level, least, most }) => (least === most ? [] : level)),
  );
  const all = new Map<string, Counter>();
  const touch = (index: number, key: string, side: keyof Counter): Counter => {
    if (!all.has(key)) all.set(key, { givers: new Set(), takers: new Set() });
    return (all.get(key)![side].add(index), all.get(key)!);
  };
  const touchedBy = (index: number): Counter[] =>
    changes(index).flatMap(({ level, least, delta }) =>
      isCounted.has(level)
        ? touch(index, `${level}`, delta > 0 ? 'givers' : 'takers')
        : [touch(index, `${level} ${least}`, 'takers'), touch(index, `${level} ${least + delta}`, 'givers')],
    );
  return new Map(indices.map((index) => [index, touchedBy(index)]));
}

/** Of some moves, those that can be on a cycle; and of these a few, the `feedback`, of which every cycle has one. */
export function cycleMoves(
  moves: Moves,
  indices: readonly number[],
): { moves: number[]; feedback: number[] } {
  const left = countersOf(moves, indices);
  const counters = [...new Set([...left.values()].flat())];
  const oneSided = ({ givers, takers }: Counter): number[] =>
    givers.size * takers.size > 0 ? [] : [...givers, ...takers];
  /** A move that takes what none of the others gives back, or the other way round, goes too. */
  const remove = (doomed: number[]): void => {
    for (const index of doomed)
      for (const counter of left.get(index) ?? []) {
        const wasOnCycle = counter.givers.size * counter.takers.size > 0;
        counter.givers.delete(index);
        counter.takers.delete(index);
        left.delete(index);
        if (wasOnCycle) for (const other of oneSided(counter)) doomed.push(other);
      }
  };
  remove(counters.flatMap(oneSided));
  const [onCycles, feedback] = [[...left.keys()], [] as number[]];
  const narrowest = ({ givers, takers }: Counter): Set<number> =>
    givers.size <= takers.size ? givers : takers;
  for (const counter of counters.sort((a, b) => narrowest(a).size - narrowest(b).size)) {
    const cut = [...narrowest(counter)];
    for (const index of cut) feedback.push(index);
    remove(cut);
  }
  // What is left changes nothing, and is a cycle by itself.
  return { moves: onCycles, feedback: [...feedback, ...left.keys()] };
}
