import { closest } from 'fastest-levenshtein';
import { badUsage, quote } from '../../base/errors.js';
import { finalMarkingsOf } from '../../net/final-markings.js';
import { unquote } from '../../net/marking-text.js';
import type { Multiset } from '../../net/multiset.js';
import type { ColouredNode, Place, Transition } from '../../net/net.js';
import type { Model } from '../../semantics/model.js';
import { deadlockOf, isAnyOf } from '../cell-conditions.js';
import type { Formula } from '../formula.js';
import { isPlainName, spelled } from './tokens.js';

export type NodeKind = 'place' | 'transition';

type Entry = [name: string, numbers: readonly number[]];

/** Comparing long names is slow, and tells little. */
const MOST_COMPARED = 100;

/** The nodes that the names in a formula stand for. A coloured node is all that it unfolds to. */
export class Names {
  readonly deadlock: Formula;
  private readonly tables = new Map<string, Map<string, readonly number[]>>();
  private needQuotes: Set<string> | undefined;

  readonly finals: readonly Multiset[];

  /** `finals` are those that the user gives. */
  constructor(
    private readonly model: Model,
    finals?: readonly string[],
  ) {
    this.deadlock = deadlockOf([...model.events.keys()]);
    this.finals = finalMarkingsOf(model.net, finals);
  }

  get isTimed(): boolean {
    return this.model.timing !== undefined;
  }

  conditionOf(word: 'initial' | 'final'): Formula {
    const { initial, placeCount } = this.model;
    return isAnyOf(word === 'initial' ? [initial] : this.finals, placeCount);
  }

  /** Those of a list such as `a,b,"c,d"`, which a flag has. */
  transitionsIn(list: string, flag: string): number[] {
    const whole = this.find('transition', list, false);
    const names = whole
      ? []
      : (list.match(/(?:"(?:[^"\\]|\\.)*"|[^,])+/g) ?? ['']).map((name) => unquote(name.trim()));
    const unknown = names.find((name) => !this.find('transition', name, false));
    if (unknown !== undefined)
      throw badUsage(
        `${flag}: unknown transition ${quote(unknown)}. ${this.adviceFor('transition', unknown, false)}`,
      );
    return [...(whole ?? names.flatMap((name) => this.find('transition', name, false)!))];
  }

  /** A name goes before an id, and that before an action, unless the formula goes `byIds` as the contest's do. */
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

  /** The names that a formula cannot have without quotes. */
  get awkward(): ReadonlySet<string> {
    const all = (kind: NodeKind): string[] => [...this.tableOf(kind, false).keys()];
    return (this.needQuotes ??= new Set(
      [...all('place'), ...all('transition')].filter((name) => !isPlainName(name)),
    ));
  }

  private tableOf(kind: NodeKind, byIds: boolean): Map<string, readonly number[]> {
    const key = `${kind} ${byIds}`;
    if (!this.tables.has(key)) this.tables.set(key, new Map(this.entriesOf(kind, byIds)));
    return this.tables.get(key)!;
  }

  /** Of equal names, the later counts. */
  private entriesOf(kind: NodeKind, byIds: boolean): Entry[] {
    const { net, labels, rules } = this.model;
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
    const isById = byIds || rules.labels === 'id';
    return [
      ...actionsOf(nodes),
      ...(isById ? [...named, ...labelled, ...ids] : [...ids, ...named, ...labelled]),
    ];
  }
}

/** A label in the file, or a name that several nodes share, stands for all that have it. */
function actionsOf(nodes: readonly (Place | Transition)[]): Entry[] {
  const actions = new Map<string, number[]>();
  nodes.forEach(({ label, name }, number) => {
    const action = label ?? name;
    if (action !== undefined && !actions.get(action)?.push(number)) actions.set(action, [number]);
  });
  return [...actions];
}

function unambiguous(entries: Entry[]): Entry[] {
  const meanings = new Map<string, Set<string>>();
  for (const [name, numbers] of entries)
    meanings.set(name, (meanings.get(name) ?? new Set<string>()).add(numbers.join()));
  return entries.filter(([name]) => meanings.get(name)!.size === 1);
}
