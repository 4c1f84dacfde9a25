export const PTNET = 'http://www.pnml.org/version-2009/grammar/ptnet';

/** A PNML file around some nodes and arcs. */
export const pnml = (body, type = PTNET) =>
  `<?xml version="1.0" encoding="UTF-8"?>\n<pnml>\n<net id="net" type="${type}">\n<page id="page">\n${body}\n</page>\n</net>\n</pnml>\n`;

export const AWKWARD_NAMES = [
  'say "hi"',
  'back\\slash\\',
  'two\nlines',
  '<img src=x onerror="document.title=1"></script>',
  'a, b',
  '=1+2',
  '__proto__',
  'constructor',
  '&amp; \\N',
  '開始 ✓ 😀',
];

/** A chain that has each awkward name on a place and on a transition. */
export const AWKWARD_NET = {
  id: '"</title>\\',
  places: AWKWARD_NAMES.map((name, i) => ({ id: `p${i}`, name, tokens: i === 0 ? 1 : 0 })),
  transitions: AWKWARD_NAMES.map((name, i) => ({
    id: `t${i}`,
    name,
    inputs: [{ place: `p${i}`, weight: 1 }],
    outputs: [{ place: `p${(i + 1) % AWKWARD_NAMES.length}`, weight: 1 }],
  })),
};
