import { remembered } from '../base/remembered.js';
import { spaceOver, StateWalk } from '../engines/explicit/states/state-walk.js';
import type { Run } from '../engines/run.js';
import { mayUseDiagrams } from '../engines/symbolic/session.js';
import { STATE_KINDS, type Over } from '../logic/formula.js';
import { needsNoEdges } from '../logic/questions.js';
import type { Model } from '../semantics/model.js';
import type { Agenda } from './agenda.js';
import { DiagramCheck } from './diagram-check.js';
import { GraphCheck } from './graph-check.js';
import type { Method } from './method.js';
import { PathFinder } from './path-finder.js';
import { RandomRuns } from './random-runs.js';
import type { SavedCheck } from './saved-check.js';
import { Scan } from './scan.js';

const spaces = STATE_KINDS.map((over) => remembered((model: Model) => spaceOver(model, over)));

/** A walk of its own, for each method stands on another state. */
export const newWalk = (model: Model, over: Over): StateWalk =>
  new StateWalk(spaces[STATE_KINDS.indexOf(over)](model), over);

/** All that works on an agenda. The lists are parts of `inTurns`. */
export interface Methods {
  diagrams?: DiagramCheck;
  inTurns: Method[];
  graphs: GraphCheck[];
  scans: Scan[];
}

/** Chooses the methods that the options allow, and divides the memory among those that will need much. */
export function methodsFor(run: Run, agenda: Agenda, saved: SavedCheck): Methods {
  const { model, options, limits } = run;
  const isAlone = options.engine === 'symbolic';
  const isShared = !isAlone && mayUseDiagrams(model, options) && run.budget.hasRoomForBoth;
  const diagrams =
    isAlone || isShared
      ? new DiagramCheck(run, run.budget.forDiagrams(isShared), agenda, (over) => newWalk(model, over))
      : undefined;
  const kinds = isAlone ? [] : STATE_KINDS.filter((over) => agenda.open(over).length > 0);
  const needs = agenda.open().flatMap(({ question }) => {
    const { over, wantsPath } = question;
    return needsNoEdges(question)
      ? [`scan ${over}`, ...(wantsPath ? [`paths ${over}`] : [])]
      : [`graph ${over}`];
  });
  const budget = (isShared ? run.budget.halved : run.budget).dividedBy(Math.max(1, new Set(needs).size));
  const bytes = budget.forShard(1, false).setBytes;
  const graphs = kinds.map((over) => new GraphCheck(newWalk(model, over), bytes, limits));
  const scans = kinds.map(
    (over) =>
      new Scan(
        over === 'cells' ? model : newWalk(model, over).space.model,
        over,
        run,
        budget,
        saved.scans[over],
      ),
  );
  const others = kinds.flatMap((over) => [
    new RandomRuns(newWalk(model, over), saved.runs),
    new PathFinder(newWalk(model, over), bytes, limits),
  ]);
  return { diagrams, graphs, scans, inTurns: [...graphs, ...others, ...scans] };
}
