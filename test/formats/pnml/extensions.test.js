// What editors add to a plain net, and must be neither refused nor dropped.
import test from 'ava';
import { parsed } from '../../support/library.js';

const label = (name, content) => `<${name}><structure>${content}</structure></${name}>`;
const dots = (count) =>
  `<numberof><subterm><numberconstant value="${count}"/></subterm><subterm><dotconstant/></subterm></numberof>`;
const net = ({ type = 'P/T net', place = '>', transition = '>', arc = '>', more = '' }) =>
  parsed(
    `<pnml><net id="n" type="${type}"><place id="p" ${place}</place><transition id="t" ${transition}</transition><arc id="x" source="p" target="t" ${arc}</arc>${more}</net></pnml>`,
  );
const transitionOf = async (parts) => (await net(parts)).net.transitions[0];
const arcs = (weight) => [{ place: 'p', weight }];

test("the terms of a pt-hlpng net count, but TAPAAL's plain numbers go before its terms", async (t) => {
  const [sort, inscription] = [
    label('type', '<dot/>') + label('hlinitialMarking', dots(2)),
    label('hlinscription', dots(2)),
  ];
  const read = async (parts) => (await net(parts)).net;
  t.like(await read({ type: 'pt-hlpng', place: `>${sort}`, arc: `>${inscription}` }), {
    places: [{ tokens: 2 }],
    transitions: [{ inputs: arcs(2) }],
  });
  t.like(await read({ place: `initialMarking="5">${sort}`, arc: `weight="3">${inscription}` }), {
    places: [{ tokens: 5 }],
    transitions: [{ inputs: arcs(3) }],
  });
  t.like(await transitionOf({ arc: '><inscription><value>[2,inf):1</value></inscription>' }), {
    inputs: arcs(1),
  });
});

test('tool data can make an arc a test', async (t) => {
  const marked = (data) => transitionOf({ arc: `><toolspecific tool="x">${data}</toolspecific>` });
  t.like(await marked('<informational>true</informational>'), { reads: arcs(1) });
  t.like(await marked('<informational>false</informational>'), { inputs: arcs(1) });
  t.like(await marked('<arcType>inhibitor</arcType>'), { inhibitors: arcs(1) });
});

test('a guard gets a warning, and a mark for invisibility gets none', async (t) => {
  const place = 'initialMarking="1">';
  t.regex((await net({ place, transition: 'guard="x &gt; 1">' })).warnings[0], /guards are ignored/);
  t.deepEqual((await net({ place, transition: '><silent>false</silent>' })).warnings, []);
  t.true(
    (await transitionOf({ transition: '><toolspecific tool="ProM" activity="$invisible$"/>' })).invisible,
  );
});

for (const parts of [
  { more: '<extra><group><arc id="y" source="p" target="t"/></group></extra>' },
  { more: '<blocker from="p" to="t"/>' },
  { more: '<toolspecific tool="x"><inhibitorArc source="p" target="t"/></toolspecific>' },
  { transition: '><needs><input place="p"/></needs>' },
])
  test(`${Object.values(parts)[0]} is refused`, (t) =>
    t.throwsAsync(net(parts), { message: /would change the net/ }));
