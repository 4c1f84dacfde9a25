import type { TransitionHead } from '../../net/builder.js';
import type { Place, Weight } from '../../net/net.js';
import type { XmlElement } from '../source/xml.js';
import { ArcList } from './arc-list.js';
import type { ArcKind } from './dialects.js';

/** A net as its file states it, before ids are resolved. */
export interface NetDraft {
  id: string;
  name?: string;
  type: string;
  /** TAPAAL's mark on the components of one model. */
  active?: boolean;
  places: PlaceDraft[];
  transitions: TransitionDraft[];
  references: { id: string; ref: string; kind: 'place' | 'transition'; line: number }[];
  arcs: ArcList;
  /** PIPE's token colours that are in use. */
  colours: Set<string>;
  /** The priority classes of transitions: with more than one, some can pre-empt others. */
  ranks: Set<string>;
  timed: boolean;
  /** The line of a guard that is ignored. */
  guarded?: number;
  /** The `declaration` elements of a high-level net, and whether any of its nodes or arcs has a high-level label. */
  declarations: XmlElement[];
  isHighLevel: boolean;
  /** Elements and attributes that were passed over, each with the line of its first use. */
  ignored: Map<string, number>;
  /** The first reason not to read this net. It matters only if the net is the one chosen. */
  refusal?: Error;
}

export interface PlaceDraft extends Place {
  line: number;
  /** The contents of the high-level labels. */
  sort?: XmlElement;
  term?: XmlElement;
  /** Whether it has a plain marking as well. */
  isStated?: boolean;
}

export interface TransitionDraft extends TransitionHead {
  line: number;
  condition?: XmlElement;
}

export interface ArcDraft {
  id: string;
  line: number;
  source: string;
  target: string;
  kind: ArcKind;
  weight: Weight;
  /** The high-level inscription, and whether it has a plain weight as well. */
  term?: XmlElement;
  isStated?: boolean;
  /** Set if it is known to be an ordinary arc of weight 1 between a place and a transition. */
  isInput?: boolean;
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
  /** Those that stand outside any net, as TAPAAL's do. */
  declarations: XmlElement[];
}

export function emptyDraft(id: string, type: string): NetDraft {
  return {
    id,
    type,
    places: [],
    transitions: [],
    references: [],
    arcs: new ArcList(),
    colours: new Set(),
    ranks: new Set(),
    timed: false,
    declarations: [],
    isHighLevel: false,
    ignored: new Map(),
  };
}

export function noteIgnored(net: NetDraft, what: string, line: number): void {
  if (net.ignored.size < 100 && !net.ignored.has(what)) net.ignored.set(what, line);
}
