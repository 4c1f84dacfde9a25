import { grouped } from '../base/count.js';
import { numberOf } from '../base/decimal.js';
import { idOfCell } from '../cells/header.js';
import { IdVectors } from '../cells/ids/id-vectors.js';
import { orderOf } from '../paths/ipomset.js';
import type { MarkedPath } from '../pictures/marked-path.js';
import type { Picture } from '../pictures/picture.js';
import type { DrawnRun } from '../pictures/bars.js';
import { Position } from '../semantics/position.js';
import type { Graphviz } from '../sinks/graphviz/graphviz.js';
import type { RunOnNet } from './replay.js';

/** The start of a run, with at most so many events; and a note if that is not all. Hidden events keep their labels unless `actions` is set. */
export function drawnPartOf(
  { model, moves, times, loop, actions }: RunOnNet,
  most: number,
  byActions = false,
): [DrawnRun, string[]] {
  const starters = [...moves.keys()].filter((at) => moves[at].kind === 'starter');
  const end = starters[most] ?? moves.length;
  const names = actions.names.map((name, event) =>
    !actions.isHidden[event] ? name : byActions ? 'τ' : model.labels.transitions[event],
  );
  return [
    {
      moves: moves.slice(0, end),
      times: times?.slice(0, end).map(numberOf),
      loop: (loop ?? end) < end ? loop : undefined,
      actions: { ...actions, names },
    },
    end < moves.length ? [`These are the first ${grouped(most)} of ${grouped(starters.length)} events.`] : [],
  ];
}

export async function hassePicture(graphviz: Graphviz, { moves, loop, actions }: DrawnRun): Promise<Picture> {
  const { ipomsetPicture } = await import('../pictures/ipomset-picture.js');
  const firstRepeated = loop && orderOf(moves.slice(0, loop), actions).events.length;
  return ipomsetPicture(graphviz, orderOf(moves, actions), firstRepeated);
}

export function markedPathOf({ model, moves, loop }: RunOnNet): MarkedPath {
  const [position, vectors] = [new Position(model), new IdVectors(model)];
  const ids = [idOfCell(vectors, position)];
  for (const move of moves) {
    position.make(move);
    ids.push(idOfCell(vectors, position));
  }
  return { ids, loop };
}
