import test from 'ava';
import { fixture, hdaflow, output, read, refused, scratch } from '../support/cli.js';
import { netOf } from '../support/nets.js';
import { pnml } from '../support/pnml.js';

const edited = (name, from, to) => read(fixture(name)).replace(from, to);

const BAD_FILES = {
  'an empty file': ['', /net\.pnml: .*empty/],
  'broken XML': [edited('square', '</place>', '</palce>'), /net\.pnml:5: /],
  'a file that stops short': [read(fixture('square')).slice(0, -40), /net\.pnml:\d+: .*(cut off|ends)/],
  'an arc to nowhere': [
    pnml('<place id="p"/>\n<arc id="x" source="p" target="t"/>'),
    /net\.pnml:\d+: arc "x": its target "t" does not exist/,
  ],
  'an unknown place in a polynomial': [
    edited('transfer', '<text>p2<', '<text>p9<'),
    /net\.pnml:12: arc "arc7": .*"p9"/,
  ],
  'a misspelt field in net JSON': [
    '{"places":[{"id":"p","token":1}],"transitions":[]}',
    /net\.pnml.*\.places\[0\].*token/,
  ],
  'net JSON of a later release': ['{"version":2,"places":[],"transitions":[]}', /version 2.*Upgrade/],
  'text that is no net': ['hello', /net\.pnml:1: .*not a format that hdaflow reads/],
};

for (const [what, [content, message]] of Object.entries(BAD_FILES)) {
  test.serial(`${what} gets one message and exit code 2`, async (t) => {
    const result = await hdaflow(['stats', scratch(t)('net.pnml', content)]);
    refused(t, result, message);
    t.is(result.stdout, '');
  });
}

const BAD_USAGE = [
  [['paint'], /unknown command "paint"/],
  [['stats', 'no-such-file.pnml'], /no-such-file\.pnml/],
  [['stats', fixture('square'), '--max-dim', '0'], /--max-dim needs a whole number/],
  [['stats', fixture('square'), '--maxdim', '2'], /maxdim/],
  [['stats', fixture('square'), '--memory', 'lots'], /--memory.*256M/],
  [['stats', fixture('square'), '--marking', 'p9=1'], /"p9"/],
  [['stats', fixture('transfer'), '--semantics', 'a-priori'], /does not fit.*transition "a".*--semantics st/],
  [
    ['flatten', fixture('inhibitor'), '--semantics', 'a-priori'],
    /a-priori-step.*--max-dim 1|--max-dim 1.*a-priori-step/,
  ],
  [['generate', 'kanban', 'many'], /needs a number/],
];

for (const [args, message] of BAD_USAGE) {
  test.serial(`bad usage is explained: ${message.source}`, async (t) =>
    refused(t, await hdaflow(args), message),
  );
}

test.serial('no output overwrites the input, and bad input leaves outputs alone', async (t) => {
  const file = scratch(t);
  const net = file('net.pnml', read(fixture('square')));
  refused(t, await hdaflow(['explore', net, '--dot', net]), /both an input and an output/);
  refused(t, await hdaflow(['explore', file('bad.pnml', '<pnml'), '--dot', net]), /bad\.pnml/);
  t.is(read(net), read(fixture('square')));
});

test.serial('one bad net among many costs only its own row', async (t) => {
  const result = await hdaflow(['csv', fixture('square'), scratch(t)('bad.pnml', ''), fixture('mutex')]);
  refused(t, result, /bad\.pnml/);
  t.regex(result.stdout, /^net,.*\nsquare,.*\nmutex,.*\n$/);
});

test.serial('--marking replaces the whole initial marking', async (t) => {
  const net = JSON.stringify(netOf({ p: 1, q: 1 }, { a: 'p > q' }));
  t.deepEqual(
    JSON.parse(await output(['parse', '--marking', 'p=2'], net)).places.map(({ tokens }) => tokens),
    [2, 0],
  );
});
