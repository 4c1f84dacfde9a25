// Fairness as docs/checking.md defines it, and a search for fair cycles. It shares no code with the checker.
// An edge is { to, kind, ids }: a starter or a terminator of these transitions. Over markings, a firing is a starter.
import fc from 'fast-check';

/** What the values of `--fair` ask for. A duty is about the edges of one kind and one transition. */
export function dutiesOf(net, fair) {
  const all = net.transitions.map(({ id }) => id);
  const starts = fair.flatMap((text) => {
    const [strength, ids] = text.split(':');
    if (strength === 'ending') return [];
    if (strength === 'file')
      return net.transitions.filter((each) => each.fair).map(({ id, fair }) => [id, fair]);
    return (ids?.split(',') ?? all).map((id) => [id, strength]);
  });
  return [
    ...starts.map(([id, strength]) => ({ kind: 'starter', id, isStrong: strength === 'strong' })),
    ...(fair.length > 0 ? all : []).map((id) => ({ kind: 'terminator', id, isStrong: false })),
  ];
}

export const serves = (edges, { kind, id }) =>
  edges.some((edge) => edge.kind === kind && edge.ids.includes(id));

/** The duties that a path neglects if it goes through just these nodes and edges for ever. */
export const neglected = (duties, nodes, taken, offered) =>
  duties.filter(
    (duty) =>
      !serves(taken, duty) && nodes[duty.isStrong ? 'some' : 'every']((node) => serves(offered(node), duty)),
  );

/** The strongly connected components among some nodes, by Kosaraju's two searches. */
function componentsOf(nodes, edges) {
  const sources = new Map(nodes.map((node) => [node, []]));
  const [unseen, finished] = [new Set(nodes), []];
  for (const root of unseen) {
    unseen.delete(root);
    for (const stack = [[root, 0]]; stack.length > 0;) {
      const top = stack.at(-1);
      const edge = edges(top[0])[top[1]++];
      if (!edge) finished.push(stack.pop()[0]);
      else sources.get(edge.to)?.push(top[0]);
      if (edge && unseen.delete(edge.to)) stack.push([edge.to, 0]);
    }
  }
  const left = new Set(finished.reverse());
  const components = [];
  for (const root of left) {
    left.delete(root);
    const component = [root];
    for (const node of component)
      for (const from of sources.get(node)) if (left.delete(from)) component.push(from);
    components.push(component);
  }
  return components;
}

/**
 * The sets among `nodes` in which a fair path can stay for ever, and which `accepts` likes.
 * `edges` are those that the path may take, and `offered` those that the net has there.
 */
export function fairComponents(nodes, graph) {
  const { edges, offered, duties, accepts = () => true } = graph;
  return componentsOf(nodes, edges).flatMap((component) => {
    const members = new Set(component);
    const inner = component.flatMap((node) => edges(node).filter(({ to }) => members.has(to)));
    if (inner.length === 0 || !accepts(component)) return [];
    const open = neglected(duties, component, inner, offered);
    if (open.length === 0) return [component];
    // No edge in here serves these duties, so a fair path must keep away from where they are offered.
    const rest = component.filter((node) => !open.some((duty) => serves(offered(node), duty)));
    return fairComponents(rest, graph);
  });
}

const some = fc.uniqueArray(fc.nat(5), { minLength: 1, maxLength: 2 });
const named = (strength) =>
  some.map((indices) => (net) => {
    const ids = indices.map((index) => net.transitions[index % net.transitions.length].id);
    return `${strength}:${[...new Set(ids)]}`;
  });
const flags = (...parts) =>
  fc.tuple(...parts).map((makers) => (net) => ({ net, fair: makers.map((make) => make(net)) }));
const word = (text) => fc.constant(() => text);
const marks = fc.array(fc.constantFrom('weak', 'strong', undefined), { minLength: 6, maxLength: 6 });

const ASSUMPTIONS = {
  none: flags(),
  ending: flags(word('ending')),
  weak: flags(word('weak')),
  strong: flags(word('strong')),
  'weak for some': flags(named('weak')),
  'strong for some': flags(named('strong')),
  mixed: flags(fc.oneof(word('weak'), named('weak')), named('strong')),
  file: fc.tuple(fc.constantFrom('weak', 'strong'), marks).map(([first, others]) => (net) => {
    const transitions = net.transitions.map((transition, index) => {
      const fair = index === 0 ? first : others[index % others.length];
      return { ...transition, ...(fair && { fair }) };
    });
    return { net: { ...net, transitions }, fair: ['file'] };
  }),
};

export const FAIRNESS_KINDS = Object.keys(ASSUMPTIONS);

/** Turns random `{ net, rules }` into `{ net, rules, fair }`, with one of these kinds of fairness. */
export const withFairness = (subjects, kinds = FAIRNESS_KINDS) =>
  fc
    .tuple(subjects, fc.oneof(...kinds.map((kind) => ASSUMPTIONS[kind])))
    .map(([{ net, rules }, assume]) => ({ rules, ...assume(net) }));
