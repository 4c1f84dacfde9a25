import { labelNet, type Labels } from '../net/labels.js';
import type { Multiset } from '../net/multiset.js';
import { dependsOnMarking, type Net } from '../net/net.js';
import type { Model } from '../semantics/model.js';
import type { Rules } from '../semantics/options.js';
import type { Position } from '../semantics/position.js';
import { idKey } from './ids/cell-ids.js';
import { IdVectors } from './ids/id-vectors.js';
import { readId } from './ids/id-words.js';

export const CELLS_FORMAT = 'hdaflow-cells';
export const CELLS_VERSION = 1;

/** What a stream of cells is about. */
export interface Header {
  readonly net: Net;
  readonly rules: Rules;
  /** The id of the initial cell. */
  readonly initial: string;
  /** Whether every order of a conclist is a cell of its own. */
  readonly symmetric: boolean;
  /** Whether `rules.maxDim` came from `truncate`, and cells may remain that were reached only through higher ones. */
  readonly filtered: boolean;
  /** Set if the cells were drawn at random, so that one may come several times. */
  readonly sample?: { count: number; seed: number };
}

/** How to show the numbers in a header's cells. */
export interface Vocabulary extends Labels {
  hasMemory: boolean;
  /** Set if the cells are state classes. */
  hasDomains: boolean;
}

export function vocabularyOf({ net, rules }: Pick<Header, 'net' | 'rules'>): Vocabulary {
  return {
    ...labelNet(net, rules.labels, rules.order),
    hasMemory: net.transitions.some(dependsOnMarking),
    hasDomains: rules.classes === true,
  };
}

/** The id of the 0-cell with this marking. */
export function idOfMarking(vectors: IdVectors, marking: Multiset): string {
  return readId(idKey(vectors.ofMarking(marking)), 0);
}

/** The id of the cell at a position. */
export function idOfCell(vectors: IdVectors, { model, marking, running }: Position): string {
  const events = running.map(
    ({ events: [event], memories }) => [event, memories?.[0] ?? model.events[event]] as const,
  );
  return readId(idKey(vectors.ofCell(marking, events)), 0);
}

export function headerOf(model: Model): Header {
  let initial: string | undefined;
  return {
    net: model.net,
    rules: model.rules,
    symmetric: false,
    filtered: false,
    // Hashing every node's id is wasted on a run that only counts.
    get initial(): string {
      return (initial ??= idOfMarking(new IdVectors(model), model.initial));
    },
  };
}
