import { add, narrowed, type Count } from '../../../base/count.js';
import { LIMITS } from '../../../base/limits.js';
import type { Task } from '../../../base/task.js';
import { tooManyEvents } from '../../../semantics/finiteness.js';
import { NO_PATH } from '../diagrams/diagram.js';
import { layersOf } from '../diagrams/layers.js';
import { fold, sizeOf } from '../sweeps/upward.js';
import type { Stage } from '../sweeps/traversal.js';
import { coefficientsOf } from '../sweeps/weights.js';
import type { Worksheet } from '../sweeps/worksheet.js';
import type { CellSpace } from './cell-space.js';

/** The cells of a set by dimension. Each node has a polynomial, held in one bigint, which running events shift. */
export function* byDimension({ levels, model }: CellSpace, sheet: Worksheet, set: number): Task<Count[]> {
  if (set === NO_PATH) return [];
  const highest = yield* fold(sheet.at('dimension'), set, {
    leaf: 0,
    empty: 0,
    join: (most, below, value, level) => Math.max(most, below + levels.dimensionOf(level, value)),
  });
  if (highest > LIMITS.dimension) throw tooManyEvents(model);
  const bits = 4 * BigInt(yield* sizeOf(sheet, set)).toString(16).length;
  const polynomial = yield* fold(sheet.at('polynomial'), set, {
    leaf: 1n,
    empty: 0n,
    join(sum, below, value, level) {
      const dimension = levels.dimensionOf(level, value);
      const term = dimension === 0 ? below : below << BigInt(bits * dimension);
      return sum === 0n ? term : sum + term;
    },
    wordsAt: (level) => (bits / 32) * (1 + (highest * level) / levels.count),
  });
  return coefficientsOf(polynomial, bits).map(narrowed);
}

/** Summed over the cells of a set, their distinct running events. */
export function* distinctEvents({ levels }: CellSpace, sheet: Worksheet, set: number): Task<Count> {
  const [, events] = yield* fold<[cells: Count, events: Count]>(sheet, set, {
    leaf: [1, 0],
    empty: [0, 0],
    join: (sum, below, value, level) => [
      add(sum[0], below[0]),
      add(add(sum[1], below[1]), levels.dimensionOf(level, value) > 0 ? below[0] : 0),
    ],
  });
  return narrowed(events);
}

/** The transitions that run in some cell of a set that is not empty. */
export function runningIn({ levels, sheet }: CellSpace, set: number): number[] {
  return layersOf(sheet.diagram, set).flatMap(({ value }, level) => {
    if (levels.kinds[level] !== 'running') return [];
    const [events, values] = [levels.eventsAt(level), new Set(value)];
    return events.filter((_, index) =>
      events.length > 1 ? values.has(index + 1) : values.size > +values.has(0),
    );
  });
}

/** Sets of transitions are bit masks. */
interface Companions {
  /** By node of the level, the transitions that run somewhere below it. */
  below: bigint[];
  /** By transition, those on its level or lower that run together with it. */
  rows: bigint[];
}

/** For each transition, a mask of some that run together with it. Each pair is in the mask of one of its two. */
export function* concurrencyIn({ levels, model }: CellSpace, sheet: Worksheet, set: number): Task<bigint[]> {
  const { diagram } = sheet;
  const words = model.events.length / 32;
  const { rows } = yield* sheet.traverse<Companions, bigint>(() => {
    const layers = layersOf(diagram, set);
    const stage = ({ below, rows: before }: Companions, level: number): Stage<Companions, bigint> => {
      const { size, start, value, child } = layers[level];
      const events = levels.kinds[level] === 'running' ? levels.eventsAt(level) : [];
      const eventOf = (edge: number): number | undefined =>
        value[edge] > 0 ? events[events.length > 1 ? value[edge] - 1 : 0] : undefined;
      const bit = (event: number): bigint => 1n << BigInt(event);
      return {
        next({ length: node }): bigint | undefined {
          if (node === size) return undefined;
          diagram.needRoom(((below.length + node) * words) / 2);
          let mask = 0n;
          for (let edge = start[node]; edge < start[node + 1]; edge++) {
            const event = eventOf(edge);
            const own = event === undefined ? below[child[edge]] : below[child[edge]] | bit(event);
            mask = mask === 0n ? own : mask | own;
          }
          return mask;
        },
        finish(masks): Companions {
          const after = events.length > 0 ? [...before] : before;
          for (let edge = 0; edge < value.length && events.length > 0; edge++) {
            const event = eventOf(edge);
            if (event !== undefined)
              after[event] |=
                below[child[edge]] | (levels.dimensionOf(level, value[edge]) > 1 ? bit(event) : 0n);
          }
          return { below: masks, rows: after };
        },
      };
    };
    return {
      from: 0,
      to: levels.count,
      first: { below: [0n], rows: model.events.map(() => 0n) },
      stagesAt: (level) => Math.min(level, 1),
      stage,
    };
  });
  return rows;
}
