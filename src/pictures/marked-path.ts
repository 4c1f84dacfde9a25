import type { CellRecord } from '../cells/record.js';
import { bent, mean, type Curve } from './curves.js';
import type { Part, Point } from './picture.js';

/** The ids of the cells of a path, with the initial one. The cycle, if any, begins at the cell numbered `loop`. */
export interface MarkedPath {
  ids: readonly string[];
  loop?: number;
}

/** The arrows bend a little, so that they do not hide the sides that they follow. */
const BEND = 0.12;

/**
 * Arrows from the middle of each cell of a path to that of the next. `middles` has those of the cells that are drawn, and a
 * higher cell lies amid its faces. `trimmed` takes off a curve what lies in the vertices at its ends.
 */
export function pathPart(
  cells: readonly CellRecord[],
  middles: Map<number, Point>,
  { ids, loop = Infinity }: MarkedPath,
  trimmed: (curve: Curve) => Curve,
): Part {
  const numbers = new Map(cells.map(({ id }, cell) => [id, cell]));
  const middleOf = (cell: number | undefined): Point[] => {
    if (cell === undefined) return [];
    if (middles.has(cell)) return [middles.get(cell)!];
    const { id, terminators } = cells[cell];
    const lower = [...cells.keys()].filter((face) => cells[face].starters.some(({ to }) => to === id));
    const faces = [...lower, ...terminators.map(({ to }) => numbers.get(to))].flatMap(middleOf);
    return faces.length > 0 ? [middles.set(cell, mean(faces)).get(cell)!] : [];
  };
  const steps = new Map(ids.slice(1).map((id, at) => [`${ids[at]} ${id}`, at]));
  return {
    classes: 'marked-path',
    shapes: [...steps.values()].flatMap((at) => {
      const [from, to] = [ids[at], ids[at + 1]].flatMap((id) => middleOf(numbers.get(id)));
      if (!to || Math.hypot(from[0] - to[0], from[1] - to[1]) < 1) return [];
      return {
        kind: 'arrow',
        style: at < loop ? 'path step' : 'cycle step',
        curves: [trimmed(bent(from, to, BEND))],
      };
    }),
  };
}
