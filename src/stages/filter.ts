import { badUsage, type Warn } from '../base/errors.js';
import { batchSource, type CellBatch } from '../cells/batch.js';
import type { Header } from '../cells/header.js';
import { allRunning } from '../logic/cell-conditions.js';
import { atLeast, atMost, junction, TRUE, type Formula } from '../logic/formula.js';
import { Names } from '../logic/reading/names.js';
import { whereFormula } from '../logic/reading/property.js';
import { tokensOn, ZERO, type Term } from '../logic/terms.js';
import { numbersOf } from '../net/names.js';
import { Model } from '../semantics/model.js';
import { CellTest } from './cell-test.js';
import { stage, type Stage } from './stage.js';

type Nodes = string | readonly string[];

/** Which cells to keep: those that meet all the conditions. The first four are lists of labels or ids, or text such as `a,b`. */
export interface CellFilter {
  /** All of these events run. Naming one twice asks for two copies. */
  running?: Nodes;
  /** None of these does. */
  notRunning?: Nodes;
  /** Each of these places has a free token. */
  marked?: Nodes;
  /** None of these has. */
  empty?: Nodes;
  /** This formula holds. It may have temporal operators only if `run` is given a net. */
  where?: string;
}

export function formulaFor(
  { running = [], notRunning = [], marked = [], empty = [], where }: CellFilter,
  model: Model,
  warn?: Warn,
): Formula {
  const { net, labels } = model;
  const places = (flag: string, names: Nodes): Term[] =>
    numbersOf(flag, 'place', names, labels.places, net.places).map(tokensOn);
  const events = (flag: string, names: Nodes): number[] =>
    numbersOf(flag, 'transition', names, labels.transitions, model.events);
  const copies = (event: number): Term => ({ ...ZERO, events: [[event, 1]] });
  return junction('and', [
    allRunning(events('--running', running)),
    ...events('--not-running', notRunning).map((event) => atMost(copies(event))),
    ...places('--marked', marked).map((tokens) => atLeast(tokens, 1)),
    ...places('--empty', empty).map((tokens) => atMost(tokens)),
    where === undefined ? TRUE : whereFormula(where, new Names(model), warn),
  ]);
}

/** Keeps some cells, and the edges among them. */
export function filter(conditions: CellFilter): Stage {
  return stage(() => {
    const nextBatch = batchSource();
    let test: CellTest;
    let hasRemoved = false;
    return {
      header(header): Header {
        const model = new Model(header.net, header.rules);
        const condition = formulaFor(conditions, model);
        if (!condition.isPlain)
          throw badUsage(
            'on a cell stream, --where takes no temporal operator, since each cell is seen alone. Give filter the net instead',
          );
        test = new CellTest(model, condition);
        return header;
      },
      cells(batch): CellBatch[] {
        const kept = nextBatch(batch);
        const staysWithin = (edge: number): boolean => test.holdsAfter(batch, edge);
        for (let cell = 0; cell < batch.size; cell++) {
          if (test.holdsIn(batch, cell)) kept.copy(batch, cell, staysWithin);
          else hasRemoved = true;
        }
        return [kept];
      },
      outcome: (outcome) => (hasRemoved ? { ...outcome, filtered: true } : outcome),
      keepsUnexplored: false,
    };
  });
}
