import type { Net } from './net.js';

export const LABELLINGS = ['auto', 'id', 'name'] as const;
export const ORDERS = ['shortlex', 'lex', 'document'] as const;
export type Labelling = (typeof LABELLINGS)[number];
export type Order = (typeof ORDERS)[number];

interface Node {
  id: string;
  name?: string;
}

/** How a net's nodes are shown. Everywhere in the engine, a transition's number is its rank in event order. */
export interface Labels {
  places: string[];
  /** In event order. */
  transitions: string[];
  /** For each transition in event order, its index in the net. */
  documentIndex: number[];
}

export function labelNet(net: Net, labelling: Labelling, order: Order): Labels {
  const labels = labelNodes(net.transitions, labelling);
  const documentIndex = labels.map((_, index) => index);
  if (order !== 'document') {
    // UTF-8 bytes sort as code points do; JavaScript's own comparison goes by UTF-16 units.
    const bytes = labels.map((label) => Buffer.from(label));
    const lengths = labels.map((label) => (order === 'shortlex' ? [...label].length : 0));
    documentIndex.sort((a, b) => lengths[a] - lengths[b] || bytes[a].compare(bytes[b]));
  }
  return {
    places: labelNodes(net.places, labelling),
    transitions: documentIndex.map((index) => labels[index]),
    documentIndex,
  };
}

/** Labels are distinct under every labelling, so that a label always identifies its node. */
function labelNodes(nodes: readonly Node[], labelling: Labelling): string[] {
  if (labelling === 'id') return nodes.map(({ id }) => id);
  const labels = nodes.map(({ id, name }) => name ?? id);
  const fallback = (index: number): string =>
    labelling === 'auto' ? nodes[index].id : `${labels[index]}#${nodes[index].id}`;
  const CONTESTED = -1;
  const holders = new Map<string, number>();
  const pending = labels.map((_, index) => index);
  // A fallback may be another node's name, which then has to give way in turn.
  for (const index of pending) {
    const label = labels[index];
    const holder = holders.get(label);
    holders.set(label, holder === undefined ? index : CONTESTED);
    if (holder === undefined) continue;
    for (const rival of holder === CONTESTED ? [index] : [holder, index]) {
      if (label === nodes[rival].id) continue;
      labels[rival] = fallback(rival);
      pending.push(rival);
    }
  }
  return labels;
}
