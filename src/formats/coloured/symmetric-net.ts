import { abbreviated, grouped } from '../../base/count.js';
import { badInput, located, quote, type HdaflowError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { Weight } from '../../net/net.js';
import { ISO_HIGH_LEVEL_TYPE } from '../pnml/dialects.js';
import type { ArcDraft } from '../pnml/arc-list.js';
import type { NetDraft, PlaceDraft, TransitionDraft } from '../pnml/draft.js';
import type { Reading } from '../reading.js';
import type { XmlElement } from '../source/xml.js';
import { eachColour, widthOf, type Bag } from './bags.js';
import { Declarations, type Sort } from './sorts.js';
import { TermCompiler } from './terms.js';
import type { Value } from './values.js';

export interface ColouredPlace {
  draft: PlaceDraft;
  sort: Sort;
  /** Tokens by colour. */
  initial: Map<number, number>;
}

export interface ColouredArc {
  draft: ArcDraft;
  place: ColouredPlace;
  isOutput: boolean;
  bag: Bag;
  /** For an inhibitor arc with no term. Its bag then has no colour, and holds the threshold. */
  testsAllColours?: boolean;
}

export interface ColouredTransition {
  draft: TransitionDraft;
  slots: Sort;
  /** The slots in the order in which their variables are declared, which is how names show them. */
  shown: number[];
  guard?: Value;
  arcs: ColouredArc[];
}

export interface SymmetricNet {
  /** False if the labels only say, at length, what a plain net would. */
  isColoured: boolean;
  places: ColouredPlace[];
  transitions: ColouredTransition[];
}

export function tooLargeUnfolded(file: string, line: number, what: string): HdaflowError {
  return badInput(
    { file, line },
    `unfolded, ${what}, beyond the limit of ${grouped(LIMITS.nodes)} nodes and ${grouped(LIMITS.arcs)} arcs. Use smaller sorts`,
  );
}

/** Gives meaning to the high-level labels of a draft. */
export function symmetricNetOf(
  net: NetDraft,
  elements: readonly XmlElement[],
  { file, warn }: Reading,
): SymmetricNet {
  const declarations = new Declarations(elements, file);
  const sorts = net.places.map(({ sort }) => (sort ? declarations.sort(sort) : []));
  const isColoured =
    sorts.some(({ length }) => length > 0) || net.transitions.some(({ condition }) => condition);
  const termsRule = isColoured || net.isMarkedColoured || ISO_HIGH_LEVEL_TYPE.test(net.type);
  let hasWarned = false;
  const compiler = (): TermCompiler =>
    new TermCompiler(declarations, ({ line }, message) => {
      if (!hasWarned) warn(located({ file, line }, message));
      hasWarned = true;
    });
  const fail = (kind: string, { id, line }: { id: string; line: number }, problem: string): never => {
    throw badInput({ file, line }, `${kind} ${quote(id)}: ${problem}`);
  };
  /** In an uncoloured net, TAPAAL keeps the plain numbers up to date, and not the terms beside them. */
  const bagOf = (
    terms: TermCompiler,
    sort: Sort,
    kind: string,
    draft: PlaceDraft | ArcDraft,
    plain: Weight,
  ): Bag => {
    const isPlain = !draft.term || (draft.isStated && !termsRule);
    if (isPlain && plain !== 0 && (sort.length > 0 || typeof plain !== 'number'))
      fail(kind, draft, 'it does not say which colours it means. Give it a high-level term');
    const bag = isPlain ? { count: plain as number, components: [] } : terms.bagFor(sort, draft.term!);
    if (widthOf(bag) > LIMITS.nodes)
      throw tooLargeUnfolded(
        file,
        draft.line,
        `${kind} ${quote(draft.id)} has ${abbreviated(widthOf(bag))} colours`,
      );
    return bag;
  };

  const places = net.places.map((draft, index): ColouredPlace => {
    const [terms, sort] = [compiler(), sorts[index]];
    const bag = bagOf(terms, sort, 'place', draft, draft.tokens);
    if (terms.slots.length > 0) fail('place', draft, 'its initial marking has a variable. Use constants');
    if (draft.capacity && sort.length > 0)
      fail('place', draft, 'tools disagree on what a capacity means for colours. Remove it');
    const initial = new Map<number, number>();
    eachColour(bag, [], (colour, count) => initial.set(colour, (initial.get(colour) ?? 0) + count));
    if ([...initial.values()].some((tokens) => tokens > LIMITS.tokens))
      fail('place', draft, 'its tokens exceed the limit of 2^53 - 1. Lower them');
    if (initial.get(0)! > (draft.capacity ?? Infinity))
      fail('place', draft, 'its tokens exceed its capacity. Lower the one or raise the other');
    return { draft, sort, initial };
  });
  const transitions = net.transitions.map((draft) => ({
    draft,
    terms: compiler(),
    arcs: [] as ColouredArc[],
  }));
  const nodes = new Map<string, ColouredPlace | (typeof transitions)[number]>();
  for (const node of [...places, ...transitions]) {
    if (nodes.size === nodes.set(node.draft.id, node).size)
      fail('node', node.draft, 'another node has the same id. Give each node its own');
  }
  const references = new Map(net.references.map(({ id, ref }) => [id, ref]));
  for (const draft of net.arcs) {
    const [source, target] = [draft.source, draft.target].map((end) => {
      let id = end;
      for (let hops = 0; references.has(id) && hops < LIMITS.nesting; hops++) id = references.get(id)!;
      return (
        nodes.get(id) ??
        fail('arc', draft, `its end ${quote(end)} does not exist. Add that node, or correct the id`)
      );
    });
    const [place, transition] = 'sort' in source ? [source, target] : [target, source];
    if (!('sort' in place) || 'sort' in transition)
      return fail('arc', draft, 'it joins two nodes of one kind. An arc joins a place and a transition');
    if (
      isColoured &&
      (draft.kind === 'transfer' || draft.kind === 'reset' || (draft.kind !== 'ordinary' && place === target))
    )
      fail(
        'arc',
        draft,
        `symmetric nets have no such ${draft.kind} arc. Unfold the coloured net in its own tool`,
      );
    const testsAllColours = draft.kind === 'inhibitor' && !draft.term && place.sort.length > 0;
    if (testsAllColours && draft.weight === 0)
      fail('arc', draft, 'an inhibitor arc needs a weight of at least 1. Raise it, or remove the arc');
    transition.arcs.push({
      draft,
      place,
      isOutput: place === target,
      bag: bagOf(transition.terms, testsAllColours ? [] : place.sort, 'arc', draft, draft.weight),
      testsAllColours,
    });
  }
  return {
    isColoured,
    places,
    transitions: transitions.map(({ draft, terms, arcs }) => {
      const guard = draft.condition && terms.guard(draft.condition);
      const variables = [...terms.variables].sort(
        ([a], [b]) => declarations.rankOf(a) - declarations.rankOf(b),
      );
      const shown = variables.flatMap(([declaration, first]) =>
        declarations.sort(declaration).map((_, i) => first + i),
      );
      return { draft, slots: terms.slots, shown, guard, arcs };
    }),
  };
}

/** Puts the numbers of a net with no colours into its drafts, which are then those of a plain net. */
export function makePlain({ places, transitions }: SymmetricNet): void {
  for (const { draft, initial } of places) draft.tokens = initial.get(0) ?? 0;
  for (const { draft, bag } of transitions.flatMap(({ arcs }) => arcs)) {
    let weight = 0;
    eachColour(bag, [], (_, count) => (weight += count));
    draft.weight = String(weight);
  }
}
