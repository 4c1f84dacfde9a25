import { remembered } from '../../../base/remembered.js';
import { placesOf, type LiveEvent, type Skeleton } from '../../../structure/skeleton.js';
import { hypergraphOf, MOST_TIED, variablesOf, type Hypergraph } from './hypergraph.js';
import { OneTokenSearch } from '../../../structure/one-token-sets.js';

/** A grouping is worth its turns if it has at most this share of the levels of the next finer one, or of the places. */
const [FEWER_THAN_PROCESSES, FEWER_THAN_PLACES] = [0.8, 0.9];

/** A graph whose variables are places that hold one token among them: `processes`, or `groups` that are as large as can be. */
export interface Grouping {
  kind: 'processes' | 'groups';
  graph: Hypergraph;
}

/** A transition that starts all processes would make them all neighbours, and hide where the ends of the net are. */
function placesIfFew(event: LiveEvent): number[] {
  const places = placesOf(event);
  return places.length > MOST_TIED ? [] : places;
}

/** The finer one first. */
export const groupingsOf = remembered((skeleton: Skeleton): Grouping[] => {
  const search = new OneTokenSearch(skeleton);
  const sets = search.find();
  const [processes, groups] = [processesOf(skeleton, search, sets), variablesOf(skeleton, sets)];
  const groupings: Grouping[] = [];
  let most = FEWER_THAN_PLACES * skeleton.places.length;
  if (processes.length < most) {
    groupings.push({ kind: 'processes', graph: hypergraphOf(skeleton, processes, [], placesIfFew) });
    most = FEWER_THAN_PROCESSES * processes.length;
  }
  if (groups.length < most) groupings.push({ kind: 'groups', graph: hypergraphOf(skeleton, groups, sets) });
  return groupings;
});

/** The places with equal keys, in document order. */
function classesOf<Key>(places: readonly number[], keyOf: (place: number) => Key): number[][] {
  const classes = new Map<Key, number[]>();
  for (const place of places) if (!classes.get(keyOf(place))?.push(place)) classes.set(keyOf(place), [place]);
  return [...classes.values()];
}

/**
 * A transition that gives as many tokens as it takes mostly moves each within its process. Files tend to list places
 * process by process, so the first that it takes is guessed to become the first that it gives, and so on.
 */
function guessedProcesses({ places, events, initial }: Skeleton): number[][] {
  const parent = Int32Array.from(initial.keys());
  const rootOf = (place: number): number => {
    while (parent[place] !== place) place = parent[place] = parent[parent[place]];
    return place;
  };
  for (const { effect } of events) {
    const [taken, given] = [effect.filter(([, gain]) => gain < 0), effect.filter(([, gain]) => gain > 0)];
    if (taken.length === given.length)
      taken.forEach(([place], i) => (parent[rootOf(place)] = rootOf(given[i][0])));
  }
  return classesOf(places, rootOf).filter(({ length }) => length > 1);
}

/**
 * Parts the places into sequential processes, each of which holds at most one token. The `sets` of the search follow a
 * token through forks and joins, and so put a process on one level with its parent, or with one that runs later. A
 * process ends at those. Where no guess can be proved, it is the places that lie in the same sets.
 */
function processesOf(skeleton: Skeleton, search: OneTokenSearch, sets: readonly number[][]): number[][] {
  const setsOf = Array.from(skeleton.initial, (): number[] => []);
  sets.forEach((set, index) => set.forEach((place) => setsOf[place].push(index)));
  const liesInOneSet = (places: number[]): boolean =>
    setsOf[places[0]].some((set) => places.every((place) => setsOf[place].includes(set)));
  const keys = setsOf.map((list, place): string | number => list.join() || place);
  for (const places of guessedProcesses(skeleton))
    if (liesInOneSet(places) || search.proves(places)) for (const place of places) keys[place] = places[0];
  return classesOf(skeleton.places, (place) => keys[place]);
}
