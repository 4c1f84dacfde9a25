import { existsSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { analyze, draw, generate, stats } from 'hdaflow';
import sax from 'sax';
import { fixture, hdaflow, launch, output, read, refused, ROOT, scratch, testWith } from '../support/cli.js';
import { longIf } from '../support/long.js';
import { netOf } from '../support/nets.js';
import { AWKWARD_NAMES, AWKWARD_NET } from '../support/pnml.js';

const TEX_NAMES = ['\\input{x}', '$a_1^2$', '100% & #~', '}{', '^^5cend'];
const TEX_NET = {
  places: TEX_NAMES.map((name, i) => ({ id: `p${i}`, name, tokens: +(i === 0) })),
  transitions: TEX_NAMES.map((name, i) => ({
    id: `t${i}`,
    name,
    inputs: [{ place: `p${i}`, weight: 1 }],
    outputs: [{ place: `p${(i + 1) % TEX_NAMES.length}`, weight: 1 }],
  })),
};

/** The elements of an SVG, which must be well-formed, each with its attributes and text. */
function elementsOf(svg) {
  const elements = [];
  const parser = sax.parser(true);
  parser.onopentag = ({ name, attributes }) => elements.push({ name, ...attributes, text: '' });
  parser.ontext = (text) => elements.length > 0 && (elements.at(-1).text += text);
  parser.onerror = (error) => {
    throw error;
  };
  parser.write(svg).close();
  return elements;
}

const countOf = (text, pattern) => text.split(pattern).length - 1;

test('SVG and TikZ show each cell up to dimension 2 once', async (t) => {
  const { cellsByDim } = await stats(fixture('matchbox'));
  const { text: tikz } = await draw([fixture('matchbox')], { format: 'tikz' });
  t.deepEqual(
    [/\\node\[(?:initial )?vertex/, /\\draw\[edge cell/, /\\fill\[square cell/].map((kind) =>
      countOf(tikz, kind),
    ),
    cellsByDim,
  );
  t.regex(tikz, /^\\begin\{tikzpicture\}.*\\end\{tikzpicture\}\n$/s);
  const elements = elementsOf((await draw([fixture('matchbox')])).text);
  t.deepEqual(
    ['vertex', 'side', 'square'].map((kind) => elements.filter((one) => one.class === `cell ${kind}`).length),
    cellsByDim,
  );
});

test('a cube starts at the lower left, and the four edges of each event are parallel', async (t) => {
  const cube = netOf({ p: 1, q: 1, r: 1, x: 0, y: 0, z: 0 }, { a: 'p > x', b: 'q > y', c: 'r > z' });
  const { text } = await draw([cube], { format: 'tikz' });
  const vertices = [...text.matchAll(/vertex\] \((\w+)\) at \((.*?),(.*?)\)/g)];
  const at = Object.fromEntries(vertices.map(([, name, x, y]) => [name, [Number(x), Number(y)]]));
  const [left, bottom] = at[/initial vertex\] \((\w+)\)/.exec(text)[1]];
  t.true(Object.values(at).every(([x, y]) => x >= left && y >= bottom));
  const directions = [...text.matchAll(/edge cell\] \((\w+)\) -- \((\w+)\)/g)].map(([, from, to]) =>
    Math.round(10 * Math.atan2(at[to][1] - at[from][1], at[to][0] - at[from][0])),
  );
  t.deepEqual([directions.length, new Set(directions).size], [12, 3]);
});

test('long: labels keep off each other in an automaton of middling size', async (t) => {
  const { text } = await draw([generate('philosophers', 3)], { maxDim: 1 });
  // Five pixels a character is less than any of these labels takes, so whatever meets here is seen to collide.
  const labels = elementsOf(text)
    .filter(({ name }) => name === 'text')
    .map(({ x, y, text: label, 'text-anchor': anchor }) => ({
      x: Number(x) + (anchor === 'middle' ? 0 : 2.5 * label.length),
      y: Number(y),
      half: 2.5 * label.length,
    }));
  const collisions = labels.flatMap((a, i) =>
    labels.slice(i + 1).filter((b) => Math.abs(a.x - b.x) < a.half + b.half && Math.abs(a.y - b.y) < 10),
  );
  t.true(labels.length > 90);
  t.deepEqual(collisions, []);
});

test('names stay text in SVG', async (t) => {
  const elements = elementsOf((await draw([AWKWARD_NET], { what: 'net' })).text);
  t.false(elements.some(({ name }) => ['img', 'script'].includes(name)));
  for (const name of AWKWARD_NAMES.filter(({ length }) => length < 14))
    t.true(
      elements.some(({ text }) => text.trim() === name.replace('\n', ' ')),
      name,
    );
});

test('the plot takes several nets, and counts past the range of a double', async (t) => {
  const { text, complete } = await draw([fixture('square'), generate('referendum', 500)]);
  const elements = elementsOf(text);
  t.true(complete);
  t.notRegex(text, /NaN|Infinity/);
  t.true(elements.some(({ name, text: exponent }) => name === 'tspan' && Number(exponent) >= 300));
  t.true(elements.some(({ text: label }) => label.trim() === 'square'));
});

test.serial('draw refuses what it cannot show, and marks what is incomplete', async (t) => {
  const file = scratch(t);
  const large = file('large.pnml', await output(['generate', 'philosophers', 6]));
  refused(t, await hdaflow(['draw', large, '-o', file('large.svg')]), /at most 400 cells/);
  t.false(existsSync(file('large.svg')));
  refused(t, await hdaflow(['draw', large, large, '--what', 'net']), /one net at a time/);
  const { code, stdout } = await hdaflow(['draw', large, '--max-cells', 10]);
  t.is(code, 3);
  t.regex(stdout, /incomplete: /);
});

test.serial('--short numbers the cells, and SVG does so by itself where markings are long', async (t) => {
  const short = await output(['dot', fixture('square'), '--short']);
  t.is(countOf(short, /label="\d+"/), 9);
  t.regex(short, /"2: \(0, \[a, b\]\)\\l"/);
  const long = await output(['generate', 'philosophers', 2]);
  t.regex(await output(['dot', '--format', 'svg'], long), />0: \(/);
  t.notRegex(await output(['dot', '--format', 'svg', '--no-short'], long), />0: \(/);
});

const CHAIN = netOf(
  Object.fromEntries(Array.from({ length: 196 }, (_, i) => [`p${i}`, +(i === 0)])),
  Object.fromEntries(Array.from({ length: 195 }, (_, i) => [`t${i}`, `p${i} > p${i + 1}`])),
);

const DOCUMENTS = {
  'a plain net': [[fixture('matchbox')], {}],
  'a partial HDA': [[fixture('mutual-inhibitor')], { semantics: 'a-priori' }],
  'a G-net': [[fixture('transfer')], {}],
  'the arcs of a G-net': [[fixture('polynomial')], { what: 'net' }],
  'awkward names': [[AWKWARD_NET], {}],
  'names that look like TeX': [[TEX_NET], { what: 'net' }],
  'a net longer than any length of TeX': [[CHAIN], { what: 'net' }],
  'a plot': [[AWKWARD_NET, generate('philosophers', 30)], {}],
};

for (const [title, [nets, options]] of Object.entries(DOCUMENTS))
  testWith('pdflatex')(`${longIf(/longer/.test(title))}pdflatex compiles the TikZ of ${title}`, async (t) => {
    const file = scratch(t);
    file('figure.tex', (await draw(nets, { ...options, standalone: true })).text);
    const flags = ['-halt-on-error', '-interaction=nonstopmode', '-no-shell-escape'];
    const { code, stdout } = await launch('pdflatex', [...flags, 'figure.tex'], { cwd: file() }).ended;
    t.is(code, 0, stdout);
    t.regex(stdout, /\(1 page,/);
    t.notRegex(read(file('figure.log')), /Missing character/);
  });

test('text in SVG is centred by its coordinates, which every viewer obeys', async (t) => {
  const { text } = await draw([fixture('square')]);
  const elements = elementsOf(text);
  const at = elements.findIndex((element) => element.class === 'vertex');
  const [box, label] = elements.slice(at);
  t.notRegex(text, /dominant-baseline/);
  t.true(Math.abs(label.y - box.y - box.height / 2 - 0.35 * 13) < 0.2);
});

test('where edges run both ways, each label stands on its own edge', async (t) => {
  const { text } = await draw([netOf({ p: 1, q: 0 }, { there: 'p > q', back: 'q > p' })], { format: 'tikz' });
  const pointsIn = (line) =>
    [...line.matchAll(/\(([-\d.]+),([-\d.]+)\)/g)].map(([, x, y]) => [Number(x), Number(y)]);
  const vertex = (name) => pointsIn(text.split('\n').find((line) => line.includes(`(${name}) at`)))[0];
  const edges = [...text.matchAll(/edge cell\] \((\w+)\)(.*)\((\w+)\);/g)].map(([, from, controls, to]) => {
    const [a, b, c, d] = [vertex(from), ...pointsIn(controls), vertex(to)];
    const label = text
      .split('\n')
      .find((line) => line.includes(text.includes(`initial vertex] (${from})`) ? '{there}' : '{back}'));
    return Math.hypot(
      ...pointsIn(label)[0].map((own, axis) => own - (a[axis] + 3 * b[axis] + 3 * c[axis] + d[axis]) / 8),
    );
  });
  t.deepEqual(
    edges.map((distance) => distance < 0.1),
    [true, true],
  );
});

const textsOf = (svg) => elementsOf(svg).flatMap(({ name, text }) => (name === 'text' ? text.trim() : []));
const PETERSON = join(ROOT, 'fixtures/peterson.net');

test('a witness with a cycle is drawn in all three ways', async (t) => {
  const { stdout: witness } = await hdaflow(['check', PETERSON, 'G (w0 -> F cs0)', '--witness', '--json']);
  const drawn = (what) => output(['draw', PETERSON, '--what', what, '--run', '-'], witness);
  for (const what of ['run', 'ipomset']) {
    const svg = await drawn(what);
    t.deepEqual(textsOf(svg).slice(0, 3), ['ask0', 'yield0', 'think1']);
    t.is(countOf(svg, 'class="repeated-part"'), 1);
  }
  const hda = await drawn('hda');
  t.deepEqual([countOf(hda, 'class="path-step"'), countOf(hda, 'class="cycle-step"')], [4, 2]);
});

test('bars overlap just where events do, and the diagram has the pairs with nothing between them', async (t) => {
  const net = netOf({ p: 1, q: 1, r: 1, s: 1 }, { a: 'p >', b: 'q >', c: 'r >', d: 's >' });
  const run = 'a+ b+ a- c+ b- d+ c-';
  const { text } = await draw([net], { what: 'run', run, format: 'tikz' });
  const bars = [...text.matchAll(/\[bar\] \((.*?),.*?\((.*?),/g)].map(([, left, right]) => [
    Number(left),
    Number(right),
  ]);
  const pairs = bars.flatMap(([, right], x) => bars.flatMap(([left], y) => (right < left ? `${x}${y}` : [])));
  t.deepEqual(pairs, ['02', '03', '13']);
  const { text: hasse } = await draw([net], { what: 'ipomset', run, format: 'tikz' });
  t.is(countOf(hasse, '\\draw[before]'), 3);
  t.regex(hasse, /\[running event\].*\{d \$\\bullet\$\}/);
});

test('of a run that is not possible, the start is drawn', async (t) => {
  const result = await hdaflow(['draw', fixture('mutex'), '--what', 'run', '--run', 'a+ b+']);
  refused(t, result, /move 2, b\+, is not possible/, 4);
  t.deepEqual(textsOf(result.stdout), [
    'a',
    'A pointed bar still runs.',
    'The next move, b+, is not possible.',
  ]);
  refused(t, await hdaflow(['draw', fixture('mutex'), '--what', 'ipomset']), /needs a run/);
  refused(t, await hdaflow(['draw', fixture('mutex'), '--what', 'net', '--run', 'a']), /shows no run/);
});

test('figures go by actions, and hidden transitions look different or are left out', async (t) => {
  const drawn = async (options) => (await draw([fixture('mined')], options)).text;
  const net = await drawn({ what: 'net', actions: true, hide: 'ship' });
  t.deepEqual(
    [countOf(net, 'class="hidden-transition"'), countOf(net, '>τ<'), countOf(net, '>remind<')],
    [7, 7, 2],
  );
  t.regex(await drawn({}), /class="hidden-edge-cell"/);
  const rows = async (options) =>
    textsOf(await drawn({ what: 'concurrency', ...options })).filter((text) => /^[rcs](?!un)/.test(text));
  t.deepEqual(await rows(), ['register, ship, remind (t11)', 'check stock', 'send invoice, remind (t6)']);
  t.deepEqual(await rows({ actions: true, hide: 'ship' }), [
    'register',
    'check stock',
    'send invoice, remind',
  ]);
  const pairs = async (options) =>
    (await analyze(fixture('mined'), { concurrent: true, ...options })).concurrent;
  t.is((await pairs()).length, 8);
  t.deepEqual(await pairs({ hide: 'remind' }), [['check stock', 'send invoice']]);
  t.notRegex(await output(['analyze', fixture('mined'), '--concurrent']), /concurrent .*tau/);
});

test('a small matrix names every transition', async (t) => {
  const names = Array.from({ length: 30 }, (_, at) => `r${at}`);
  const { text } = await draw([netOf({ p: 1 }, Object.fromEntries(names.map((name) => [name, 'p >'])))], {
    what: 'concurrency',
  });
  t.deepEqual(
    textsOf(text)
      .filter((line) => /^r\d/.test(line))
      .join(', '),
    names.join(', '),
  );
});

test('an unexplored face is not drawn as missing', async (t) => {
  const { text } = await draw([fixture('matchbox')], { maxCells: 12 });
  t.regex(text, /class="unexplored-face"/);
  t.notRegex(text, /class="missing-/);
});

testWith('pdflatex')('long: a run of 200 events has legible bars, and its TikZ compiles', async (t) => {
  const file = scratch(t);
  const meals = Array.from(
    { length: 67 },
    (_, at) => `leftFirst${at + 1} thenRight${at + 1} release${at + 1}`,
  );
  const [net, run] = [generate('philosophers', 100), meals.join(' ').replace(/ \w+$/, '')];
  const svg = elementsOf((await draw([net], { what: 'run', run })).text);
  t.true(svg[0].width < 1200);
  t.deepEqual(
    svg
      .filter((each) => each.class === 'bar-text')
      .map(({ text }) => text.trim())
      .join(' '),
    run,
  );
  for (const options of [{ what: 'run', compact: true }, { what: 'ipomset' }]) {
    file('figure.tex', (await draw([net], { ...options, run, standalone: true })).text);
    t.like(await launch('pdflatex', ['-interaction=batchmode', 'figure.tex'], { cwd: file() }).ended, {
      code: 0,
    });
  }
});
