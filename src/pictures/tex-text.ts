const GREEK =
  'alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma sigma tau upsilon varphi chi psi omega'.split(
    ' ',
  );

const COMMANDS = new Map<string, string>([
  ...[...'#$%&_{}'].map((character) => [character, `\\${character}`] as const),
  // In TeX's first font encoding, the others of these stand for something else.
  ...Object.entries({
    '\\': 'textbackslash',
    '~': 'textasciitilde',
    '^': 'textasciicircum',
    '<': 'textless',
    '>': 'textgreater',
    '|': 'textbar',
    '…': 'dots',
    ß: 'ss',
    ø: 'o',
    Ø: 'O',
    æ: 'ae',
    Æ: 'AE',
    œ: 'oe',
    ł: 'l',
    Ł: 'L',
  }).map(([character, name]) => [character, `{\\${name}}`] as const),
  ...GREEK.map((name, i) => [String.fromCodePoint(0x3b1 + i), name === '-' ? 'o' : `$\\${name}$`] as const),
  ['"', '{\\ttfamily\\char34}'],
  ['•', '$\\bullet$'],
  ['≤', '$\\leq$'],
  // Braces keep these from forming ligatures.
  ...[..."-`'"].map((character) => [character, `{${character}}`] as const),
]);

const ACCENTS = new Map(
  Object.entries({
    '\u0300': '`',
    '\u0301': "'",
    '\u0302': '^',
    '\u0303': '~',
    '\u0304': '=',
    '\u0307': '.',
    '\u0308': '"',
    '\u030a': 'r',
    '\u030b': 'H',
    '\u030c': 'v',
    '\u0327': 'c',
  }),
);

/** Text for pdflatex with no package. A character that its fonts lack shows as its code point. */
export function texText(text: string): string {
  return [...text.normalize()]
    .map((character) => {
      if (COMMANDS.has(character) || /[ -~]/.test(character)) return COMMANDS.get(character) ?? character;
      const [letter, accent, more] = character.normalize('NFD');
      if (/[a-z]/i.test(letter) && ACCENTS.has(accent) && !more) return `\\${ACCENTS.get(accent)}{${letter}}`;
      return `{\\tiny[${character.codePointAt(0)!.toString(16).toUpperCase()}]}`;
    })
    .join('');
}
