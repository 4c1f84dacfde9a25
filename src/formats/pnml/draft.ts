import type { TransitionHead } from '../../net/builder.js';
import type { Place } from '../../net/net.js';
import type { XmlElement } from '../source/xml.js';
import { ArcList } from './arc-list.js';
import type { PnmlFinals } from './final-markings.js';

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
  finals?: PnmlFinals;
  /** PIPE's token colours that are in use. */
  colours: Set<string>;
  /** The priority classes of transitions: with more than one, some can pre-empt others. */
  ranks: Set<string>;
  /** A kind of time that could rule out behaviour, and that hdaflow does not have. */
  timed?: string;
  /** Exponential delays rule nothing out, so they matter only under time. */
  isStochastic?: boolean;
  /** The line of a guard that is ignored. */
  guarded?: number;
  /** The `declaration` elements of a high-level net, and whether any of its nodes or arcs has a high-level label. */
  declarations: XmlElement[];
  isHighLevel: boolean;
  /** Whether TAPAAL says that it is coloured, even if every place has the sort dot. */
  isMarkedColoured?: boolean;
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

export type SharedNode = Partial<
  Pick<PlaceDraft, 'tokens' | 'sort' | 'term' | 'isStated'> & Pick<TransitionDraft, 'condition'>
>;

export interface DocumentDraft {
  nets: NetDraft[];
  /** By name, TAPAAL's nodes that several components share, with what the file says of them outside those. */
  shared: Map<string, SharedNode>;
  isMarkedColoured?: boolean;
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
    declarations: [],
    isHighLevel: false,
    ignored: new Map(),
  };
}

export function noteIgnored(net: NetDraft, what: string, line: number): void {
  if (net.ignored.size < 100 && !net.ignored.has(what)) net.ignored.set(what, line);
}
