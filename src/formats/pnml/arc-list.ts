import type { Weight } from '../../net/net.js';
import type { XmlElement } from '../source/xml.js';
import type { ArcKind } from './dialects.js';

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

/**
 * The arcs of a draft. Most are ordinary, and join a place and a transition that came before them. Nothing can be wrong
 * with those, so they need neither an id, a line nor an object, and take a tenth of the memory.
 */
export class ArcList implements Iterable<ArcDraft> {
  /** For each arc its draft, or its source, its target and whether it is an input. */
  private readonly entries: (ArcDraft | string | boolean)[] = [];
  /** By id, the one copy of it to keep. */
  private readonly places = new Map<string, string>();
  private readonly transitions = new Map<string, string>();

  notePlace(id: string): void {
    this.places.set(id, id);
  }

  noteTransition(id: string): void {
    this.transitions.set(id, id);
  }

  push(...drafts: ArcDraft[]): void {
    this.entries.push(...drafts);
  }

  /** Takes an arc of weight 1 that has nothing but its ends, if those are known. */
  pushPlain(source: string, target: string): boolean {
    const place = this.places.get(source);
    const from = place ?? this.transitions.get(source);
    const to = (place === undefined ? this.places : this.transitions).get(target);
    return from !== undefined && to !== undefined && this.entries.push(from, to, place !== undefined) > 0;
  }

  /** Frees what only reading needs. */
  close(): void {
    this.places.clear();
    this.transitions.clear();
  }

  *[Symbol.iterator](): Generator<ArcDraft> {
    const { entries } = this;
    for (let at = 0; at < entries.length; at++) {
      const source = entries[at] as ArcDraft | string;
      if (typeof source === 'object') yield source;
      else
        yield {
          id: source,
          line: 0,
          source,
          target: entries[++at] as string,
          isInput: entries[++at] as boolean,
          kind: 'ordinary',
          weight: 1,
          zeroTestDialect: false,
        };
    }
  }
}
