import { closest } from 'fastest-levenshtein';
import { quote } from '../../base/errors.js';
import type { ColouredNode } from '../../net/net.js';
import type { Model } from '../../semantics/model.js';
import { spelled } from './tokens.js';

export type NodeKind = 'place' | 'transition';

type Entry = [name: string, numbers: readonly number[]];

/** Comparing long names is slow, and tells little. */
const MOST_COMPARED = 100;

/** The nodes that the names in a formula stand for. A coloured node is all that it unfolds to. */
export class Names {
  readonly allTransitions: readonly number[];
  private readonly tables = new Map<string, Map<string, readonly number[]>>();

  constructor(private readonly model: Model) {
    this.allTransitions = [...model.events.keys()];
  }

  /** A label goes before an id, unless the formula goes `byIds` as the contest's do. */
  find(kind: NodeKind, name: string, byIds: boolean): readonly number[] | undefined {
    return this.tableOf(kind, byIds).get(name);
  }

  /** What to write in place of a name that was not found. */
  adviceFor(kind: NodeKind, name: string, byIds: boolean): string {
    if (kind === 'place' && this.find('transition', name, byIds) && !byIds)
      return `That is a transition: write running(${spelled(name)}) or enabled(${spelled(name)})`;
    const known = [...this.tableOf(kind, byIds).keys()];
    if (known.length === 0) return `The net has no ${kind}`;
    const short = (text: string): string => text.slice(0, MOST_COMPARED).toLowerCase();
    const shortened = known.map(short);
    return `Did you mean ${quote(known[shortened.indexOf(closest(short(name), shortened))])}?`;
  }

  private tableOf(kind: NodeKind, byIds: boolean): Map<string, readonly number[]> {
    const key = `${kind} ${byIds}`;
    if (!this.tables.has(key)) this.tables.set(key, new Map(this.entriesOf(kind, byIds)));
    return this.tables.get(key)!;
  }

  /** Of equal names, the later counts. */
  private entriesOf(kind: NodeKind, byIds: boolean): Entry[] {
    const { net, labels } = this.model;
    const isPlace = kind === 'place';
    const nodes = isPlace ? net.places : labels.documentIndex.map((index) => net.transitions[index]);
    const numbers = new Map(nodes.map(({ id }, number) => [id, number]));
    const all: (Omit<ColouredNode, 'nodes'> & { numbers: number[] })[] = [
      ...(net.coloured?.[`${kind}s`] ?? []).map((node) => ({
        ...node,
        numbers: node.nodes.map((id) => numbers.get(id)!),
      })),
      ...nodes.map(({ id, name }, number) => ({ id, name, numbers: [number] })),
    ];
    const ids = all.map(({ id, numbers: own }): Entry => [id, own]);
    const labelled = (isPlace ? labels.places : labels.transitions).map((label, number): Entry => [
      label,
      [number],
    ]);
    const named = unambiguous(
      all.flatMap(({ name, numbers: own }): Entry[] => (name === undefined ? [] : [[name, own]])),
    );
    return byIds ? [...named, ...labelled, ...ids] : [...named, ...ids, ...labelled];
  }
}

function unambiguous(entries: Entry[]): Entry[] {
  const meanings = new Map<string, Set<string>>();
  for (const [name, numbers] of entries)
    meanings.set(name, (meanings.get(name) ?? new Set<string>()).add(numbers.join()));
  return entries.filter(([name]) => meanings.get(name)!.size === 1);
}
