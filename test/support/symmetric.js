// Writes symmetric nets in PNML.
const tag =
  (name) =>
  (...terms) =>
    `<${name}>${terms.map((term) => `<subterm>${term}</subterm>`).join('')}</${name}>`;
export const t = new Proxy({}, { get: (_, name) => tag(name) });
export const sort = (id) => `<usersort declaration="${id}"/>`;
export const v = (id) => `<variable refvariable="${id}"/>`;
export const c = (id) => `<useroperator declaration="${id}"/>`;
export const all = (id) => `<all>${sort(id)}</all>`;
export const times = (count, term) =>
  t.numberof(`<numberconstant value="${count}"><positive/></numberconstant>`, term);
export const named = (id, content) => `<namedsort id="${id}" name="${id}">${content}</namedsort>`;
export const cyclic = (id, size) =>
  named(
    id,
    `<cyclicenumeration>${Array.from({ length: size }, (_, i) => `<feconstant id="${id}${i + 1}" name="${i + 1}"/>`).join('')}</cyclicenumeration>`,
  );
export const variables = (of, ...ids) =>
  ids.map((id) => `<variabledecl id="${id}" name="${id}">${sort(of)}</variabledecl>`).join('');

const label = (name, content) => (content ? `<${name}><structure>${content}</structure></${name}>` : '');

/** `places` are `[sort, marking]` by id, and `transitions` are `[inputs, outputs, guard]` with terms by place. */
export function symmetric(declarations, places, transitions) {
  const arc = (source, target, term) =>
    `<arc id="${source}-${target}" source="${source}" target="${target}">${label('hlinscription', term)}</arc>`;
  const nodes = [
    ...Object.entries(places).map(
      ([id, [type, marking]]) =>
        `<place id="${id}">${label('type', sort(type))}${label('hlinitialMarking', marking)}</place>`,
    ),
    ...Object.entries(transitions).flatMap(([id, [inputs, outputs, guard]]) => [
      `<transition id="${id}">${label('condition', guard)}</transition>`,
      ...Object.entries(inputs).map(([place, term]) => arc(place, id, term)),
      ...Object.entries(outputs).map(([place, term]) => arc(id, place, term)),
    ]),
  ];
  return `<pnml><net id="coloured" type="http://www.pnml.org/version-2009/grammar/symmetricnet"><page id="page">\n${nodes.join('\n')}\n</page>${label('declaration', `<declarations>${declarations}</declarations>`)}</net></pnml>\n`;
}

export function philosophers(size) {
  const [x, next] = [v('x'), t.successor(v('x'))];
  return symmetric(
    cyclic('Seat', size) + variables('Seat', 'x'),
    {
      think: ['Seat', all('Seat')],
      fork: ['Seat', all('Seat')],
      hasLeft: ['Seat'],
      hasRight: ['Seat'],
      eat: ['Seat'],
    },
    {
      leftFirst: [{ think: x, fork: x }, { hasLeft: x }],
      rightFirst: [{ think: x, fork: next }, { hasRight: x }],
      thenRight: [{ hasLeft: x, fork: next }, { eat: x }],
      thenLeft: [{ hasRight: x, fork: x }, { eat: x }],
      release: [{ eat: x }, { think: x, fork: t.add(x, next) }],
    },
  );
}
