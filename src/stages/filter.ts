import { batchSource, JOINT, type CellBatch } from '../cells/batch.js';
import type { Header } from '../cells/header.js';
import { multiset, tokensAt } from '../net/multiset.js';
import { numbersOf } from '../net/names.js';
import { Model } from '../semantics/model.js';
import { stage, type Stage } from './stage.js';

type Names = string | readonly string[];

/** Which cells to keep: those that meet all the conditions. Each is a list of labels or ids, or text such as `a,b`. */
export interface CellFilter {
  /** All of these events run. Naming one twice asks for two copies. */
  running?: Names;
  /** None of these does. */
  notRunning?: Names;
  /** Each of these places has a free token. */
  marked?: Names;
  /** None of these has. */
  empty?: Names;
}

/** The tokens of a place, or the copies of an event, lie from `least` to `most`. */
interface Bound {
  isPlace: boolean;
  index: number;
  least: number;
  most: number;
}

function boundsFor(conditions: CellFilter, { net, labels, events }: Model): Bound[] {
  const resolved = (flag: string, isPlace: boolean, names: Names = []): number[] =>
    isPlace
      ? numbersOf(flag, 'place', names, labels.places, net.places)
      : numbersOf(flag, 'transition', names, labels.transitions, events);
  const running = multiset(resolved('--running', false, conditions.running).map((event) => [event, 1]));
  return [
    ...running.map(([index, least]) => ({ isPlace: false, index, least, most: Infinity })),
    ...resolved('--not-running', false, conditions.notRunning).map((index) => ({
      isPlace: false,
      index,
      least: 0,
      most: 0,
    })),
    ...resolved('--marked', true, conditions.marked).map((index) => ({
      isPlace: true,
      index,
      least: 1,
      most: Infinity,
    })),
    ...resolved('--empty', true, conditions.empty).map((index) => ({
      isPlace: true,
      index,
      least: 0,
      most: 0,
    })),
  ];
}

/** Keeps some cells, and the edges among them. An edge says how its target differs from its source, so no cell is looked up. */
export function filter(conditions: CellFilter): Stage {
  return stage(() => {
    const nextBatch = batchSource();
    let model: Model;
    let bounds: Bound[];
    let hasRemoved = false;
    const valueIn = (batch: CellBatch, cell: number, { isPlace, index }: Bound): number => {
      const [start, column] = isPlace ? [batch.markingStart, batch.place] : [batch.eventStart, batch.event];
      let value = 0;
      for (let i = start[cell]; i < start[cell + 1]; i++)
        if (column[i] === index) value += isPlace ? batch.tokens[i] : 1;
      return value;
    };
    const changeBy = (batch: CellBatch, cell: number, edge: number, { isPlace, index }: Bound): number => {
      const [event, at] = [batch.edgeEvent[edge], batch.edgeAt[edge]];
      if (event >= 0)
        return isPlace
          ? -tokensAt((model.hasMemory ? batch.edgeMemory[edge] : model.events[event]).pre, index)
          : +(event === index);
      return (event === JOINT ? batch.joints[at] : [at]).reduce((sum, position) => {
        const i = batch.eventStart[cell] + position;
        return (
          sum +
          (isPlace
            ? tokensAt((model.hasMemory ? batch.memory[i] : model.events[batch.event[i]]).post, index)
            : -Number(batch.event[i] === index))
        );
      }, 0);
    };
    const holds = (value: number, { least, most }: Bound): boolean => value >= least && value <= most;
    return {
      header(header): Header {
        bounds = boundsFor(conditions, (model = new Model(header.net, header.rules)));
        return header;
      },
      cells(batch): CellBatch[] {
        const kept = nextBatch(batch);
        for (let cell = 0; cell < batch.size; cell++) {
          const values = bounds.map((bound) => valueIn(batch, cell, bound));
          const staysWithin = (edge: number): boolean =>
            bounds.every((bound, i) => holds(values[i] + changeBy(batch, cell, edge, bound), bound));
          if (bounds.every((bound, i) => holds(values[i], bound))) kept.copy(batch, cell, staysWithin);
          else hasRemoved = true;
        }
        return [kept];
      },
      outcome: (outcome) => (hasRemoved ? { ...outcome, filtered: true } : outcome),
      keepsUnexplored: false,
    };
  });
}
