import type { Place, Weight } from '../../net/net.js';
import type { ArcKind } from './dialects.js';

/** A net as its file states it, before ids are resolved. */
export interface NetDraft {
  id: string;
  name?: string;
  type: string;
  /** TAPAAL's mark on the components of one model. */
  active?: boolean;
  places: (Place & { line: number })[];
  transitions: { id: string; name?: string; line: number }[];
  references: { id: string; ref: string; kind: 'place' | 'transition'; line: number }[];
  arcs: ArcDraft[];
  /** PIPE's token colours that are in use. */
  colours: Set<string>;
  /** The priority classes of transitions: with more than one, some can pre-empt others. */
  ranks: Set<string>;
  timed: boolean;
  /** Elements and attributes that were passed over, each with the line of its first use. */
  ignored: Map<string, number>;
  /** The first reason not to read this net. It matters only if the net is the one chosen. */
  refusal?: Error;
}

export interface ArcDraft {
  id: string;
  line: number;
  source: string;
  target: string;
  kind: ArcKind;
  weight: Weight;
  /** Where a transfer arc puts the tokens. */
  to?: string;
  /** Written as PIPE or pm4py write it; those tools ignore an inhibitor arc's weight. */
  zeroTestDialect: boolean;
}

export interface DocumentDraft {
  nets: NetDraft[];
  /** TAPAAL's nodes that several components share; places with their tokens. */
  shared: Map<string, number | undefined>;
  /** TAPAAL's named numbers. */
  constants: Map<string, string>;
}

export function emptyDraft(id: string, type: string): NetDraft {
  return {
    id,
    type,
    places: [],
    transitions: [],
    references: [],
    arcs: [],
    colours: new Set(),
    ranks: new Set(),
    timed: false,
    ignored: new Map(),
  };
}

export function noteIgnored(net: NetDraft, what: string, line: number): void {
  if (net.ignored.size < 100 && !net.ignored.has(what)) net.ignored.set(what, line);
}
