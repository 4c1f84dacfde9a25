import { DEFINITIONS } from './four-semantics.js';
import type { Rules } from './options.js';

/**
 * Whether the flattening is the step graph of the net (Lemmas 5 and 14), or at least its reachability graph (Lemmas 4,
 * 13 and 19). Only where tests look at the corner is every cell a step between reachable markings.
 */
export function hasFlattening({ semantics, maxDim }: Pick<Rules, 'semantics' | 'maxDim'>): boolean {
  return DEFINITIONS[semantics].testedIn === 'corner' || maxDim === 1;
}
