import { labelNet, type Labels } from '../net/labels.js';
import { dependsOnMarking, type Net } from '../net/net.js';
import type { Rules } from '../semantics/rules.js';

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
}

/** How to show the numbers in a header's cells. */
export interface Vocabulary extends Labels {
  hasMemory: boolean;
}

export function vocabularyOf({ net, rules }: Pick<Header, 'net' | 'rules'>): Vocabulary {
  return { ...labelNet(net, rules.labels, rules.order), hasMemory: net.transitions.some(dependsOnMarking) };
}
