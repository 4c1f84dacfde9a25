import { dependsOnMarking, hasTestArcs, type Net } from '../net/net.js';

/** All that tells one semantics from another. Tests are inhibitor and read arcs; without any, the four agree. */
export interface Definition {
  /** Where a test looks: in the free marking m, or in the corner m + pre(U), where no event has started. */
  readonly testedIn: 'free marking' | 'corner';
  /** The tests that must hold for as long as their event runs. The others are asked only when it starts. */
  readonly lastingTests: 'all' | 'inhibitors' | 'none';
  /** Whether a test must also survive what the other running events consume and produce. */
  readonly interference: boolean;
  /** Whether a running event remembers its weights, which may then depend on the marking. */
  readonly memory: boolean;
}

/** `inhibitor-arcs.ts` and `starters.ts` give the columns their meaning. No other code asks a semantics for its name. */
export const DEFINITIONS = {
  /** Section 6.1, firing rules (1) to (3). Interference is rule (3), and keeps every face: an HDA. */
  'a-posteriori': { testedIn: 'corner', lastingTests: 'all', interference: true, memory: false },
  /** Section 6.2, the set X′: no token of the free marking inhibits a running event. A partial HDA. */
  'a-priori': { testedIn: 'free marking', lastingTests: 'inhibitors', interference: false, memory: false },
  /** Section 6.2, read as the classical step rule: rules (1) and (2) without (3). A partial HDA. */
  'a-priori-step': { testedIn: 'corner', lastingTests: 'all', interference: false, memory: false },
  /** Section 7: every cell exists, and an event starts wherever it is enabled. An ST-automaton. */
  st: { testedIn: 'free marking', lastingTests: 'none', interference: false, memory: true },
} as const satisfies Record<string, Definition>;

export type Semantics = keyof typeof DEFINITIONS;
export const SEMANTICS = Object.keys(DEFINITIONS) as [Semantics, ...Semantics[]];

/** Whether every cell has all its faces, and is reached through the lower ones (Sections 4 and 6.1). */
export function isHda({
  net,
  rules,
}: {
  net: Net;
  rules: { semantics: Semantics; time?: boolean };
}): boolean {
  const isPlain = !net.transitions.some((t) => hasTestArcs(t) || dependsOnMarking(t));
  return (isPlain && !rules.time) || DEFINITIONS[rules.semantics].interference;
}
