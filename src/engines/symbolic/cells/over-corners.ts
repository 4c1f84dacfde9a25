import { LIMITS } from '../../../base/limits.js';
import type { Task } from '../../../base/task.js';
import { multiset, negated } from '../../../net/multiset.js';
import { tooManyEvents } from '../../../semantics/finiteness.js';
import { REJECT } from '../diagrams/acceptor.js';
import { NO_PATH } from '../diagrams/diagram.js';
import { Tracer } from '../diagrams/tracer.js';
import type { Markings } from '../markings.js';
import { firing, starting, type Move } from '../../../semantics/moves.js';
import { accepted, type Branches, type Insertions } from '../sweeps/accepted.js';
import type { PlainCell } from './cell-levels.js';
import type { CellSpace } from './cell-space.js';

const NO_BRANCHES: Branches = { values: [], nodes: [] };

/**
 * The cells of an HDA: the steps that exist over its reachable markings. Each transition inserts its level into the diagram
 * of the markings, where k copies lead from a set S to S ⊖ t ⊖ … ⊖ t.
 */
export function cellsOverCorners(space: CellSpace, markings: Markings): Task<number> {
  const { levels, sheet, existence: acceptor } = space;
  return accepted(sheet.at('cells').at('source'), () => markings.reachable(), {
    levels: levels.count,
    acceptor,
    insertions: startsOf(space, markings),
  });
}

function startsOf({ levels, existence, model }: CellSpace, { levels: places, sets }: Markings): Insertions {
  return (level) => {
    if (levels.kinds[level] === 'places') return undefined;
    const over = levels.markingLevels[level];
    // The guards on what is left of the marking are needed for a cell to exist, so they end most dead ends at once.
    const chains = levels.eventsAt(level).map((event) => {
      const { guards, pre } = levels.skeleton.liveOf[event]!;
      const updates = places.updatesOf(
        guards.filter(({ place }) => places.slotOf(place).level <= over),
        negated(pre),
      );
      return updates && sets.chains.chain(updates);
    });
    const isShared = chains.length > 1;
    return (node, state) => {
      const [values, nodes]: number[][] = [[], []];
      for (let value = 1; !isShared || value <= chains.length; value++) {
        const [source, chain] = isShared ? [node, chains[value - 1]] : [nodes.at(-1) ?? node, chains[0]];
        const image = chain === undefined ? NO_PATH : sets.image(source, over, chain);
        const starts = image !== NO_PATH && existence.next(level, state, value) !== REJECT;
        if (!starts && !isShared) break;
        if (!starts) continue;
        if (!isShared && value > LIMITS.dimension) throw tooManyEvents(model, levels.eventsAt(level)[0]);
        values.push(value);
        nodes.push(image);
      }
      return values.length > 0 ? { values, nodes } : NO_BRANCHES;
    };
  };
}

/** Fires transitions up to the corner of a cell, and then starts its events. */
export function* pathOverCorner(markings: Markings, { marking, events }: PlainCell): Task<Move[]> {
  const { model, events: lives, initial } = markings.levels.skeleton;
  yield* markings.reachable();
  const corner = initial.map(() => 0);
  for (const [place, tokens] of multiset([...marking, ...events.flatMap((event) => model.events[event].pre)]))
    corner[place] = tokens;
  const fired = new Tracer(markings.firing(), markings.levels.vectorOf(corner)!).pathFrom(markings.initial);
  return [...fired.flatMap((index) => firing(lives[index].event)), ...events.map(starting)];
}
