import { cardinalityOf, type Bag } from './bags.js';
import type { ColouredArc, ColouredPlace, SymmetricNet } from './symmetric-net.js';

const withoutColours = (bag: Bag): Bag => ({ times: cardinalityOf(bag), of: { count: 1, components: [] } });

/**
 * An inhibitor arc with no term looks at the tokens of all colours together, as in TAPAAL. With a threshold of 1 it is one
 * arc for each colour, which unfolding sees to. A higher threshold needs a place that holds the total, and this adds it.
 * Such a place follows from the others, so it changes no cell.
 */
export function addTotals({ places, transitions }: SymmetricNet): void {
  const ids = new Set([...places, ...transitions].map(({ draft }) => draft.id));
  const totals = new Map<ColouredPlace, ColouredPlace>();
  const needsTotal = ({ testsAllColours, draft }: ColouredArc): boolean =>
    !!testsAllColours && draft.weight !== 1;
  for (const { place } of transitions.flatMap(({ arcs }) => arcs.filter(needsTotal))) {
    if (totals.has(place)) continue;
    const { draft, initial } = place;
    let id = `${draft.id}.total`;
    while (ids.has(id)) id += '_';
    const tokens = [...initial.values()].reduce((a, b) => a + b, 0);
    totals.set(place, {
      draft: { id, name: draft.name && `${draft.name}.total`, tokens, line: draft.line },
      sort: [],
      initial: new Map(tokens > 0 ? [[0, tokens]] : []),
    });
  }
  places.push(...totals.values());
  for (const transition of transitions) {
    transition.arcs = transition.arcs.flatMap((arc) => {
      const place = totals.get(arc.place);
      if (place && needsTotal(arc)) return { ...arc, place, testsAllColours: false };
      return place && arc.draft.kind === 'ordinary'
        ? [arc, { ...arc, place, bag: withoutColours(arc.bag) }]
        : arc;
    });
  }
}
