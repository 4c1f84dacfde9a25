import { abridge, badInput, located, quote } from '../../base/errors.js';
import type { Reading } from '../reading.js';
import { emptyDraft, type DocumentDraft, type NetDraft, type TransitionDraft } from './draft.js';

/** Picks the net to read from those in a file: one draft, or the components of a TAPAAL model. */
export function chooseNets(document: DocumentDraft, { file, warn, net: wanted }: Reading): NetDraft[] {
  const { nets } = document;
  if (nets.length === 0) throw badInput({ file }, 'the PNML file has no <net>. Export the net again');
  const ids = abridge(nets.map(({ id }) => quote(id)));
  const named = nets.find(({ id }) => id === wanted) ?? nets.find(({ name }) => name === wanted);
  if (wanted !== undefined && named === undefined) {
    throw badInput({ file }, `there is no net ${quote(wanted)}. Give --net one of ${ids}`);
  }
  if (hasComponents(document)) {
    const components = nets.filter(({ active }) => active !== false);
    if (components.length === 0) throw badInput({ file }, 'no TAPAAL component is active. Activate one');
    if (wanted !== undefined && (components.length > 1 || named !== components[0])) {
      throw badInput(
        { file },
        `the TAPAAL components ${ids} form one model and are read together. Leave out --net`,
      );
    }
    return components.map(readable);
  }
  if (wanted === undefined && nets.length > 1) {
    warn(
      located({ file }, `the file holds the nets ${ids}; reading the first. Choose another with --net ID`),
    );
  }
  return [readable(wanted === undefined ? nets[0] : named!)];
}

function readable(net: NetDraft): NetDraft {
  if (net.refusal) throw net.refusal;
  return net;
}

export function hasComponents({ nets, shared }: DocumentDraft): boolean {
  return shared.size > 0 || nets.some(({ active }) => active !== undefined);
}

/** TAPAAL's components meet at shared nodes. Every other node is local, and gets its component's prefix. */
export function joinComponents(components: NetDraft[], shared: DocumentDraft['shared']): NetDraft {
  const joined = emptyDraft(components.map(({ id }) => id).join('+'), components[0].type);
  joined.isHighLevel = [...shared.values()].some(({ sort, term, condition }) => sort ?? term ?? condition);
  const seen = new Set<string>();
  const transitions = new Map<string, TransitionDraft>();
  for (const component of components) {
    const prefix = components.length > 1 ? `${component.id}.` : '';
    const sharedNames = new Map<string, string>();
    for (const { id, name = id } of [...component.places, ...component.transitions]) {
      if (shared.has(name)) sharedNames.set(id, name);
    }
    const rename = (id: string): string => sharedNames.get(id) ?? prefix + id;
    const adopt = <T extends { id: string; name?: string }>(nodes: T[]): T[] =>
      nodes
        .filter(({ id }) => !sharedNames.has(id) || !seen.has(rename(id)))
        .map((node) => ({ ...node, id: rename(node.id), name: prefix ? undefined : node.name }));
    for (const place of adopt(component.places)) joined.places.push({ ...place, ...shared.get(place.id) });
    for (const transition of adopt(component.transitions)) {
      transition.condition = shared.get(transition.id)?.condition;
      joined.transitions.push(transition);
      transitions.set(transition.id, transition);
    }
    // A shared transition must pass the guard that it has in each component.
    for (const { id, condition } of component.transitions) {
      const transition = transitions.get(rename(id))!;
      const { condition: other } = transition;
      transition.condition =
        other && condition
          ? { ...condition, name: 'and', children: [other, condition] }
          : (other ?? condition);
    }
    for (const reference of component.references) {
      joined.references.push({ ...reference, id: rename(reference.id), ref: rename(reference.ref) });
    }
    for (const arc of component.arcs) {
      joined.arcs.push({
        ...arc,
        source: rename(arc.source),
        target: rename(arc.target),
        to: arc.to && rename(arc.to),
        isInput: undefined,
      });
    }
    component.finals?.rename(rename);
    if (prefix)
      component.finals?.dropAll('they are of one component among several. Add them to the joined net');
    if (component.finals?.isStated) joined.finals ??= component.finals;
    sharedNames.forEach((name) => seen.add(name));
    component.ranks.forEach((rank) => joined.ranks.add(rank));
    component.ignored.forEach((line, what) => joined.ignored.set(what, line));
    joined.declarations.push(...component.declarations);
    joined.isHighLevel ||= component.isHighLevel;
    joined.timed ??= component.timed;
    joined.isStochastic ||= component.isStochastic;
    joined.guarded ??= component.guarded;
  }
  return joined;
}
